const TOKEN = "dunlin.token";
const PATIENCE_MS = 15_000;
const GRACE_MS = 1000;
const RETRY_MS = [250, 1000, 2000];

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
  // Hanging up stops a slow search, but the server counts it as an error. So a quick one is left to finish.
  const hangUp = new AbortController();
  signal?.addEventListener("abort", () => setTimeout(() => hangUp.abort(), GRACE_MS));
  let response;
  let text;
  try {
    response = await fetch(path, {
      method: body ? "POST" : "GET",
      headers,
      body: body && JSON.stringify(body),
      signal: AbortSignal.any([AbortSignal.timeout(PATIENCE_MS), hangUp.signal]),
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

export const pause = (milliseconds, value) => new Promise((resume) => setTimeout(resume, milliseconds, value));

/** Repeats a read until the server answers it or the signal aborts. A refusal, or a passed deadline, would only come again. */
export async function persistently(read, signal, onFailure = () => {}) {
  for (let tries = 0; ; tries++) {
    try {
      signal.throwIfAborted();
      return await read();
    } catch (failure) {
      if (signal.aborted || ![0, 429, 500, 502, 503].includes(failure.status)) throw failure;
      onFailure(failure);
      await pause(RETRY_MS[tries] ?? RETRY_MS.at(-1));
    }
  }
}

export async function json(path, options) {
  return parse((await call(path, options)).text);
}

/** Keeps the digits of whole numbers past 2^53, where the browser lets it. */
export const parse = (text) =>
  JSON.parse(text, (_, value, context) =>
    Number.isInteger(value) && !Number.isSafeInteger(value) && context?.source ? JSON.rawJSON(context.source) : value,
  );
