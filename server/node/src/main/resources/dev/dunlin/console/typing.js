// The query box: its suggestions, and the keys that lead from it to the hits and back.

import { indexPath, json } from "./api.js";
import { byId, element, isolated } from "./dom.js";
import * as format from "./format.js";

const PAUSE_MS = 50;
const SHOWN = 6;

/** More than are shown, to learn whether the last word is a common one as it stands. */
const FETCHED = 40;

const TAIL_CHARS = 200;

const [input, list, hits] = ["query", "suggestions", "hits"].map(byId);
let offers = [];
let selected = -1;
let run = () => {};

export function onQuery(listener) {
  run = listener;
}

/** Shows suggestions, and returns the query that is most likely meant: its last word finished, and its quote closed. */
export async function suggest(index, typed, signal) {
  await new Promise((resume) => setTimeout(resume, PAUSE_MS));
  const [head, tail] = split(typed);
  let found = [];
  if (tail && !signal.aborted) {
    const path = indexPath(index, `suggest?${new URLSearchParams({ q: tail, limit: FETCHED, "timeout-ms": 1000 })}`);
    // The search goes ahead without them, and reports whatever is wrong with the server.
    found = await json(path, { signal }).then((reply) => reply.suggestions, () => []);
  }
  if (signal.aborted) return typed;
  const isTyped = (offer) => offer.text.localeCompare(tail, "en", { sensitivity: "base" }) === 0;
  show(found.filter((offer) => !isTyped(offer)).slice(0, SHOWN), head, tail);
  const finishes = found.length > 0 && wordCount(found[0].text) === wordCount(tail);
  const isWord = found.some((offer) => isTyped(offer) && offer.documents * 30 >= found[0].documents);
  return closed(finishes && !isWord ? head + found[0].text : typed);
}

export const hideSuggestions = () => show([]);

/** Cuts off the plain words at the end of a query, after any operator or sign. Only those are completed. */
function split(typed) {
  const words = typed.slice(-TAIL_CHARS).split(/(?<= )/);
  let tail = "";
  while (words.length > 0) {
    const word = words.pop();
    const plain = /^(AND|OR|NOT|TO) ?$/.test(word) ? "" : /[\p{L}\p{N}\p{M}]* ?$/u.exec(word)[0];
    tail = plain + tail;
    if (plain !== word) break;
  }
  tail = tail.trimStart();
  const head = typed.slice(0, typed.length - tail.length);
  // What follows one of these is a number or a bound, and no word to complete.
  return /[~^\\.<>=]$|[[{][^\]}]*$|(^|\W)_?id:$/.test(head) ? [typed, ""] : [head, tail];
}

const wordCount = (text) => text.trim().split(/\s+/).length;

const closed = (query) => (query.replace(/\\./gs, "").split('"').length % 2 === 0 ? `${query}"` : query);

function show(found, head = "", tail = "") {
  offers = found.map((offer) => head + offer.text);
  list.replaceChildren(
    ...found.map((offer, at) => {
      const known = offer.text.toLowerCase().startsWith(tail.toLowerCase()) ? tail.length : 0;
      const skipped = offer.text.slice(0, known).lastIndexOf(" ") + 1;
      const start = (skipped > 0 ? "… " : "") + offer.text.slice(skipped, known);
      const attributes = {
        id: `suggestion-${at}`,
        role: "option",
        title: format.counted(offer.documents, "document"),
        // The box keeps the focus.
        onmousedown: (event) => event.preventDefault(),
        onclick: () => commit(closed(offers[at])),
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
  run();
}

input.addEventListener("input", () => {
  select(-1);
  run({ typing: true });
});
byId("query-form").addEventListener("submit", (event) => {
  event.preventDefault();
  commit(selected < 0 ? input.value : closed(offers[selected]));
});
input.addEventListener("keydown", (event) => {
  if (event.isComposing) return;
  if (event.key === "ArrowDown" && selected + 1 < offers.length) select(selected + 1);
  else if (event.key === "ArrowDown") hits.querySelector("summary")?.focus();
  else if (event.key === "ArrowUp" && selected >= 0) select(selected - 1);
  else if (event.key === "Escape" && offers.length > 0) show([]);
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
  if (event.key === "/" && !event.ctrlKey && !event.metaKey && !event.target.matches("input")) {
    event.preventDefault();
    input.focus();
    input.select();
  }
});
