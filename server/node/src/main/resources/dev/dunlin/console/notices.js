// What stands in place of the hits when there are none to show, and above them when the server is in trouble.

import { hasToken } from "./api.js";
import { byId, drawIfChanged, element, isolated } from "./dom.js";
import { askForToken } from "./token.js";

/** Loaded once, at the start, since the server may be gone by the time it is needed. */
const icon = element("img", { src: "console/icon.svg", alt: "", width: 72, height: 72 });

const notice = (title, ...rest) => [icon, element("h2", {}, title), ...rest];
const sentence = (text) => element("p", {}, text);
const button = (label, onclick) => element("button", { type: "button", class: "primary", onclick }, label);
const tokenButton = (label) => button(label, () => askForToken());
const put = (path) => `curl -X PUT ${new URL(`v1/indexes/${path}`, location.href)}${hasToken() ? ' \\\n     -H "Authorization: Bearer $TOKEN"' : ""}`;
const putDocument = (index) => `${put(`${index}/documents/1`)} \\\n     --json '{"title": "Green tea"}'`;
const needs = (right) => (hasToken() ? ` That takes a token with the right "${right}".` : "");

export const notices = {
  locked: (reason) => notice("This server needs a token", sentence(reason || "Ask whoever runs it for one."), tokenButton("Enter a token")),

  noRights: () =>
    notice("This token may read no index", sentence("It has no right on any index that exists. Ask whoever runs the server."), tokenButton("Enter another token")),

  noIndex: () =>
    notice("No index yet", sentence(`Make one, and it will appear here.${needs("admin")}`), element("pre", {}, `${put("default")}\n${putDocument("default")}`)),

  noSuchIndex: (name) =>
    notice(
      ["No index is named “", isolated(name), "”"],
      sentence(`It does not exist${hasToken() ? ", or this token may not read it" : ""}. Choose another at the top of the page.`),
    ),

  noDocuments: (index) =>
    notice("This index is empty", sentence(`Write a document, and it is found at once.${needs("write")}`), element("pre", {}, putDocument(index))),

  noHits: (clearFilters) =>
    notice("No hits", sentence("Try other words, or fewer."), ...(clearFilters ? [button("Clear the filters", clearFilters)] : [])),
};

export function showNotice(chosen, detail) {
  drawIfChanged(byId("notice"), [chosen?.name, String(detail), hasToken()], () => chosen?.(detail));
  byId("notice").hidden = !chosen;
}

const troubles = { server: null, search: null };

/** Sets or clears what the polls, or the searches, have to report. */
export function showTrouble(source, message) {
  troubles[source] = message;
  const text = troubles.server ?? troubles.search ?? "";
  drawIfChanged(byId("trouble"), text, () => text);
  byId("trouble").hidden = !text;
}
