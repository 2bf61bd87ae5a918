// What stands in place of the hits when there are none to show.

import { element } from "./dom.js";
import { askForToken } from "./token.js";

const notice = (title, ...rest) => [
  element("img", { src: "console/icon.svg", alt: "", width: 72, height: 72 }),
  element("h2", {}, title),
  ...rest,
];
const sentence = (text) => element("p", {}, text);
const button = (label, onclick) => element("button", { type: "button", class: "primary", onclick }, label);
const address = (index) => new URL(`v1/indexes/${index}`, location.href).href;
const putCommand = (index) => `curl -X PUT ${address(index)}/documents/1 \\\n     --json '{"title": "Green tea"}'`;

export const notices = {
  locked: () => notice("This server needs a token", sentence("Ask whoever runs it for one."), button("Enter a token", askForToken)),

  failed: (message) => notice("Nothing can be searched now", sentence(`The reason: ${message}.`), sentence("This page keeps trying.")),

  noIndex: () =>
    notice(
      "No index yet",
      sentence("There is none that you may read. Make one, and it will appear here."),
      element("pre", {}, `curl -X PUT ${address("default")}\n${putCommand("default")}`),
    ),

  noDocuments: (index) =>
    notice("This index is empty", sentence("A document is found the moment it is written."), element("pre", {}, putCommand(index))),

  noHits: (clearFilters) =>
    notice(
      "No hits",
      sentence("Try fewer words, a prefix such as photo*, or a fuzzy word such as dunlim~1."),
      ...(clearFilters ? [button("Clear the filters", clearFilters)] : []),
    ),
};
