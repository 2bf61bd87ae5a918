const whole = new Intl.NumberFormat("en");
const short = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });
const rounded = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });

export const count = (number) => whole.format(number);

export const counted = (number, noun) => `${count(number)} ${noun}${number === 1 ? "" : "s"}`;

export const compact = (number) => short.format(number < 100 ? Math.round(number * 10) / 10 : number);

export const percent = (part, all) => `${Math.min(100, Math.floor((100 * part) / Math.max(1, all)))}%`;

export function duration(seconds) {
  const [scale, unit] = seconds < 0.0009995 ? [1e6, "µs"] : seconds < 0.9995 ? [1e3, "ms"] : [1, "s"];
  return `${rounded.format(seconds * scale)} ${unit}`;
}

export function bytes(number) {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(1, number)) / 3));
  return `${rounded.format(number / 1000 ** power)} ${["B", "kB", "MB", "GB", "TB"][power]}`;
}

/** Spells a JSON value. Numbers that a double would change come from api.js as raw JSON. */
export const spelled = (value) => (typeof value === "string" ? value : JSON.stringify(value));

export const clipped = (text, length) => (text.length > length ? `${text.slice(0, length).replace(/[\uD800-\uDBFF]$/, "")}…` : text);
