// Turns the server's Prometheus counters into the two live plots.

import { call } from "./api.js";
import { byId } from "./dom.js";
import * as format from "./format.js";
import { Plot } from "./plot.js";

const DURATIONS = "dunlin_request_duration_seconds";
const PATH = `metrics?${new URLSearchParams([DURATIONS, "dunlin_request_errors_total", "dunlin_write_records_total"].map((name) => ["name[]", name]))}`;

const throughput = new Plot(byId("throughput"), format.compact, { searches: "Searches", writes: "Writes", errors: "Errors" });
const latency = new Plot(byId("latency"), format.duration, { median: "Median", tail: "99th percentile" }, { logarithmic: true });
const plots = [throughput, latency];

let previous = null;
let forbidden = false;

export const activity = {
  async sample() {
    if (forbidden) return;
    let reply;
    try {
      reply = await call(PATH);
    } catch (failure) {
      forbidden = failure.status === 403;
      if (forbidden) plots.forEach((plot) => plot.withhold("The plots need a token that may read every index."));
      else this.interrupt();
      return;
    }
    const now = totals(reply.text);
    // After a restart the counters begin again, and two polls close together tell nothing.
    if (previous && now.time - previous.time < 0.5) return;
    if (previous && ["searches", "writes", "errors"].every((name) => now[name] >= previous[name])) plot(previous, now);
    previous = now;
  },

  isForbidden: () => forbidden,

  /** Moves the plots on without a reading, so that the last one does not pass for the present. */
  interrupt() {
    previous = null;
    plots.forEach((plot) => plot.interrupt(performance.now() / 1000));
  },

  reset() {
    previous = null;
    forbidden = false;
    plots.forEach((plot) => plot.clear());
  },
};

function totals(text) {
  const sums = { time: performance.now() / 1000, searches: 0, writes: 0, errors: 0, buckets: new Map() };
  for (const [, name, labels, number] of text.matchAll(/^(\w+)\{(.*)\} (\S+)$/gm)) {
    const value = Number(number);
    if (name === "dunlin_request_errors_total") {
      sums.errors += value;
    } else if (name === "dunlin_write_records_total" && labels.includes('"applied"')) {
      sums.writes += value;
    } else if (name === `${DURATIONS}_bucket` && /operation="(search|shard)"/.test(labels)) {
      const bound = Number(/le="([^"]*)"/.exec(labels)[1].replace("+Inf", "Infinity"));
      sums.buckets.set(bound, (sums.buckets.get(bound) ?? 0) + value);
    }
  }
  sums.searches = sums.buckets.get(Infinity) ?? 0;
  return sums;
}

function plot(before, now) {
  const rate = (name) => (now[name] - before[name]) / (now.time - before.time);
  const buckets = [...now.buckets].map(([bound, count]) => [bound, count - before.buckets.get(bound)]);
  throughput.add(now.time, { searches: rate("searches"), writes: rate("writes"), errors: rate("errors") });
  latency.add(now.time, { median: quantile(buckets, 0.5), tail: quantile(buckets, 0.99) });
}

/** Interpolates within a bucket, as Prometheus does. The counts are cumulative. */
function quantile(buckets, share) {
  const rank = share * buckets.at(-1)[1];
  if (!(rank > 0)) return null;
  const at = buckets.findIndex(([, count]) => count >= rank);
  const [low, below] = buckets[at - 1] ?? [0, 0];
  const [high, within] = buckets[at];
  return high === Infinity ? low : low + ((high - low) * (rank - below)) / (within - below);
}
