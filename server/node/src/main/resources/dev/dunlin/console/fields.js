// What an index's fields are good for. Types alone do not tell a category from a serial number, so their values are counted.

import { indexPath, json } from "./api.js";

const MOST_FACETS = 6;
const SAMPLE_VALUES = 10;
const FIELDS_AT_ONCE = 20;
const MOST_FIELDS = 200;
const LONGEST_VALUE = 80;

let latest = null;

export const isText = (stats, field) => stats.types.get(field)?.includes("text") ?? false;

/** Returns whether a field has whole values, which can be counted and sorted unless they turn out to be prose. */
export const hasValues = (stats, field) =>
  stats.types.get(field)?.every((type) => (type === "text" ? !stats.declared.has(field) : /keyword|integer|float|date|boolean/.test(type)));

export const escaped = (text) => text.replace(/[^\p{L}\p{N}_.]/gu, "\\$&");

export const quoted = (text) => `"${text.replace(/["\\]/g, "\\$&")}"`;

/** Returns the name under which a query finds a field's whole strings. */
const exactName = (stats, field) => escaped(field) + (isText(stats, field) ? ".keyword" : "");

export const filterOf = (stats, field, value) =>
  typeof value === "string" ? `${exactName(stats, field)}:${quoted(value)}` : `${escaped(field)}:${quoted(JSON.stringify(value))}`;

/** Returns the field and the value of such a filter, or any other filter as it is. */
export function partsOf(filter) {
  const parts = /^((?:\\.|[\p{L}\p{N}_.])+?)(?:\.keyword)?:"((?:\\.|[^"\\])*)"$/su.exec(filter);
  return parts ? parts.slice(1).map((part) => part.replace(/\\(.)/gs, "$1")) : [filter];
}

/** Returns the fields that make useful facets, the best first, and those that cannot be counted or sorted. */
export function survey(stats) {
  // The answer seldom changes until the index has doubled or halved.
  const size = stats.documents < 100 ? stats.sequence : Math.floor(Math.log2(stats.documents));
  const key = JSON.stringify([stats.name, stats.members, [...stats.types], [...stats.declared], size, Boolean(stats.rebuild)]);
  if (latest?.key !== key) {
    const found = count(stats).catch((failure) => {
      if (latest?.key === key) latest = null;
      throw failure;
    });
    latest = { key, found };
  }
  return latest.found;
}

async function count(stats) {
  const fields = [...stats.types.keys()].filter((field) => hasValues(stats, field) && !stats.types.get(field).includes("date"));
  const rated = [];
  const refused = new Set();
  for (let from = 0; from < Math.min(fields.length, MOST_FIELDS); from += FIELDS_AT_ONCE) {
    const some = fields.slice(from, from + FIELDS_AT_ONCE);
    const searches = some.map((field) => ({ q: "*", limit: 0, facet: [field], "facet-limit": SAMPLE_VALUES }));
    // Fields that take too long to count would make no facets for a search as one types.
    const { results } = await json(indexPath(stats.name, "multi-search"), { body: { searches, "timeout-ms": 10_000 } }).catch((failure) =>
      failure.status === 504 ? { results: [] } : Promise.reject(failure),
    );
    results.forEach((result, at) => {
      if (result.error) refused.add(some[at]);
      else rated.push([some[at], merit(result.facets[some[at]], result.total, isText(stats, some[at]))]);
    });
  }
  const useful = rated.filter(([, worth]) => worth > 0).sort(([, one], [, other]) => other - one);
  return { facets: useful.slice(0, MOST_FACETS).map(([field]) => field), categories: useful.map(([field]) => field), refused };
}

/** A facet is good if its first values cover many documents, and no one value covers nearly all. */
function merit(values, total, undeclared) {
  const covered = values.reduce((sum, { count }) => sum + count, 0);
  if (values.length === 0 || values.every(({ count }) => count === total)) return 0;
  if (values.some(({ value }) => typeof value === "string" && value.length > LONGEST_VALUE)) return 0;
  const isNumber = values.every(({ value }) => typeof value !== "string" && typeof value !== "boolean");
  const isCut = values.length === SAMPLE_VALUES;
  if (values[0].count === 1) return isCut || isNumber || undeclared || covered >= total ? 0 : Number.MIN_VALUE;
  const isLong = values.some(({ value }) => value.length > LONGEST_VALUE / 2);
  if (isCut && covered < total / (isNumber || isLong ? 5 : 50)) return 0;
  return Math.min(1, covered / total) * Math.sqrt(1.01 - values[0].count / total) * (isNumber ? 0.5 : 1);
}
