import { byId, drawIfChanged, element, note } from "./dom.js";
import * as format from "./format.js";

const TIERS = ["live", "fast", "compact"];

const sum = (segments, figure) => segments.reduce((total, segment) => total + segment[figure], 0);

export function showSegments(stats) {
  drawIfChanged(byId("segments"), stats && { ...stats, synonyms: null }, () => {
    if (!stats) return note("No index to show.");
    const { segments } = stats;
    return [
      stats.rebuild && progress(stats.rebuild),
      segments.length > 0 && columns(segments),
      table(segments),
      note(`${format.count(stats.deletedDocuments)} deleted, not yet merged away · ${format.bytes(stats.logBytes)} of log`),
      !stats.isWhole && note("These are only the first of the alias's indexes."),
      ...[stats.writeFailure, stats.mergeFailure, stats.rebuildFailure && `The rebuild failed: ${stats.rebuildFailure}`].filter(Boolean).map((failure) => element("p", { class: "fault" }, failure)),
    ];
  });
}

const progress = ({ documents, total }) =>
  element(
    "label",
    { id: "rebuild" },
    `Rebuilding: ${format.count(documents)} of ${format.counted(total, "document")}`,
    element("progress", { value: documents, max: Math.max(1, total) }),
  );

/** Heights go by the square root of the size, so that small segments show beside large ones. The pale part is deleted. */
function columns(segments) {
  const largest = Math.max(1, ...segments.map((segment) => segment.bytes));
  const column = ({ name, tier, bytes, documents, deletedDocuments }) => {
    const label = `${name}: ${tier}, ${format.bytes(bytes)}, ${format.counted(documents, "document")}, ${format.count(deletedDocuments)} deleted`;
    return element("li", {
      class: `tier-${tier}`,
      title: label,
      "aria-label": label,
      "--size": `${100 * Math.sqrt(bytes / largest)}%`,
      "--deleted": `${(100 * deletedDocuments) / Math.max(1, documents + deletedDocuments)}%`,
    });
  };
  return element("ol", { class: "columns" }, segments.map(column));
}

function table(segments) {
  const row = (tier) => {
    const own = segments.filter((segment) => segment.tier === tier);
    const cells = [format.count(own.length), format.count(sum(own, "documents")), format.bytes(sum(own, "bytes"))];
    return element("tr", { class: `tier-${tier}` }, element("th", { scope: "row", class: "key" }, tier), cells.map((cell) => element("td", {}, cell)));
  };
  const heads = ["Tier", "Segments", "Documents", "Size"].map((head) => element("th", { scope: "col" }, head));
  const tiers = [...new Set([...TIERS, ...segments.map((segment) => segment.tier)])];
  return element("table", {}, element("thead", {}, element("tr", {}, heads)), element("tbody", {}, tiers.map(row)));
}
