import { byId, element, isolated } from "./dom.js";
import * as format from "./format.js";

export const FACET_VALUES = 8;
const MOST_FIELDS = 6;
const TYPES = ["keyword", "boolean", "integer"];

/** Picks the fields to count: those that are filtered by, and then those most likely to have few values. */
export function facetFields(stats, chosen) {
  const ofType = (wanted) => Object.keys(stats.fieldTypes).filter((field) => stats.fieldTypes[field].join() === wanted);
  return [...new Set([...TYPES.flatMap(ofType).slice(0, MOST_FIELDS), ...chosen.map(([field]) => field)])];
}

export const filtersOf = (chosen) =>
  chosen.map(([field, value]) => `${field.replace(/[^a-z0-9]/gu, "\\$&")}:"${value.replace(/["\\]/g, "\\$&")}"`);

export function showFacets(page, chosen, toggle) {
  const facets = byId("facets");
  const focused = facets.contains(document.activeElement) ? document.activeElement.dataset.key : null;
  const counted = new Map(Object.entries(page.facets ?? {}));
  const fields = new Set([...counted.keys(), ...chosen.map(([field]) => field)]);
  facets.replaceChildren(...[...fields].map((field) => facet(field, counted.get(field) ?? [], page.total, chosen, toggle)).filter(Boolean));
  [...facets.querySelectorAll("button")].find((button) => button.dataset.key === focused)?.focus();
}

function facet(field, found, total, chosen, toggle) {
  const counts = new Map(found.map(({ value, count }) => [format.spelled(value), count]));
  const picked = chosen.filter(([each]) => each === field).map(([, value]) => value);
  // A field whose values hardly repeat, such as a serial number or a length, narrows nothing down.
  const covered = found.reduce((sum, { count }) => sum + count, 0);
  const isNumber = typeof found[0]?.value === "number";
  const isCut = found.length === FACET_VALUES;
  const isScattered = found[0]?.count === 1 ? isCut || isNumber : isCut && isNumber && covered < total / 10;
  if (picked.length === 0 && (found.length === 0 || isScattered)) return null;
  const buttons = [...new Set([...counts.keys(), ...picked])].map((value) =>
    element(
      "button",
      {
        type: "button",
        title: value,
        "aria-pressed": picked.includes(value),
        "data-key": JSON.stringify([field, value]),
        "--share": `${(100 * (counts.get(value) ?? 0)) / (found[0]?.count ?? 1)}%`,
        onclick: () => toggle([field, value]),
      },
      isolated(value),
      element("span", {}, counts.has(value) ? format.count(counts.get(value)) : ""),
    ),
  );
  return element("section", {}, element("h2", { title: field }, isolated(field)), buttons);
}
