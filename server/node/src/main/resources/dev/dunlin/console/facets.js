// The facets and the active filters. They have a request of their own, so that counting never delays or costs the hits.

import { indexPath, json } from "./api.js";
import { byId, element, isolated } from "./dom.js";
import { filterOf, partsOf, survey } from "./fields.js";
import * as format from "./format.js";

const FIRST_VALUES = 8;
const GROWTH = 5;
const MOST_VALUES = 5000;

const panel = byId("facets");
const narrow = matchMedia("(max-width: 640px)");

/** By field: how many values are shown, and whether the user has opened or closed it. */
const limits = new Map();
const opened = new Map();

export function clearFacets() {
  panel.replaceChildren();
}

export function forgetFacets() {
  limits.clear();
  opened.clear();
}

/** Counts the matches of a request. A click on a value calls toggle with its filter. */
export async function countFacets(stats, request, toggle, signal) {
  const fields = (await survey(stats)).facets;
  const limitOf = (field) => limits.get(field) ?? FIRST_VALUES;
  const body = { ...request, limit: 0, sort: [], snippets: 0, total: false, facet: fields, "facet-limit": fields.map((field) => limitOf(field) + 1) };
  const { facets } = fields.length === 0 ? {} : await json(indexPath(stats.name, "search"), { body, signal });
  if (signal.aborted) return;
  const grow = (field) => {
    limits.set(field, limitOf(field) * GROWTH);
    panel.ariaBusy = "true";
    // After a failure the button is still there.
    countFacets(stats, request, toggle, signal).catch(() => {}).finally(() => (panel.ariaBusy = "false"));
  };
  const section = (field) => {
    const found = facets[field];
    const buttons = found.slice(0, limitOf(field)).map(({ value, count }) => {
      const filter = filterOf(stats, field, value);
      const attributes = {
        type: "button",
        title: format.spelled(value),
        "aria-pressed": request.filter.includes(filter),
        "data-key": filter,
        "--share": `${(100 * count) / found[0].count}%`,
        onclick: () => toggle(filter),
      };
      return element("button", attributes, isolated(format.spelled(value)), element("span", {}, format.count(count)));
    });
    const rest =
      limitOf(field) < MOST_VALUES
        ? element("button", { type: "button", class: "more", "data-key": field, onclick: () => grow(field) }, "More values")
        : element("p", { class: "note" }, "Type the field's name and a colon to find the others.");
    const heading = element("summary", { title: field, onclick: () => opened.set(field, !details.open) }, element("h2", {}, isolated(field)));
    const details = element("details", {}, heading, buttons, found.length > limitOf(field) && rest);
    details.open = opened.get(field) ?? !narrow.matches;
    return details;
  };
  const focused = panel.contains(document.activeElement) ? document.activeElement.dataset.key : null;
  panel.replaceChildren(...fields.filter((field) => facets[field].length > 0).map(section));
  [...panel.querySelectorAll("button")].find((button) => button.dataset.key === focused)?.focus({ preventScroll: true });
}

export function showFilters(filters, toggle) {
  const chip = (filter) => {
    const parts = partsOf(filter);
    const attributes = { type: "button", title: `Remove the filter ${filter}`, onclick: () => toggle(filter) };
    return element("li", {}, element("button", attributes, parts.map((part) => isolated(format.clipped(part, 60)))));
  };
  byId("filters").replaceChildren(...filters.map(chip));
}

narrow.addEventListener("change", () => {
  opened.clear();
  panel.querySelectorAll("details").forEach((details) => (details.open = !narrow.matches));
});
