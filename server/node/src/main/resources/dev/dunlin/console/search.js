// The search as the page holds it: the query, the filters and the order. The address carries them, so it can be shared.

import { call, indexPath, parse } from "./api.js";
import { byId, drawIfChanged, element, isolated } from "./dom.js";
import { FACET_VALUES, facetFields, filtersOf, showFacets } from "./facets.js";
import * as format from "./format.js";
import { hitItem } from "./hits.js";
import { notices } from "./notices.js";
import { hideSuggestions, onQuery, suggest } from "./typing.js";

const PAGE = 10;
const TIMEOUT_MS = 10_000;
const [input, sort, list, more, error] = ["query", "sort", "hits", "more", "query-error"].map(byId);

let index = "";
let order = "";

/** Pairs of a field and a value. */
let chosen = [];

/** Null while nothing can be searched. */
let stats = null;

/** The request whose hits are on the page. */
let shown = null;

/** The query that is searched for in place of what is being typed, if there is one. */
let completion = null;
let running = new AbortController();

export const search = {
  index: () => index,

  restore() {
    const saved = new URLSearchParams(location.hash.slice(1));
    const values = saved.getAll("value");
    index = saved.get("index") ?? "";
    order = saved.get("sort") ?? "";
    chosen = saved.getAll("facet").map((field, at) => [field, values[at] ?? ""]);
    input.value = saved.get("q") ?? "";
    stats = null;
  },

  choose(name) {
    [index, order, chosen, stats] = [name, "", [], null];
  },

  /** Takes the latest statistics. Hits stay still under their reader, but a page without any follows the writes. */
  use(latest) {
    const isNew = stats?.name !== latest.name;
    const hasGrown = stats?.sequence !== latest.sequence && !list.firstChild;
    if (index && index !== latest.name) this.choose(latest.name);
    [index, stats] = [latest.name, latest];
    input.placeholder = `Search ${format.counted(stats.documents, "document")}`;
    showOrders();
    if (isNew || (hasGrown && !error.textContent)) run({ typing: !isNew && input.ariaExpanded === "true" });
  },

  suspend(notice, detail) {
    running.abort();
    stats = null;
    clear(notice, detail);
  },

  run(query) {
    input.value = query;
    input.focus();
    run();
  },
};

function showOrders() {
  const sortable = Object.entries(stats.fieldTypes).filter(([, types]) => types.every((type) => /integer|float|date/.test(type)));
  const orders = [
    ["", "Best first"],
    ["_written:desc", "Newest first"],
    ...sortable.flatMap(([field]) => [[`${field}:desc`, `${field}, descending`], [`${field}:asc`, `${field}, ascending`]]),
  ];
  drawIfChanged(sort, orders, () => orders.map(([value, label]) => element("option", { value }, label)));
  if (sort.value !== order) sort.value = orders.some(([value]) => value === order) ? order : "";
}

/** While the user types, the search is for what they most likely mean. */
async function run({ typing = false } = {}) {
  if (!typing) hideSuggestions();
  if (!stats) return;
  running.abort();
  const { signal } = (running = new AbortController());
  const typed = input.value;
  byId("answer").ariaBusy = "true";
  completion = null;
  const meant = typing ? await suggest(index, typed, signal) : typed;
  if (signal.aborted) return;
  const request = {
    q: meant.trim() ? meant : "*",
    limit: PAGE,
    filter: filtersOf(chosen),
    sort: sort.value ? [sort.value] : [],
    snippets: 1,
    "snippet-length": 200,
    "timeout-ms": TIMEOUT_MS,
  };
  const facets = { facet: facetFields(stats, chosen), "facet-limit": FACET_VALUES };
  // A field with too many values to count should not cost the hits.
  const reply = send({ ...request, ...facets }, signal).catch((failure) =>
    failure.code === "LIMIT_EXCEEDED" ? send(request, signal) : Promise.reject(failure),
  );
  await settle(reply, signal, ({ page, seconds }) => {
    shown = request;
    list.replaceChildren();
    append(page);
    showFacets(page, chosen, toggle);
    completion = meant === typed ? null : meant;
    showSummary(page.total, seconds, completion);
    if (page.total > 0) showNotice(null);
    else if (stats.documents === 0) showNotice(notices.noDocuments, index);
    else showNotice(notices.noHits, chosen.length > 0 && (() => toggle(null)));
    remember(typed);
  });
}

async function send(body, signal) {
  const { text, seconds } = await call(indexPath(index, "search"), { body, signal });
  return { page: parse(text), seconds };
}

/** Half a query is often no query, so a failure leaves the last hits in sight. */
async function settle(reply, signal, show) {
  const outcome = await reply.catch((failure) => ({ failure }));
  if (signal.aborted) return;
  showError(outcome.failure?.message);
  if (!outcome.failure) show(outcome);
}

function append(page) {
  const request = shown;
  const first = list.children.length;
  const explain = (rank) => send({ ...request, offset: rank, limit: 1, explain: true, fields: false, total: false });
  list.append(...page.hits.map((hit, at) => hitItem(hit, stats, request.q !== "*", () => explain(first + at))));
  more.hidden = page.hits.length === 0 || list.children.length >= page.total;
}

function toggle(pair) {
  const others = pair ? chosen.filter(([field, value]) => field !== pair[0] || value !== pair[1]) : [];
  chosen = pair && others.length === chosen.length ? [...chosen, pair] : others;
  refine();
}

/** A facet or an order applies to the hits in sight, and so accepts their query. */
function refine() {
  input.value = completion ?? input.value;
  run();
}

function showSummary(total, seconds, meant) {
  byId("summary").replaceChildren(
    element("b", {}, format.counted(total, "hit")),
    ` in ${format.duration(seconds)}`,
    ...(meant ? [" for ", element("b", {}, isolated(meant)), ". Enter searches as typed."] : []),
  );
  byId("toolbar").hidden = false;
}

/** Every search ends here, with a message or none. */
function showError(message) {
  byId("answer").ariaBusy = "false";
  error.textContent = message ?? "";
  error.hidden = !message;
  byId("toolbar").hidden = !message && !byId("summary").firstChild;
  byId("search").classList.toggle("stale", Boolean(message));
}

function showNotice(notice, detail) {
  drawIfChanged(byId("notice"), [notice?.name, String(detail)], () => notice?.(detail));
  byId("notice").hidden = !notice;
}

function clear(notice, detail) {
  [list, byId("facets"), byId("summary")].forEach((part) => part.replaceChildren());
  more.hidden = true;
  hideSuggestions();
  input.placeholder = "Search";
  showError(null);
  showNotice(notice, detail);
}

function remember(query) {
  const pairs = [["index", index], ["q", query], ["sort", order], ...chosen.flatMap(([field, value]) => [["facet", field], ["value", value]])];
  history.replaceState(null, "", `#${new URLSearchParams(pairs.filter(([, value]) => value))}`);
}

onQuery(run);
sort.addEventListener("change", () => {
  order = sort.value;
  refine();
});
more.addEventListener("click", () => {
  const offset = list.children.length;
  const request = shown;
  settle(send({ ...request, offset }, running.signal), running.signal, ({ page }) => {
    if (request !== shown || offset !== list.children.length) return;
    append(page);
    list.children[offset]?.querySelector("summary").focus();
  });
});
