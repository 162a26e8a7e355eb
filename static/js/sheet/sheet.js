// The sheet as other scripts use it: get, set, undo, save. It fires "sheet:drawn" on the document after each answer.

import { recover } from "../device/cells.js";
import { askToPersist, since, tell, worksOffline } from "../device/context.js";
import { isLeaving } from "../device/leaving.js";
import { controlOf, digests, growGroups, markErrors, markSources, redraw, root, showValue } from "./dom.js";
import { reveal } from "./points.js";
import { sync } from "./request.js";
import { loadForms, nextPoint, showSpares } from "./spare.js";
import { say, showAlerts, showState, texts } from "./status.js";
import { Store } from "./store.js";

const start = JSON.parse(document.getElementById("sheet-start").textContent);
// What the server has sent since it made this page: a kept copy is brought up to date with it.
const later = since?.version > start.version ? since : { sections: {}, lives: {} };
const store = new Store(start.store, later.values ?? start.values);
const conflicts = new Map();
const history = [];
const RETRY_MS = 3000;
let { version, errors } = { ...start, ...later };
let failure = null; // {state, message}
let timer = null;
let queue = Promise.resolve();

export const locked = start.locked;
export const get = (key) => store.get(key);
export const keys = () => store.keys();
export const errorOf = (key) => errors[key];
export const isSaved = () => store.pending.size === 0;
// Whether the page can be left with typing unsent: any other page then sends it, and this one opens again.
export const canWait = () => worksOffline() && !store.unstored.size && !conflicts.size && failure?.state !== "refused";
export const isCutOff = () => failure?.state === "offline";
export { csrfToken } from "../device/context.js";

// `typing` joins the change to the previous one of the same cell for undo, and waits for a pause before saving.
export function set(changes, { typing = false, undoable = true } = {}) {
  const made = Object.entries(changes).filter(([key, text]) => store.get(key) !== text);
  if (locked || !made.length || isLeaving()) return;
  const joins = typing && history.at(-1)?.typing === made[0][0];
  if (undoable && !joins) {
    history.push({ typing: typing && made[0][0], before: Object.fromEntries(made.map(([key]) => [key, store.get(key)])) });
  }
  for (const [key, text] of made) store.set(key, text);
  growGroups(made.filter(([, text]) => text).map(([key]) => key));
  if (!typing) fill();
  if (failure) drawAhead();
  report();
  saveIn(typing ? 500 : 0);
}

// Returns the new point's row.
export function addPoint() {
  const cells = nextPoint(store);
  set(cells);
  return Object.keys(cells)[0].split(":")[0];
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
  if (isLeaving()) return;
  const changes = store.sending([...store.pending.keys()].filter((key) => !conflicts.has(key)));
  const { ok, status, answer } = await sync(start.url, { version, changes, action, known: digests() });
  if (isLeaving()) return;
  if (ok) accept(changes, answer);
  else fail(status, answer, action);
  if (!ok) await loadForms().then(drawAhead);
  report();
}

function fail(status, answer, action) {
  if (status === 401 || status === 403) failure = { state: "login" };
  else if (status === 404) failure = { state: "refused", message: texts.gone };
  else if (status >= 400 && status < 500) failure = { state: "refused", message: answer?.error ?? "" };
  else failure = { state: "offline", message: answer?.detail };
  if (!isSaved()) askToPersist();
  if (action && failure.state !== "refused") say(texts.needsServer);
  clearTimeout(timer);
  if (failure.state !== "refused") timer = setTimeout(save, RETRY_MS);
}

function accept(changes, answer) {
  failure = null;
  ({ version, errors } = answer);
  for (const { key, message } of answer.conflicts) conflicts.set(key, message);
  for (const { key, text } of changes) if (!conflicts.has(key)) store.confirm(key, text);
  if (answer.values) store.saved = answer.values;
  remember(answer);
  if (answer.locked !== locked && isSaved()) return location.reload();
  // A point added while this answer was on its way keeps its cells.
  const hadSpares = root.querySelector("[data-spare-of]");
  redraw(answer, (sectionsChanged) => ((hadSpares && showSpares(store)) || sectionsChanged || answer.values) && fill());
  markErrors(errors);
  markSources(answer.marks);
  say(answer.refusal ?? errors[document.activeElement.dataset.key]);
  document.dispatchEvent(new CustomEvent("sheet:drawn", { detail: answer }));
  if (answer.set) set(answer.set);
  // A button that sets no cell may have changed something else that the sheet shows.
  if (answer.set && !Object.keys(answer.set).length) save();
}

function remember({ order, sections, lives, marks }) {
  const isRedrawn = (id) => Object.values(sections).some((html) => html.includes(`data-live="${id}"`));
  const kept = Object.entries(later.lives).filter(([id]) => !isRedrawn(id));
  Object.assign(later, { version, errors, marks, order, values: store.saved });
  Object.assign(later, { sections: { ...later.sections, ...sections }, lives: { ...Object.fromEntries(kept), ...lives } });
  tell("since", { state: later });
}

// Gives cells to the points that the server has not drawn yet.
export function drawAhead() {
  if (!showSpares(store)) return;
  fill();
  root.dispatchEvent(new Event("sheet:redrawn"));
}

function fill() {
  growGroups(store.keys());
  for (const control of root.querySelectorAll("[data-key]")) showValue(control, store.get(control.dataset.key));
  for (const button of root.querySelectorAll("[data-clears]")) button.disabled = !store.get(button.dataset.clears);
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
  if (failure && store.unstored.size) alerts.push({ message: texts.unstored, buttons: {} });
  showAlerts(alerts);
  document.body.classList.toggle("is-ahead", Boolean(failure) && !isSaved());
  const settled = locked ? "locked" : "saved";
  showState(isSaved() ? settled : (failure?.state ?? (conflicts.size ? "conflict" : "saving")));
}

function nameOf(key) {
  const control = controlOf(key);
  return control?.getAttribute("aria-label") ?? control?.labels?.[0]?.textContent ?? key;
}

// With no other tab on this sheet, whatever the device holds of it is this tab's to send.
async function takeUpLeftovers() {
  const { held } = (await navigator.locks?.query()) ?? {};
  if (held?.filter(({ name }) => name === start.store).length !== 1) return;
  await recover(start.store);
  if (!store.adopt()) return;
  fill();
  report();
  save();
}

if (later.order) redraw(later, () => {});
// Also undoes what a browser restores into the fields by itself on a reload.
fill();
drawAhead();
markErrors(errors);
markSources(later.marks ?? start.marks);
report();
if (since || !isSaved()) loadForms().then(drawAhead).finally(save);
// Held for as long as the page lives.
navigator.locks?.request(start.store, { mode: "shared" }, () => new Promise(() => takeUpLeftovers()));
document.addEventListener("device:tried", takeUpLeftovers);
document.addEventListener("device:leaving", ({ detail }) => {
  if (!isSaved()) detail.saves.push(save());
  detail.hasUnsent = () => !isSaved();
});
addEventListener("online", () => saveIn(0));
addEventListener("pageshow", (event) => event.persisted && save());
document.addEventListener("visibilitychange", () => (document.hidden ? saveIn(0) : save()));
addEventListener("beforeunload", (event) => isSaved() || isLeaving() || canWait() || event.preventDefault());
