// The picker of indexes and aliases, and the statistics of what it has chosen.

import { indexPath, json } from "./api.js";
import { byId, drawIfChanged, element } from "./dom.js";

/** Of an alias with more indexes, only so many are asked for their statistics each second. */
const MOST_MEMBERS = 32;

export const picker = byId("index");

/** Returns the name that is searched, and its indexes, of which there are none if the token knows no such name. */
export async function resolve(wanted) {
  const [{ indexes }, { aliases }] = await Promise.all([json("v1/indexes"), json("v1/aliases")]);
  const name = wanted || (indexes.find((each) => each === "default") ?? aliases[0]?.alias ?? indexes[0] ?? "");
  const members = indexes.includes(name) ? [name] : (aliases.find(({ alias }) => alias === name)?.indexes ?? []);
  return { name, members, indexes, aliases };
}

export function showPicker({ name, members, indexes, aliases }) {
  const missing = members.length === 0 ? name : null;
  const option = (value, label = value) => element("option", { value }, label);
  const group = (label, options) => element("optgroup", { label }, options);
  drawIfChanged(picker, [indexes, aliases, missing], () => [
    missing && element("option", { value: missing, disabled: "" }, missing),
    ...(aliases.length === 0
      ? indexes.map((index) => option(index))
      : [
          group("Aliases", aliases.map(({ alias, indexes: own }) => option(alias, `${alias} → ${own.join(", ")}`))),
          group("Indexes", indexes.map((index) => option(index))),
        ]),
  ]);
  picker.hidden = indexes.length === 0;
  if (picker.value !== name) picker.value = name;
}

/** Adds up the statistics of an alias's indexes. */
export async function statsOf({ name, members }) {
  const all = await Promise.all(members.slice(0, MOST_MEMBERS).map((index) => json(indexPath(index, "stats"))));
  const sum = (figure) => all.reduce((total, stats) => total + (figure(stats) ?? 0), 0);
  const first = (member) => all.find((stats) => stats[member])?.[member];
  const types = Map.groupBy(all.flatMap((stats) => Object.entries(stats.fieldTypes)), ([field]) => field);
  return {
    name,
    members,
    isWhole: all.length === members.length,
    ...Object.fromEntries(["documents", "deletedDocuments", "logBytes", "sequence"].map((figure) => [figure, sum((stats) => stats[figure])])),
    ...Object.fromEntries(["store", "writeFailure", "mergeFailure", "rebuildFailure"].map((member) => [member, first(member)])),
    rebuild: first("rebuild") && { documents: sum((stats) => stats.rebuild?.documents), total: sum((stats) => stats.rebuild?.total) },
    segments: all.flatMap((stats) => stats.segments),
    types: new Map([...types].map(([field, entries]) => [field, [...new Set(entries.flatMap(([, each]) => each))]])),
    declared: new Set(all.flatMap((stats) => Object.keys(stats.schema.fields))),
    synonyms: members.length === 1 ? (all[0].schema.synonyms ?? []) : null,
  };
}
