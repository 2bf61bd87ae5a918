const TOKEN = "dunlin.token";
const PATIENCE_MS = 60_000;

/** A request that failed. The status is 0 if the server did not answer. */
export class Failure extends Error {
  constructor(status, code, message) {
    super(message);
    this.status = status;
    this.code = code;
  }
}

let token = stored(() => sessionStorage.getItem(TOKEN)) ?? "";

export const hasToken = () => token !== "";

export function setToken(value) {
  token = value;
  stored(() => (value ? sessionStorage.setItem(TOKEN, value) : sessionStorage.removeItem(TOKEN)));
}

/** A browser that blocks storage throws. The page then works, and only forgets sooner. */
export function stored(action) {
  try {
    return action();
  } catch {
    return null;
  }
}

export const indexPath = (index, rest) => `v1/indexes/${encodeURIComponent(index)}/${rest}`;

/** Returns the reply's text, and the seconds that the server took. Paths are relative, so a proxy may add a prefix. */
export async function call(path, { body, signal, secret = token } = {}) {
  const headers = { ...(secret && { Authorization: `Bearer ${secret}` }), ...(body && { "Content-Type": "application/json" }) };
  let response;
  let text;
  try {
    response = await fetch(path, {
      method: body ? "POST" : "GET",
      headers,
      body: body && JSON.stringify(body),
      signal: AbortSignal.any([AbortSignal.timeout(PATIENCE_MS), signal].filter(Boolean)),
    });
    text = await response.text();
  } catch {
    throw new Failure(0, "UNREACHABLE", "the server does not answer");
  }
  if (!response.ok) {
    const error = response.headers.get("Content-Type")?.startsWith("application/json") ? JSON.parse(text).error : null;
    throw new Failure(response.status, error?.code, error?.message ?? `the reply has status ${response.status}`);
  }
  return { text, seconds: /dur=([\d.]+)/.exec(response.headers.get("Server-Timing"))?.[1] / 1000 };
}

export async function json(path, options) {
  return parse((await call(path, options)).text);
}

/** Keeps the digits of whole numbers past 2^53, where the browser lets it. */
export const parse = (text) =>
  JSON.parse(text, (_, value, context) =>
    Number.isInteger(value) && !Number.isSafeInteger(value) && context?.source ? JSON.rawJSON(context.source) : value,
  );
