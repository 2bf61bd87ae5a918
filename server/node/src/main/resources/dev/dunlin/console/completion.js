// Reads what is in the query box: whether it is syntax, and how it may go on.

import { indexPath, json } from "./api.js";
import { escaped, hasValues, isText, quoted, survey } from "./fields.js";
import * as format from "./format.js";

/** More than are shown, to learn whether the last word is a common one as it stands. */
const FETCHED = 40;

const FETCHED_VALUES = 500;
const TAIL_CHARS = 200;
const FIELD = /(?:^|[\s(])[+-]?((?:\\.|[\p{L}\p{N}_.@-])+):/gu;
const OPERATOR = /^\s*[(*{]|(^|\s)[+-][\p{L}"(]|(^|\s)(AND|OR|NOT)\s|[\p{L}\p{N}"]([~^][\d.]*|\*)(\s|\)|$)/u;

const unescaped = (text) => text.replace(/\\(.)/gs, "$1");

/** Returns the field that a name in a query stands for, if the index has it. */
const fieldOf = (stats, name) => [unescaped(name), unescaped(name).replace(/\.keyword$/, "")].find((field) => stats.types.has(field));

/** A name with a colon and then a space is part of a title, such as "Dune: Messiah", even if a field has that name. */
export const looksLikeSyntax = (stats, query) =>
  OPERATOR.test(query) ||
  [...query.matchAll(FIELD)].some(
    (match) => query[match.index + match[0].length] !== " " && (/^(_?id|_exists_)$/.test(match[1]) || fieldOf(stats, match[1])),
  );

/**
 * Returns offers, each with the query that it leads to, and for syntax the query that is most likely meant: its last word
 * or value finished, and its quote closed. Typed text needs none, since the server finishes its last word.
 */
export async function complete(stats, typed, isSyntax, signal) {
  const clause = isSyntax && [...typed.matchAll(FIELD)].at(-1);
  const start = clause && clause.index + clause[0].length;
  const field = clause && /^("[^"]*|[^\s"()[\]{}<>=*~^]*)$/.test(typed.slice(start)) && fieldOf(stats, clause[1]);
  const isCategory =
    field && hasValues(stats, field) && (!isText(stats, field) || clause[1].endsWith(".keyword") || (await survey(stats)).categories.includes(field));
  return isCategory ? values(stats, field, typed.slice(0, start), typed.slice(start), signal) : words(stats, field, typed, isSyntax, signal);
}

async function words(stats, field, typed, isSyntax, signal) {
  const [head, tail] = split(typed, isSyntax);
  const close = isSyntax ? closed : (query) => query;
  const found = tail ? await suggestions(stats, field, tail, signal) : [];
  const isTyped = (offer) => offer.text.localeCompare(tail, "en", { sensitivity: "base" }) === 0;
  const finishes = found.length > 0 && wordCount(found[0].text) === wordCount(tail);
  const isWord = found.some((offer) => isTyped(offer) && offer.documents * 30 >= found[0].documents);
  return {
    tail,
    offers: found.filter((offer) => !isTyped(offer)).map((offer) => ({ ...offer, query: close(head + offer.text) })),
    meant: close(isSyntax && finishes && !isWord ? head + found[0].text : typed),
  };
}

async function values(stats, field, head, rest, signal) {
  const tail = unescaped(rest.replace(/^"/, ""));
  const areStrings = stats.types.get(field).some((type) => type === "text" || type === "keyword");
  const found = await (areStrings
    ? suggestions(stats, isText(stats, field) ? `${field}.keyword` : field, tail, signal)
    : spelledValues(stats, field, tail, signal));
  const offers = found
    .filter(({ text }) => text !== tail)
    .map((offer) => ({ ...offer, query: head + (/^[\p{L}\p{N}_.]+$/u.test(offer.text) ? offer.text : quoted(offer.text)) }));
  const finishes = areStrings && offers.length > 0 && offers.length === found.length;
  return { tail, offers, meant: finishes ? offers[0].query : closed(head + rest) };
}

async function suggestions(stats, field, q, signal) {
  const asked = new URLSearchParams({ q, limit: FETCHED, "timeout-ms": 1000, ...(field && { field }) });
  return (await json(indexPath(stats.name, `suggest?${asked}`), { signal })).suggestions;
}

/** Finds the frequent numbers, dates or booleans whose spelling starts as typed. For 12, those are in 12 to 13, 120 to 130... */
async function spelledValues(stats, field, tail, signal) {
  const whole = /^\d{1,9}(\.\d*)?$/.test(tail) && stats.types.get(field).every((type) => /integer|float/.test(type)) && Number.parseInt(tail);
  const range = (scale) => `${escaped(field)}:[${whole * scale} TO ${(whole + 1) * scale}}`;
  const q = whole === false ? "*" : (tail.includes(".") ? [1] : [1, 10, 100, 1e3, 1e4, 1e5, 1e6]).map(range).join(" ");
  const body = { q, limit: 0, total: false, facet: [field], "facet-limit": FETCHED_VALUES, "timeout-ms": 1000 };
  const { facets } = await json(indexPath(stats.name, "search"), { body, signal });
  return facets[field].map(({ value, count }) => ({ text: format.spelled(value), documents: count })).filter(({ text }) => text.startsWith(tail));
}

/** Cuts off the plain words at the end of a query, after any operator or sign. Only those are completed. */
function split(typed, isSyntax) {
  const parts = typed.slice(-TAIL_CHARS).split(/(?<= )/);
  let tail = "";
  while (parts.length > 0) {
    const word = parts.pop();
    const plain = isSyntax && /^(AND|OR|NOT|TO) ?$/.test(word) ? "" : /[\p{L}\p{N}\p{M}]* ?$/u.exec(word)[0];
    tail = plain + tail;
    if (plain !== word) break;
  }
  tail = tail.trimStart();
  const head = typed.slice(0, typed.length - tail.length);
  // What follows one of these is a number or a bound, and no word to complete.
  return isSyntax && /[~^\\.<>=]$|[[{][^\]}]*$|(^|\W)_?id:$/.test(head) ? [typed, ""] : [head, tail];
}

const wordCount = (text) => text.trim().split(/\s+/).length;

const closed = (query) => (query.replace(/\\./gs, "").split('"').length % 2 === 0 ? `${query}"` : query);
