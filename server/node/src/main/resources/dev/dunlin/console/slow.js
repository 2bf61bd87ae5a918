import { indexPath, json } from "./api.js";
import { byId, drawIfChanged, element, isolated, note } from "./dom.js";
import * as format from "./format.js";
import { search } from "./search.js";

const SHOWN = 6;
const panel = byId("slow");

/** The index whose log the token may not read. It is not asked for again until the index or the token changes. */
let forbidden = null;

export async function showSlowQueries(indexes) {
  const index = indexes.length === 1 ? indexes[0] : null;
  if (index && index === forbidden) return;
  forbidden = null;
  if (!index) return say(indexes.length > 1 ? "Choose one index." : "No index to show.");
  try {
    const { thresholdMs, queries } = await json(indexPath(index, `slow-queries?limit=${SHOWN}`));
    if (thresholdMs === null) say("The slow-query log is off.");
    else if (queries.length === 0) say(`None has taken ${format.duration(thresholdMs / 1000)} or more.`);
    else drawIfChanged(panel, queries, () => element("ol", {}, queries.map(item)));
  } catch (failure) {
    forbidden = failure.status === 403 ? index : null;
    say(forbidden ? "Other people's queries need an admin token." : failure.message);
  }
}

export function retrySlowQueries() {
  forbidden = null;
}

const say = (text) => drawIfChanged(panel, text, () => note(text));

const item = ({ time, durationMs, operation, query, text, cut, filters = [], sort = [] }) =>
  element(
    "li",
    {},
    element(
      "button",
      {
        type: "button",
        title: [query, ...filters, ...(cut ? ["The log has only its start, so it cannot be run again."] : [])].join("\n"),
        ...(cut && { disabled: "" }),
        onclick: () => search.start({ q: query, mode: text || operation === "suggest" ? "text" : "syntax", filters, sort: sort.join() }),
      },
      element("b", {}, format.duration(durationMs / 1000)),
      isolated([query, ...filters].join(" · ")),
      element("small", {}, new Date(time).toLocaleTimeString([], { hourCycle: "h23" })),
    ),
  );
