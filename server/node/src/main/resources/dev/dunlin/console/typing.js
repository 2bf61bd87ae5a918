// The query box: its suggestions, and the keys that lead from it to the hits and back.

import { byId, element, isolated } from "./dom.js";
import * as format from "./format.js";

const SHOWN = 6;

const [input, list, hits] = ["query", "suggestions", "hits"].map(byId);
let offers = [];
let selected = -1;
let run = () => {};

export function onQuery(listener) {
  run = listener;
}

/** Each offer has a text, which starts with the tail of what was typed, and the query that it leads to. */
export function showSuggestions(found, tail = "") {
  offers = found.slice(0, SHOWN);
  list.replaceChildren(
    ...offers.map((offer, at) => {
      const known = offer.text.toLowerCase().startsWith(tail.toLowerCase()) ? tail.length : 0;
      const skipped = offer.text.slice(0, known).lastIndexOf(" ") + 1;
      const start = (skipped > 0 ? "… " : "") + offer.text.slice(skipped, known);
      const attributes = {
        id: `suggestion-${at}`,
        role: "option",
        title: format.counted(offer.documents, "document"),
        // The box keeps the focus.
        onmousedown: (event) => event.preventDefault(),
        onclick: () => commit(offer.query),
      };
      return element("li", attributes, isolated(start, element("b", {}, offer.text.slice(known))));
    }),
  );
  input.setAttribute("aria-expanded", offers.length > 0);
  select(-1);
}

function select(at) {
  selected = at;
  [...list.children].forEach((option, each) => option.setAttribute("aria-selected", each === at));
  input.setAttribute("aria-activedescendant", list.children[at]?.id ?? "");
  list.children[at]?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

function commit(query) {
  input.value = query;
  run({ typing: false });
}

input.addEventListener("input", () => {
  select(-1);
  run({ typing: true });
});
byId("query-form").addEventListener("submit", (event) => {
  event.preventDefault();
  commit(selected < 0 ? input.value : offers[selected].query);
});
input.addEventListener("keydown", (event) => {
  if (event.isComposing) return;
  if (event.key === "ArrowDown" && selected + 1 < offers.length) select(selected + 1);
  else if (event.key === "ArrowDown") hits.querySelector("summary")?.focus();
  else if (event.key === "ArrowUp" && selected >= 0) select(selected - 1);
  else if (event.key === "Escape" && offers.length > 0) showSuggestions([]);
  else if (event.key === "Escape") commit("");
  else return;
  event.preventDefault();
});
input.addEventListener("blur", () => select(-1));
hits.addEventListener("keydown", (event) => {
  if (!event.target.matches("summary")) return;
  const hit = event.target.closest("li");
  if (event.key === "ArrowDown") (hit.nextElementSibling?.querySelector("summary") ?? byId("more")).focus();
  else if (event.key === "ArrowUp") (hit.previousElementSibling?.querySelector("summary") ?? input).focus();
  else return;
  event.preventDefault();
});
addEventListener("keydown", (event) => {
  if (event.key === "/" && !event.ctrlKey && !event.metaKey && !event.target.matches("input, textarea")) {
    event.preventDefault();
    input.focus();
    input.select();
  }
});
