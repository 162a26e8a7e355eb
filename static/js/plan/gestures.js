// The mouse, fingers and keyboard on the plan's canvas.

import { locked } from "../sheet/sheet.js";
import { moved } from "./editing.js";
import { apart } from "./viewport.js";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const ZOOM_KEYS = { "+": 1.5, "=": 1.5, "-": 1 / 1.5 };
const middle = (a, b) => [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];

function look(editor, from, to, factor) {
  editor.follows = false;
  editor.view.shift(from, to, factor);
  editor.redraw();
}

export function zoom(editor, factor, spot = middle([0, 0], editor.view.size)) {
  look(editor, spot, spot, factor);
}

export function watchPointers(editor) {
  const { canvas, view } = editor;
  const pointers = new Map();
  let press = null; // {start, handle, reach, slack, dragged}
  const spotOf = ({ clientX, clientY }) => {
    const { left, top } = canvas.getBoundingClientRect();
    return [clientX - left, clientY - top];
  };
  const abandon = () => {
    press = null;
    editor.draft = {};
    editor.refresh();
  };

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    canvas.setPointerCapture(event.pointerId);
    const start = spotOf(event);
    pointers.set(event.pointerId, start);
    editor.crosshair = null;
    if (pointers.size > 1) return abandon();
    const [reach, slack] = event.pointerType === "touch" ? [22, 8] : [11, 3];
    press = { start, reach, slack, handle: editor.handleAt(start, reach) };
  });

  canvas.addEventListener("pointermove", (event) => {
    const [last, spot] = [pointers.get(event.pointerId), spotOf(event)];
    if (!last) return canvas.classList.toggle("grabs", Boolean(editor.handleAt(spot, 11)));
    if (press && !press.dragged && apart(spot, press.start) <= press.slack) return;
    pointers.set(event.pointerId, spot);
    if (press) press.dragged = true;
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    if (other) return look(editor, middle(last, other), middle(spot, other), apart(spot, other) / apart(last, other) || 1);
    if (!press?.handle) return look(editor, last, spot);
    const to = view.spot(press.handle.place).map((value, axis) => value + spot[axis] - press.start[axis]);
    Object.assign(editor, { follows: false, draft: moved(press.handle, view.place(to)) });
    editor.refresh();
  });

  canvas.addEventListener("pointerup", (event) => {
    if (!pointers.delete(event.pointerId) || !press) return;
    const { dragged, handle, start, reach } = press;
    press = null;
    if (!dragged) editor.click(start, reach);
    else if (handle) editor.commit(editor.draft);
  });

  canvas.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId) && abandon());

  // The plain wheel is left to scroll the page. A pinch on a touchpad arrives as Ctrl and the wheel.
  const onWheel = (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoom(editor, Math.exp(-Math.max(Math.min(event.deltaY, 30), -30) / 100), spotOf(event));
  };
  canvas.addEventListener("wheel", onWheel, { passive: false });
}

function nudge(editor, direction, pixels) {
  const { view, selected } = editor;
  const from = selected ? view.spot(selected.place) : (editor.crosshair ?? middle([0, 0], view.size));
  const to = from.map((value, axis) => value + direction[axis] * pixels);
  if (selected) editor.commit(moved(selected, view.place(to)));
  const stays = locked || !view.shows(to);
  if (!locked) editor.crosshair = stays ? from : to;
  if (stays) look(editor, to, from);
}

function selectNext(editor, step) {
  const { handles, view } = editor;
  const index = handles.indexOf(editor.selected);
  const next = handles.at(index < 0 ? Math.min(step, 0) : (index + step) % handles.length);
  editor.selectedId = next?.id;
  if (next && !view.shows(view.spot(next.place))) look(editor, view.spot(next.place), middle([0, 0], view.size));
}

export function watchKeys(editor) {
  editor.canvas.addEventListener("keydown", (event) => {
    const { key } = event;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (key in ARROWS) nudge(editor, ARROWS[key], event.shiftKey ? 1 : 10);
    else if (key in ZOOM_KEYS) zoom(editor, ZOOM_KEYS[key], editor.crosshair ?? undefined);
    else if (locked) return;
    else if (key === "PageDown" || key === "PageUp") selectNext(editor, key === "PageDown" ? 1 : -1);
    else if (key === "Delete" || key === "Backspace") editor.erase();
    else if (key === "Escape") editor.choose(editor.selected ? editor.chosenTool : null);
    else if (key !== "Enter" && key !== " ") return;
    else if (editor.selected) editor.selectedId = null;
    else if (editor.crosshair) editor.click(editor.crosshair, 6);
    else editor.crosshair = middle([0, 0], editor.view.size);
    event.preventDefault();
    editor.refresh();
  });
}
