// The sheet as other scripts use it: get, set, undo, save. It fires "sheet:drawn" on the document after each answer.

import { controlOf, digests, growGroups, markErrors, markSources, redraw, root, showValue } from "./dom.js";
import { reveal } from "./points.js";
import { say, showAlerts, showState, texts } from "./status.js";
import { Store } from "./store.js";

const start = JSON.parse(document.getElementById("sheet-start").textContent);
const store = new Store(start.store, start.values);
const conflicts = new Map();
const history = [];
const RETRY_MS = 3000;
const TIMEOUT_MS = 20000;
let { version, errors } = start;
let failure = null; // {state, message}
let timer = null;
let queue = Promise.resolve();

export const locked = start.locked;
export const get = (key) => store.get(key);
export const keys = () => store.keys();
export const errorOf = (key) => errors[key];
export const isSaved = () => store.pending.size === 0;
export const csrfToken = () => document.cookie.match(/(?:^|; )(?:__Host-)?csrftoken=([^;]+)/)?.[1] ?? "";

// `typing` joins the change to the previous one of the same cell for undo, and waits for a pause before saving.
export function set(changes, { typing = false, undoable = true } = {}) {
  const made = Object.entries(changes).filter(([key, text]) => store.get(key) !== text);
  if (locked || !made.length) return;
  const joins = typing && history.at(-1)?.typing === made[0][0];
  if (undoable && !joins) {
    history.push({ typing: typing && made[0][0], before: Object.fromEntries(made.map(([key]) => [key, store.get(key)])) });
  }
  for (const [key, text] of made) store.set(key, text);
  growGroups(made.filter(([, text]) => text).map(([key]) => key));
  if (!typing) fill();
  report();
  saveIn(typing ? 500 : 0);
}

// Lets a change that the server made be undone. `before` has the texts that its cells held.
export function canUndo(before) {
  history.push({ before });
}

export function undo() {
  const { before } = history.pop() ?? {};
  if (!before) return;
  set(before, { undoable: false });
  const control = controlOf(Object.keys(before)[0]);
  if (control) reveal(control);
  control?.focus();
}

export function saveIn(delay) {
  clearTimeout(timer);
  timer = setTimeout(() => isSaved() || save(), delay);
}

// Sends what is unsaved and redraws; also the way to pick up a change made on the server. One request at a time.
export function save(action = "") {
  queue = queue.catch(() => {}).then(() => exchange(action));
  return queue;
}

async function exchange(action) {
  const changes = store.sending([...store.pending.keys()].filter((key) => !conflicts.has(key)));
  let response, answer;
  try {
    response = await fetch(start.url, {
      method: "POST",
      headers: { Accept: "application/json", "Content-Type": "application/json", "X-CSRFToken": csrfToken(), "X-Member": start.member },
      body: JSON.stringify({ version, changes, action, known: digests() }, (_, value) => value?.toWellFormed?.() ?? value),
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    answer = response.ok || [409, 503].includes(response.status) ? await response.json() : null;
  } catch {
    response = { status: 0 };
  }
  if (response.ok) accept(changes, answer);
  else fail(response.status, answer);
  report();
}

function fail(status, answer) {
  if (status === 401 || status === 403) failure = { state: "login" };
  else if (status === 404) failure = { state: "refused", message: texts.gone };
  else if (status >= 400 && status < 500) failure = { state: "refused", message: answer?.error ?? "" };
  else failure = { state: "offline", message: answer?.detail };
  clearTimeout(timer);
  if (failure.state !== "refused") timer = setTimeout(save, RETRY_MS);
}

function accept(changes, answer) {
  failure = null;
  ({ version, errors } = answer);
  for (const { key, message } of answer.conflicts) conflicts.set(key, message);
  for (const { key, text } of changes) if (!conflicts.has(key)) store.confirm(key, text);
  if (answer.values) store.saved = answer.values;
  if (answer.locked !== locked && isSaved()) return location.reload();
  redraw(answer, (sectionsChanged) => (sectionsChanged || answer.values) && fill());
  markErrors(errors);
  markSources(answer.marks);
  say(answer.refusal ?? errors[document.activeElement.dataset.key]);
  document.dispatchEvent(new CustomEvent("sheet:drawn", { detail: answer }));
  if (answer.set) set(answer.set);
}

function fill() {
  growGroups(store.keys());
  for (const control of root.querySelectorAll("[data-key]")) showValue(control, store.get(control.dataset.key));
}

function settle(keysToSettle, keepMine) {
  for (const key of keysToSettle) {
    conflicts.delete(key);
    if (keepMine) store.insist(key);
    else store.drop(key);
  }
  failure = null;
  fill();
  report();
  save();
}

function report() {
  const alerts = [...conflicts].map(([key, message]) => ({
    message,
    buttons: { [texts.keep]: () => settle([key], true), [texts.take]: () => settle([key], false) },
  }));
  if (failure?.state === "refused") {
    const typed = [...store.pending].map(([key, { text }]) => `${nameOf(key)}: ${text.slice(0, 200)}`).join("; ");
    alerts.push({ message: `${failure.message} ${typed}`, buttons: { [texts.discard]: () => settle([...store.pending.keys()], false) } });
  }
  if (failure?.state === "offline" && failure.message) alerts.push({ message: failure.message, buttons: {} });
  showAlerts(alerts);
  const settled = locked ? "locked" : "saved";
  showState(isSaved() ? settled : (failure?.state ?? (conflicts.size ? "conflict" : "saving")));
}

function nameOf(key) {
  const control = controlOf(key);
  return control?.getAttribute("aria-label") ?? control?.labels?.[0]?.textContent ?? key;
}

// Also undoes what a browser restores into the fields by itself on a reload.
fill();
markErrors(errors);
markSources(start.marks);
report();
if (!isSaved()) save();
addEventListener("online", () => saveIn(0));
addEventListener("pageshow", (event) => event.persisted && save());
document.addEventListener("visibilitychange", () => (document.hidden ? saveIn(0) : save()));
addEventListener("beforeunload", (event) => isSaved() || event.preventDefault());
