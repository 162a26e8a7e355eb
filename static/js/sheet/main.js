// Wires the page's controls and buttons to the sheet.

import { storedNames } from "../device/cells.js";
import { atMost } from "../device/context.js";
import { isLogOut } from "../device/leaving.js";
import { controlOf, readControl, root } from "./dom.js";
import "./folds.js";
import "./grid.js";
import "./paste.js";
import { reveal } from "./points.js";
import * as sheet from "./sheet.js";
import { say, texts } from "./status.js";

const PATIENCE_MS = 1500;
const clear = (keys) => sheet.set(Object.fromEntries(keys.map((key) => [key, ""])));

root.addEventListener("input", ({ target }) => {
  if (!target.dataset.key) return;
  sheet.set({ [target.dataset.key]: readControl(target) }, { typing: !target.matches("select, [type=checkbox]") });
  // A choice that the page could follow by itself has been drawn anew.
  if (sheet.isCutOff() && target.isConnected && target.closest("#s-readings > .fields")) say(texts.reshaped, { isNews: true });
});
root.addEventListener("focusout", () => sheet.saveIn(120));
root.addEventListener("focusin", ({ target }) => say(sheet.errorOf(target.dataset.key)));

document.addEventListener("keydown", (event) => {
  const ownsUndo = event.target.matches("textarea, input:not([data-key])");
  if ((event.ctrlKey || event.metaKey) && !event.shiftKey && event.code === "KeyZ" && !ownsUndo) {
    event.preventDefault();
    sheet.undo();
  }
});

async function explain(path) {
  const dialog = document.getElementById("explanation");
  const body = dialog.querySelector("div");
  if (!sheet.isSaved()) await sheet.save();
  const response = await fetch(`${dialog.dataset.url}?path=${encodeURIComponent(path)}`).catch(() => null);
  if (!response?.ok || response.redirected) return say(texts[response ? "login" : "offline"]);
  body.innerHTML = await response.text();
  dialog.showModal();
}

function goTo(control) {
  if (!control) return;
  reveal(control);
  control.scrollIntoView({ block: "center", behavior: "instant" });
  control.focus();
}

async function addPoint() {
  const row = sheet.addPoint();
  if (!sheet.isCutOff()) await atMost(PATIENCE_MS, sheet.save());
  sheet.drawAhead();
  goTo(root.querySelector(`[data-key^="${row}."], [data-key^="${row}:"]`));
}

document.addEventListener("click", async (event) => {
  const data = event.target.closest("button")?.dataset ?? {};
  if (data.explain) explain(data.explain);
  if (data.erase) clear(data.erase.split(" "));
  if (data.action && (!data.question || confirm(data.question))) sheet.save(data.action);
  if (data.clears) sheet.set({ [data.clears]: "" });
  if (data.goto) goTo(controlOf(data.goto));
  if ("addPoint" in data) addPoint();
  if (data.remove) {
    const keys = sheet.keys().filter((key) => key.startsWith(`${data.remove}:`) || key.startsWith(`${data.remove}.`));
    if (keys.length && confirm(texts.remove)) clear(keys);
  }
  if (event.target.tagName === "DIALOG") event.target.close();

  // Leaving by a link waits for the save. If that fails and the typing cannot wait, the browser asks before it goes.
  const link = event.target.closest("a[href]:not([target], [download], [href^='#'])");
  if (link && !sheet.isSaved() && !event.ctrlKey && !event.metaKey) {
    event.preventDefault();
    await (sheet.canWait() ? atMost(PATIENCE_MS, sheet.save()) : sheet.save());
    location.assign(link.href);
  }
});

// A form on a sheet's page acts on what is saved, so it waits for the save. One marked data-needs-saved also
// waits for the protocol's other sheets in this browser.
document.addEventListener(
  "submit",
  async (event) => {
    const form = event.target;
    const isBlocked = () => !sheet.isSaved() || sheet.isCutOff() || (form.dataset.needsSaved && storedNames(form.dataset.needsSaved).length);
    if (form.method === "dialog" || isLogOut(form) || sheet.locked || !isBlocked()) return;
    event.preventDefault();
    event.stopPropagation();
    await sheet.save();
    if (isBlocked()) say(sheet.isSaved() && sheet.isCutOff() ? texts.needsServer : texts.unsaved);
    else form.requestSubmit(event.submitter);
  },
  { capture: true },
);

function listSections() {
  const links = [...root.children].map(({ id, firstElementChild: heading }) =>
    Object.assign(document.createElement("a"), { href: `#${id}`, textContent: heading.textContent }),
  );
  const contents = document.getElementById("contents");
  if (contents && contents.textContent !== links.map((link) => link.textContent).join("")) contents.replaceChildren(...links);
}
listSections();
document.addEventListener("sheet:drawn", listSections);
