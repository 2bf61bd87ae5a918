// The address holds the whole search, so that it can be reloaded, shared, and returned to with Back.

/** Whether the newest entry of the history is a query being typed, which the next keystroke replaces. */
let isDraft = false;

/** The mode is "text" or "syntax" if the user has chosen one, and otherwise empty. */
export function readAddress() {
  const saved = new URLSearchParams(location.hash.slice(1));
  const [index, q, mode, sort] = ["index", "q", "mode", "sort"].map((name) => saved.get(name) ?? "");
  isDraft = false;
  return { index, q, mode, sort, filters: saved.getAll("filter") };
}

/** A step is something that Back undoes. All the keystrokes of one query are one step. */
export function writeAddress({ filters, ...rest }, { step, typing }) {
  const pairs = [...Object.entries(rest), ...filters.map((filter) => ["filter", filter])];
  const hash = `#${new URLSearchParams(pairs.filter(([, value]) => value))}`;
  if (hash !== location.hash) {
    try {
      history[step || (typing && !isDraft) ? "pushState" : "replaceState"](null, "", hash);
    } catch {
      // Some browsers limit how often the address changes. The next change catches up.
    }
  }
  if (step || typing) isDraft = typing;
}
