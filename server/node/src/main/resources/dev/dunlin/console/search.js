// The search as the page holds it: the query, the filters and the order.

import { readAddress, writeAddress } from "./address.js";
import { call, indexPath, parse, pause, persistently } from "./api.js";
import { complete, looksLikeSyntax } from "./completion.js";
import { byId, drawIfChanged, element, isolated } from "./dom.js";
import { clearFacets, countFacets, forgetFacets, showFilters } from "./facets.js";
import { hasValues, quoted, survey } from "./fields.js";
import * as format from "./format.js";
import { hitItem } from "./hits.js";
import { notices, showNotice, showTrouble } from "./notices.js";
import { onQuery, showSuggestions } from "./typing.js";

const PAGE = 10;
const PAUSE_MS = 50;
const TIMEOUT_MS = 10_000;
const [input, modeButton, sort, list, more, error] = ["query", "mode", "sort", "hits", "more", "query-error"].map(byId);

/** What the address holds. Its query is the one that is searched for, which may finish what is being typed. */
let state = readAddress();

/** Null while nothing can be searched. */
let stats = null;

/** The request whose hits are on the page, and their keys. */
let shown = null;

/** The fields that turned out to be neither countable nor sortable. */
let unsortable = new Set();
let running = new AbortController();

export const search = {
  index: () => state.index,

  restore() {
    const before = state.index;
    state = readAddress();
    input.value = state.q;
    if (state.index === before) run();
    else leaveIndex();
  },

  choose(index) {
    state = { ...state, index, sort: "", filters: [] };
    writeAddress(state, { step: true });
    leaveIndex();
  },

  /** Takes the latest statistics. Hits stay still under their reader, but a page without any follows the writes. */
  use(latest) {
    const isNew = String(stats?.members) !== String(latest.members) || (stats.rebuild && !latest.rebuild && !list.firstChild);
    const hasGrown = stats?.sequence !== latest.sequence && shown && !list.firstChild;
    [state.index, stats] = [latest.name, latest];
    input.placeholder = stats.isWhole ? `Search ${format.counted(stats.documents, "document")}` : "Search";
    showOrders();
    if (isNew || (hasGrown && byId("answer").ariaBusy !== "true")) run({ keepSuggestions: !isNew });
  },

  suspend(notice, detail) {
    stats = null;
    running.abort();
    showSuggestions([]);
    showFilters([]);
    input.placeholder = "Search";
    showFailure(null);
    showNotice(notice, detail);
  },

  /** Starts a search of which some parts are given. */
  start(parts) {
    state = { ...state, ...parts };
    input.value = state.q;
    run({ step: true });
  },
};

function leaveIndex() {
  forgetFacets();
  unsortable = new Set();
  search.suspend(null);
}

function showOrders() {
  const fields = [...stats.types.keys()].filter((field) => hasValues(stats, field) && !unsortable.has(field));
  const orders = new Map([
    ["", "Best first"],
    ["_written:desc", "Newest first"],
    ...fields.flatMap((field) => [[`${field}:asc`, `${field}, ascending`], [`${field}:desc`, `${field}, descending`]]),
  ]);
  if (!orders.has(state.sort)) orders.set(state.sort, state.sort);
  drawIfChanged(sort, [...orders], () => [...orders].map(([value, label]) => element("option", { value }, label)));
  if (sort.value !== state.sort) sort.value = state.sort;
}

const isSyntax = (query) => (state.mode ? state.mode === "syntax" : looksLikeSyntax(stats, query));

async function run({ typing = false, step = false, keepSuggestions = false } = {}) {
  if (!typing && !keepSuggestions) showSuggestions([]);
  if (!stats) return;
  running.abort();
  const { signal } = (running = new AbortController());
  byId("answer").ariaBusy = "true";
  const suggested = typing && suggest(signal);
  if (typing) await (isSyntax(state.q) ? suggested : pause(PAUSE_MS));
  if (signal.aborted) return;
  writeAddress(state, { step, typing });
  showOrders();
  showFilters(state.filters, toggle);
  modeButton.textContent = isSyntax(state.q) ? "Syntax" : "Text";
  const isText = state.q.trim() !== "" && !isSyntax(state.q);
  const request = {
    q: state.q.trim() ? state.q : "*",
    ...(isText && { text: true, prefix: !/\s$/.test(state.q) }),
    limit: PAGE,
    filter: state.filters,
    sort: state.sort ? state.sort.split(/(?<=:asc|:desc),/) : [],
    snippets: 1,
    "snippet-length": 200,
    "timeout-ms": TIMEOUT_MS,
  };
  // Facets that the server refuses, or has no time for, are left out.
  const counted = persistently(() => countFacets(stats, request, toggle, signal), signal).catch(() => signal.aborted || clearFacets());
  const [{ page, seconds, failure }, { categories = [], refused = unsortable }] = await Promise.all([
    fetchPage(request, signal),
    Promise.race([survey(stats), pause(500, {})]).catch(() => ({})),
  ]);
  if (signal.aborted) return;
  if (failure) {
    running.abort();
    return showFailure(failure.message);
  }
  unsortable = refused;
  shown = { request, categories, keys: new Set() };
  error.hidden = true;
  error.textContent = "";
  list.replaceChildren();
  append(page.hits, page.total > page.hits.length);
  showSummary(page, seconds);
  if (page.total > 0) showNotice(null);
  else if (stats.documents === 0 && stats.isWhole) showNotice(notices.noDocuments, stats.members[0]);
  else showNotice(notices.noHits, state.filters.length > 0 && (() => search.start({ filters: [] })));
  await Promise.all([counted, suggested]);
  if (!signal.aborted) byId("answer").ariaBusy = "false";
}

