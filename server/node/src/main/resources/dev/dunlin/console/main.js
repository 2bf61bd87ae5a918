// Starts the page, and keeps it in step with the server.

import { activity } from "./activity.js";
import { indexPath, json, stored } from "./api.js";
import { byId, drawIfChanged, element } from "./dom.js";
import { notices } from "./notices.js";
import { search } from "./search.js";
import { showSegments } from "./segments.js";
import { retrySlowQueries, showSlowQueries } from "./slow.js";
import { askForToken, onTokenChange } from "./token.js";

const POLL_MS = 1000;
const THEME = "dunlin.theme";
const picker = byId("index");

/** Counts what outdates a poll under way: a new token, or another index. */
let epoch = 0;
let timer;

/** Set after a refusal. Asking again with the same token would only fill the server's count of errors. */
let locked = false;

async function poll() {
  clearTimeout(timer);
  const started = ++epoch;
  const isCurrent = () => started === epoch;
  if (!document.hidden && !locked) {
    try {
      await refresh(isCurrent);
    } catch (failure) {
      if (isCurrent()) fail(failure);
    }
  }
  if (isCurrent()) timer = setTimeout(poll, POLL_MS);
}

async function refresh(isCurrent) {
  const [{ indexes }] = await Promise.all([json("v1/indexes"), activity.sample()]);
  const index = indexes.includes(search.index()) ? search.index() : indexes.find((name) => name === "default") ?? indexes[0];
  if (!isCurrent()) return;
  drawIfChanged(picker, indexes, () => indexes.map((name) => element("option", { value: name }, name)));
  picker.hidden = !index;
  if (index && picker.value !== index) picker.value = index;
  const [stats] = await Promise.all([index && json(indexPath(index, "stats")), showSlowQueries(index)]);
  if (!isCurrent()) return;
  showState(stats?.writeFailure ? "Writes have stopped" : "Ready", stats?.writeFailure ? "bad" : "good");
  showSegments(stats);
  if (stats) search.use(stats);
  else search.suspend(notices.noIndex);
}

function fail(failure) {
  showSegments(null);
  if (failure.status === 401) {
    locked = true;
    picker.hidden = true;
    activity.reset();
    showSlowQueries(null);
    showState("Locked", "");
    search.suspend(notices.locked);
    askForToken();
  } else {
    showState({ 0: "No answer", 503: "Not ready" }[failure.status] ?? "In trouble", "bad");
    search.suspend(notices.failed, failure.message);
  }
}

function showState(text, mood) {
  const state = byId("state");
  drawIfChanged(state, text, () => text);
  state.className = mood;
  state.title = text;
}

onTokenChange(() => {
  locked = false;
  activity.reset();
  retrySlowQueries();
  poll();
});
picker.addEventListener("change", () => {
  search.choose(picker.value);
  poll();
});
addEventListener("hashchange", () => {
  search.restore();
  poll();
});
document.addEventListener("visibilitychange", poll);

const root = document.documentElement;
root.dataset.theme = stored(() => localStorage.getItem(THEME)) ?? "";
byId("theme").addEventListener("click", () => {
  const now = root.dataset.theme || (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light");
  root.dataset.theme = now === "dark" ? "light" : "dark";
  stored(() => localStorage.setItem(THEME, root.dataset.theme));
});

search.restore();
poll();
