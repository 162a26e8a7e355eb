// A paste into a grid of levels. A table with words, marks or numbered rows goes to the reader of files; bare figures
// are shared out here.

import { controlOf } from "../sheet/dom.js";
import { pasteBlock } from "../sheet/paste.js";
import * as sheet from "../sheet/sheet.js";
import { say } from "../sheet/status.js";
import { fieldsOf, noteChange, redraw, watchRoles } from "./choices.js";
import { panel, part, send, tell, texts } from "./panel.js";
import { spread } from "./spread.js";

const HAS_LABELS = /[\p{L}*<≤]|(^|\t)125\t250\t500(\t|\r?$)/mu; // Words, marks, or a header of band centres.
// The first column counts points or readings, and is no level.
const isNumbered = (block) =>
  block.length > 1 && block[0].length > 1 && block[0][0] === "1" && block.every(([first]) => /^\d*$/.test(first));
const dialog = part("paste");
let paste = null; // {key, text, block, roles, choices, answers}
let queue = Promise.resolve();

// One request at a time, so that "Enter" acts on the answers given before it.
const ask = (more = () => ({})) => (queue = queue.catch(() => {}).then(() => paste && exchange(paste, more())));

async function exchange(own, more) {
  const { key, text, block, roles } = own;
  if (!sheet.isSaved()) await sheet.save();
  const fields = { key, text, roles: JSON.stringify(roles), ...fieldsOf(own), ...more };
  const answer = sheet.isSaved() ? await send(`${texts.url}paste/`, fields) : { error: texts.unsaved };
  if (answer.plain) return pasteBlock(key, block);
  if (answer.said) return finish(answer);
  if (own !== paste) return;
  if (answer.html && !dialog.open) dialog.showModal();
  if (answer.html) redraw(dialog, answer.html);
  if (more.at_once) dialog.querySelector("[data-enter]")?.focus();
  const error = answer.error === texts.failed ? dialog.dataset.offline : (answer.error ?? "");
  if (dialog.open) dialog.querySelector("[role=alert]").textContent = error;
  else say(error);
}

async function finish(answer) {
  paste = null;
  dialog.close();
  await sheet.save();
  const isUndoable = !answer.links.length;
  if (isUndoable) sheet.canUndo(answer.before);
  tell(answer);
  panel.dispatchEvent(new Event("imports:changed"));
  // The panel has said it all, but it may be off the screen.
  const { top, bottom } = panel.getBoundingClientRect();
  const said = top >= 0 && bottom <= innerHeight ? [] : answer.said;
  say([...said, isUndoable ? dialog.dataset.undo : ""].join(" "), { isNews: true });
}

document.addEventListener("sheet:paste", (event) => {
  const { key, text, block } = event.detail;
  if (!dialog || !("number" in controlOf(key).dataset)) return;
  if (!HAS_LABELS.test(text) && !isNumbered(block)) return spread(key, block) && event.preventDefault();
  // The lists of points and sources take their words as they are, with or without a connection.
  if (controlOf(key).closest("[data-grid=points], [data-grid=sources]")) return;
  event.preventDefault();
  paste = { key, text, block, roles: {}, choices: {}, answers: { remember: "on" } };
  dialog.innerHTML = dialog.drawn = "";
  ask(() => ({ at_once: "on" }));
});

if (dialog) {
  watchRoles(dialog, (key, role) => {
    paste.roles[key] = role;
    paste.choices = {};
    ask();
  });
  dialog.addEventListener("change", ({ target }) => noteChange(paste, target) && ask());
  dialog.addEventListener("click", ({ target }) => {
    if (target.dataset.enter) ask(() => ({ seen: dialog.querySelector("[data-enter]")?.dataset.enter ?? "" }));
    if (!target.dataset.close) return;
    const { key, block } = paste;
    dialog.close();
    if (target.dataset.close === "plain") pasteBlock(key, block);
  });
}
