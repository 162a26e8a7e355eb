// Starts the plan editor on a sheet's page, and wires its buttons.

import { tell } from "../device/context.js";
import * as sheet from "../sheet/sheet.js";
import { cleared } from "./editing.js";
import { Editor } from "./editor.js";
import { watchKeys, watchPointers, zoom } from "./gestures.js";
import { post, watchFiles } from "./requests.js";

let editor = null;
let canvasTop = 0;
let lastFocused = null;

// The server acts on the saved cells, and may change some.
async function send(url, fields = {}) {
  await sheet.save();
  if (!sheet.isSaved()) return editor.say(editor.texts.unsaved, true);
  const { error, message, asks_page: asksPage } = await post(url, fields, sheet.csrfToken(), editor.texts);
  const page = asksPage && prompt(error);
  if (page) return send(url, { ...fields, page });
  await sheet.save();
  tell("refresh");
  editor.say(error ?? message, Boolean(error));
}

// The sheet's undo goes to the cell that it restores; from the plan, stay on the plan.
function undo() {
  const { top } = editor.canvas.getBoundingClientRect();
  sheet.undo();
  editor.canvas.focus({ preventScroll: true });
  editor.stayAt(top);
}

const ACTIONS = {
  choose: () => editor.find("[type=file]").click(),
  post: ({ url, ask }) => confirm(ask) && send(url),
  confirm: () => sheet.set({ plan_unchecked: "" }),
  clear: () => sheet.set(cleared(editor.plan)),
  undo,
  erase: () => editor.erase(),
  scale: () => editor.applyScale(),
  closer: () => zoom(editor, 1.5),
  farther: () => zoom(editor, 1 / 1.5),
  fit: () => (editor.follows = true),
};

function start(root) {
  const hadFocus = editor?.canvas === lastFocused && document.activeElement === document.body;
  editor = new Editor(root, editor);
  if (hadFocus) editor.canvas.focus({ preventScroll: true });
  watchPointers(editor);
  watchKeys(editor);
  new ResizeObserver(() => editor.redraw()).observe(editor.canvas);
  root.addEventListener("click", ({ target }) => {
    const data = target.closest("button")?.dataset ?? {};
    if (data.tool) editor.choose(data.tool);
    ACTIONS[data.do]?.(data);
    if (target.name === "inaccessible") editor.commit({ [`${editor.selected.row}:${editor.options.inaccessible}`]: target.checked ? "1" : "" });
  });
  editor.canvas.addEventListener("keydown", (event) => {
    if (!(event.ctrlKey || event.metaKey) || event.shiftKey || event.code !== "KeyZ") return;
    event.preventDefault();
    event.stopPropagation();
    undo();
    updateSoon();
  });
  editor.find("#plan-distance")?.addEventListener("keydown", ({ key }) => key === "Enter" && editor.applyScale());
  const input = editor.find("[type=file]");
  if (!input) return;
  watchFiles(root, input, ([picture]) => {
    editor.say(editor.texts.sending);
    send(input.dataset.url, { picture });
  });
}

function update() {
  const root = document.querySelector("[data-plan]");
  if (!root) editor = null;
  else if (root === editor?.root) editor.refresh();
  else start(root);
  canvasTop = editor?.canvas.getBoundingClientRect().top;
}

let frame = 0;
function updateSoon() {
  cancelAnimationFrame(frame);
  frame = requestAnimationFrame(update);
}

document.addEventListener("sheet:drawn", ({ detail }) => {
  const top = canvasTop;
  // A button of the method has drawn something, such as a proposed contour.
  if (editor && detail.set) editor.follows = true;
  update();
  if (editor && document.activeElement === editor.canvas) editor.stayAt((canvasTop = top));
  updateSoon();
});
document.addEventListener("focusin", ({ target }) => (lastFocused = target));
addEventListener("scroll", () => (canvasTop = editor?.canvas.getBoundingClientRect().top), { passive: true });
// Typing, pasting, undoing and removing a row all change cells; the plan follows without waiting for the server.
for (const type of ["input", "paste", "keydown", "click"]) document.addEventListener(type, updateSoon);
document.addEventListener("input", ({ target }) => {
  if (editor?.options.polygons.some(({ key }) => key === target.dataset.key)) editor.follows = true;
});
update();