/** Shows suggestions. In syntax, the search is then for what the user most likely means. */
async function suggest(signal) {
  await pause(PAUSE_MS);
  if (signal.aborted) return;
  // The search goes ahead without them, and reports whatever is wrong with the server.
  const { offers = [], tail, meant = state.q } = await complete(stats, state.q, isSyntax(state.q), signal).catch(() => ({}));
  if (signal.aborted) return;
  showSuggestions(offers, tail);
  state.q = meant;
}

async function send(body, signal) {
  const { text, seconds } = await call(indexPath(state.index, "search"), { body, signal });
  return { page: parse(text), seconds };
}

/** Tries until the server answers. Meanwhile the hits stay, and are dimmed if they answer another request. */
async function fetchPage(body, signal, isSameSearch = false) {
  const waiting = (failure) => {
    showTrouble("search", `The search failed: ${failure.message}. Trying again.`);
    byId("search").classList.toggle("stale", !isSameSearch);
  };
  const outcome = await persistently(() => send(body, signal), signal, waiting).catch((failure) => ({ failure }));
  if (!signal.aborted) endWaiting();
  return outcome;
}

function endWaiting() {
  showTrouble("search", null);
  byId("search").classList.remove("stale");
}

const keyOf = (hit) => `${hit.index}/${hit.id}`;

function append(hits, goesOn) {
  const { request, categories, keys } = shown;
  const explain = async (hit) => {
    const filter = [`_id:${quoted(hit.id)}`, ...request.filter];
    const { page } = await send({ ...request, filter, limit: stats.members.length, explain: true, fields: false, snippets: 0 });
    return page.hits.find((again) => keyOf(again) === keyOf(hit))?.explanation;
  };
  const view = { stats, categories, sortedBy: request.sort[0]?.replace(/:(asc|desc)$/, ""), explain: request.q !== "*" && explain };
  hits.forEach((hit) => keys.add(keyOf(hit)));
  list.append(...hits.map((hit) => hitItem(hit, view)));
  more.hidden = !goesOn;
}

/** Writes move both the offsets and the scores, so the next page is the best of the hits that are not on the page yet. */
async function showMore() {
  const { signal } = running;
  const before = shown;
  const count = list.children.length;
  more.ariaBusy = "true";
  const { page, seconds, failure } = await fetchPage({ ...before.request, limit: count + PAGE + 1 }, signal, true);
  more.ariaBusy = "false";
  if (signal.aborted || before !== shown || count !== list.children.length) return;
  error.hidden = !failure;
  error.textContent = failure?.message ?? "";
  if (failure) return;
  const unseen = page.hits.filter((hit) => !shown.keys.has(keyOf(hit)));
  append(unseen.slice(0, PAGE), unseen.length > PAGE);
  showSummary(page, seconds);
  list.children[count]?.querySelector("summary").focus();
}

function toggle(filter) {
  const others = state.filters.filter((each) => each !== filter);
  search.start({ filters: others.length < state.filters.length ? others : [...others, filter] });
}

function showSummary({ total, didYouMean, notes = [] }, seconds) {
  byId("summary").replaceChildren(
    element("b", {}, format.counted(total, "hit")),
    ` in ${format.duration(seconds)}`,
    ...(state.q !== input.value ? [" for ", element("b", {}, isolated(state.q)), ". Enter searches as typed."] : []),
  );
  const correction = didYouMean && element("button", { type: "button", onclick: () => search.start({ q: didYouMean }) }, isolated(didYouMean.trim()));
  byId("remarks").replaceChildren(
    ...(correction ? [element("p", { id: "correction" }, "Did you mean ", correction, "?")] : []),
    ...notes.map((note) => element("p", { class: "note" }, note)),
  );
  byId("toolbar").hidden = false;
}

/** Takes away the last answer, which would pose as that of this search. */
function showFailure(message) {
  shown = null;
  [list, byId("summary"), byId("remarks")].forEach((part) => part.replaceChildren());
  clearFacets();
  showNotice(null);
  endWaiting();
  more.hidden = true;
  error.textContent = message ?? "";
  error.hidden = byId("toolbar").hidden = !message;
  byId("answer").ariaBusy = "false";
}

input.value = state.q;
onQuery(({ typing }) => {
  state.q = input.value;
  if (state.q === "") state.mode = "";
  run({ typing, step: !typing });
});
modeButton.addEventListener("click", () => search.start({ q: input.value, mode: modeButton.textContent === "Text" ? "syntax" : "text" }));
sort.addEventListener("change", () => search.start({ sort: sort.value }));
more.addEventListener("click", showMore);
