import { call, hasToken, setToken } from "./api.js";
import { byId } from "./dom.js";

const dialog = byId("token-dialog");
const input = byId("token");
const error = byId("token-error");
let changed = () => {};

export function onTokenChange(listener) {
  changed = listener;
}

export function askForToken(reason = "") {
  input.value = "";
  error.textContent = reason;
  byId("token-forget").hidden = !hasToken();
  if (!dialog.open) dialog.showModal();
}

function use(secret) {
  setToken(secret);
  dialog.close();
  changed();
}

byId("token-form").addEventListener("submit", async (event) => {
  event.preventDefault();
  const secret = input.value.trim();
  try {
    if (!/^[!-~]+$/.test(secret)) throw new Error("a token has only ASCII letters, digits and signs");
    await call("v1/indexes", { secret });
    use(secret);
  } catch (failure) {
    error.textContent = failure.status === 401 ? "The server does not know this token." : `Not accepted: ${failure.message}.`;
    input.select();
  }
});
dialog.addEventListener("close", () => (input.value = ""));
byId("token-open").addEventListener("click", () => askForToken());
byId("token-cancel").addEventListener("click", () => dialog.close());
byId("token-forget").addEventListener("click", () => use(""));
