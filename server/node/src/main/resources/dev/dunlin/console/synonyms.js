import { call, indexPath } from "./api.js";
import { byId } from "./dom.js";
import * as format from "./format.js";
import { search } from "./search.js";

const [form, rules, outcome] = ["synonyms", "synonym-rules", "synonym-outcome"].map(byId);

let index = null;

/** The rules that the server last showed. The box follows them, unless it holds an edit. */
let saved = "";

export function showSynonyms(stats) {
  const latest = stats?.synonyms?.join("\n") ?? "";
  const own = stats?.synonyms ? stats.members[0] : null;
  if (own !== index) say("", "note");
  if (own !== index || (rules.value === saved && latest !== saved)) rules.value = latest;
  [index, saved] = [own, latest];
  form.hidden = !index;
  byId("synonym-count").textContent = index ? format.counted(stats.synonyms.length, "rule") : stats ? "choose one index" : "";
}

function say(text, kind) {
  outcome.textContent = text;
  outcome.className = kind;
}

rules.addEventListener("input", () => say("", "note"));
form.addEventListener("submit", async (event) => {
  event.preventDefault();
  const synonyms = rules.value.split("\n").filter((line) => line.trim());
  form.ariaBusy = "true";
  try {
    await call(indexPath(index, "schema"), { body: { synonyms } });
    rules.value = synonyms.join("\n");
    say("Saved. Searches use them now.", "note");
    search.start({});
  } catch (failure) {
    say(`${failure.status === 0 ? "Perhaps not saved" : "Not saved"}: ${failure.message}.`, "fault");
  }
  form.ariaBusy = "false";
});
