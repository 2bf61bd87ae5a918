// Starts the page, and keeps it in step with the server.

import { activity } from "./activity.js";
import { hasToken, stored } from "./api.js";
import { byId, drawIfChanged } from "./dom.js";
import * as format from "./format.js";
import { picker, resolve, showPicker, statsOf } from "./indexes.js";
import { notices, showTrouble } from "./notices.js";
import { search } from "./search.js";
import { showSegments } from "./segments.js";
import { retrySlowQueries, showSlowQueries } from "./slow.js";
import { showSynonyms } from "./synonyms.js";
import { askForToken, onTokenChange } from "./token.js";

const POLL_MS = 1000;

/** A server that takes longer over a poll is reported as not answering. */
const PATIENCE_MS = 3000;

const THEME = "dunlin.theme";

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
    // A slow server is reported in time, and its answer is still used when it comes.
    const alarm = setTimeout(() => isCurrent() && fail({ status: 0, message: "the server does not answer" }), PATIENCE_MS);
    try {
      await refresh(isCurrent);
    } catch (failure) {
      if (isCurrent()) fail(failure);
    }
    clearTimeout(alarm);
  }
  if (isCurrent()) timer = setTimeout(poll, POLL_MS);
}

async function refresh(isCurrent) {
  const [target] = await Promise.all([resolve(search.index()), activity.sample()]);
  if (!isCurrent()) return;
  showPicker(target);
  const [stats] = await Promise.all([target.members.length > 0 ? statsOf(target) : null, showSlowQueries(target.members)]);
  if (!isCurrent()) return;
  showTrouble("server", null);
  if (stats?.writeFailure) showState("Writes have stopped", "bad");
  else showState(stats?.rebuild ? `Rebuilding, ${format.percent(stats.rebuild.documents, stats.rebuild.total)}` : "Ready", "good");
  showIndex(stats);
  if (stats) search.use(stats);
  else if (target.indexes.length === 0 && activity.isForbidden()) search.suspend(notices.noRights);
  else if (target.name) search.suspend(notices.noSuchIndex, target.name);
  else search.suspend(notices.noIndex);
}

function showIndex(stats) {
  showSegments(stats);
  showSynonyms(stats);
}

function fail(failure) {
  if (failure.status === 401) {
    const reason = hasToken() ? "The server does not accept this token any more. It may have been revoked." : "";
    locked = true;
    picker.hidden = true;
    activity.reset();
    showIndex(null);
    showSlowQueries([]);
    showState("Locked", "");
    showTrouble("server", null);
    search.suspend(notices.locked, reason);
    askForToken(reason);
  } else {
    activity.interrupt();
    showState({ 0: "No answer", 503: "Not ready" }[failure.status] ?? "In trouble", "bad");
    showTrouble("server", `Nothing can be searched now: ${failure.message}. This page keeps trying.`);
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
  search.suspend(null);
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

poll();
