import { element, isolated } from "./dom.js";
import { isText } from "./fields.js";
import * as format from "./format.js";

const TITLES = ["title", "name", "subject", "headline"];
const TITLE_CHARS = 160;
const OPENING_CHARS = 220;
const JSON_CHARS = 50_000;
const MOST_FACTS = 5;
const MOST_PASSAGES = 2;

/** Makes a hit, which opens to show its document and how its score comes about. Categories are shown as facts, not as prose. */
export function hitItem(hit, { stats, categories, sortedBy, explain }) {
  const values = leaves(hit.fields, "");
  const isProse = ([field, value]) => typeof value === "string" && isText(stats, field) && !categories.includes(field);
  const title = values.find(([field, value]) => TITLES.includes(field.toLowerCase()) && typeof value === "string" && value);
  const inTitle = hit.snippets.find((snippet) => snippet.field === title?.[0] && snippet.text === title[1]);
  const others = values.filter((each) => each !== title);
  const texts = others.filter(isProse);
  const passages = hit.snippets.filter((snippet) => snippet !== inTitle).slice(0, MOST_PASSAGES);
  const longest = texts.reduce((best, each) => (each[1].length > best.length ? each[1] : best), "");
  const manyFields = new Set(texts.map(([field]) => field)).size > 1;
  const facts = [
    ...(stats.types.has(sortedBy) ? [[sortedBy, hit.sort[0] ?? "none"]] : []),
    ...(title ? [["id", hit.id]] : []),
    ...(hit.index && stats.members.length > 1 ? [["index", hit.index]] : []),
    ...(explain && hit.score > 0 ? [["score", hit.score.toFixed(2)]] : []),
    ...[...Map.groupBy(others.filter((each) => !isProse(each) && each[0] !== sortedBy && !passages.some(({ field }) => field === each[0])), ([field]) => field)]
      .slice(0, MOST_FACTS)
      .map(([field, all]) => [field, all.map(([, value]) => format.spelled(value)).join(", ")]),
  ];
  const summary = element(
    "summary",
    {},
    element("h3", { dir: "auto" }, inTitle ? marked(inTitle) : format.clipped(title?.[1] ?? hit.id, TITLE_CHARS)),
    passages.map((snippet) => passage(manyFields && element("small", {}, isolated(snippet.field)), marked(snippet))),
    passages.length === 0 && longest !== "" && passage(null, format.clipped(longest, OPENING_CHARS)),
    element("p", { class: "facts" }, facts.map(fact)),
  );
  const details = element("details", {}, summary);
  details.addEventListener("toggle", () => details.append(...inside(hit, stats, explain)), { once: true });
  return element("li", { class: "hit" }, details);
}

/** Lists a document's values under their dotted names. */
function leaves(value, name) {
  if (value === null) return [];
  if (Array.isArray(value)) return value.flatMap((each) => leaves(each, name));
  if (typeof value !== "object" || JSON.isRawJSON?.(value)) return [[name, value]];
  return Object.entries(value).flatMap(([key, each]) => leaves(each, name ? `${name}.${key}` : key));
}

const passage = (label, text) => element("p", { class: "passage", dir: "auto" }, label, text);

const fact = ([field, value]) =>
  element("span", {}, isolated(format.clipped(field, 40)), " ", isolated(format.clipped(format.spelled(value), 60)));

function marked({ text, matches, start, continues }) {
  const parts = [start > 0 ? "…\u00A0" : ""];
  let done = 0;
  for (const [from, to] of matches) {
    parts.push(text.slice(done, from), element("mark", {}, text.slice(from, to)));
    done = to;
  }
  return [...parts, text.slice(done), continues ? "\u00A0…" : ""];
}

function inside(hit, stats, explain) {
  const block = (text) => element("pre", { tabindex: 0 }, text);
  const fields = stats.store ? format.clipped(JSON.stringify(hit.fields, null, 2), JSON_CHARS) : "This index stores no text.";
  const parts = [element("h4", {}, "Document"), block(fields)];
  if (explain) {
    const reasons = block("…");
    explain(hit).then(
      (explanation) => (reasons.textContent = explanation ? steps(explanation, "") : "This document no longer matches."),
      (failure) => (reasons.textContent = failure.message),
    );
    parts.push(element("h4", {}, "Score"), reasons);
  }
  return parts;
}

const steps = ({ score, description, parts }, indent) =>
  [`${indent}${score.toFixed(4)}  ${description}`, ...parts.map((part) => steps(part, `${indent}  `))].join("\n");
