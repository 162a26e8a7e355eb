// Spreadsheet habits in a grid: arrows, Tab and Enter, ranges, copy and Delete.

import { root } from "./dom.js";
import { nextCell } from "./enter.js";
import { reveal } from "./points.js";
import * as sheet from "./sheet.js";

const CELL = "[data-key], [data-explain]";
const STEPS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
let tabStart = null; // The column where a run of Tabs began; Enter returns to it.
let anchor = null;
let range = [];

const tableOf = (control) => control.closest?.("table.grid, table.results");
const placeOf = (control) => [control.closest("tr").rowIndex, control.closest("td").cellIndex];
const at = (table, row, column, kind = CELL) => table.rows[row]?.cells[column]?.querySelector(kind);
const isText = (control) => control.tagName === "INPUT" && control.type === "text";
const isAllSelected = (control) => control.selectionStart === 0 && control.selectionEnd === control.value.length;

function focus(control) {
  reveal(control);
  control.focus();
  if (isText(control)) control.select();
}

function neighbour(control, [down, right], kind) {
  const table = tableOf(control);
  let [row, column] = placeOf(control);
  // Up and down, rows with no such cell are passed over: a point's heading, or workings that are folded away.
  while (table.rows[(row += down)] && (down || table.rows[row].cells[(column += right)])) {
    const found = at(table, row, column, kind);
    if (found && (found.dataset.key || found.checkVisibility())) return found;
  }
  // The results beside the readings are a table of their own, whose left edge leads back.
  return right < 0 ? [...(table.closest("tr")?.querySelectorAll("[data-key]") ?? [])].at(-1) : null;
}

function selectRange(from, to) {
  for (const control of range.flat()) control.classList.remove("picked");
  range = [];
  if (!from || from === to || tableOf(from) !== tableOf(to)) return;
  const [[r1, c1], [r2, c2]] = [placeOf(from), placeOf(to)];
  for (let row = Math.min(r1, r2); row <= Math.max(r1, r2); row++) {
    const cells = [...tableOf(to).rows[row].cells].slice(Math.min(c1, c2), Math.max(c1, c2) + 1);
    range.push(cells.map((cell) => cell.querySelector("[data-key]")).filter(Boolean));
  }
  range = range.filter((cells) => cells.length);
  for (const control of range.flat()) control.classList.add("picked");
}

function onArrow(event, control) {
  const step = STEPS[event.key];
  if (isText(control) && step[1] && !isAllSelected(control)) {
    const atEdge = step[1] < 0 ? control.selectionEnd === 0 : control.selectionStart === control.value.length;
    if (!atEdge) return;
  }
  if (!step[1] && control.tagName === "SELECT") return;
  event.preventDefault();
  const next = neighbour(control, step, event.shiftKey ? "[data-key]" : CELL);
  if (!next) return;
  anchor = event.shiftKey ? (anchor ?? control) : null;
  selectRange(anchor, next);
  focus(next);
}

function onEnter(event, control) {
  event.preventDefault();
  const next = event.shiftKey ? previousCell(control) : nextCell(control, tabStart ?? placeOf(control)[1]);
  if (next) focus(next);
}

function previousCell(control) {
  const cells = [...tableOf(control).querySelectorAll("[data-key]")];
  return "flow" in tableOf(control).dataset ? cells[cells.indexOf(control) - 1] : neighbour(control, [-1, 0], "[data-key]");
}

root.addEventListener("keydown", (event) => {
  const control = event.target;
  if (!tableOf(control) || !control.matches(CELL) || event.isComposing || event.altKey) return;
  if (event.ctrlKey || event.metaKey || event.key === "Shift") return;
  if (event.key in STEPS) onArrow(event, control);
  else if (range.length && (event.key === "Delete" || event.key === "Backspace")) {
    event.preventDefault();
    sheet.set(Object.fromEntries(range.flat().map((cell) => [cell.dataset.key, ""])));
  } else {
    selectRange((anchor = null));
    if (event.key === "Enter" && control.dataset.key) onEnter(event, control);
    if (event.key === "F2" && isText(control)) control.setSelectionRange(control.value.length, control.value.length);
  }
  if (event.key === "Tab" && !event.shiftKey) tabStart ??= placeOf(control)[1];
  else if (event.key === "Enter" || event.key in STEPS) tabStart = null;
});

root.addEventListener("mousedown", (event) => {
  const control = event.target;
  const extends_ = event.shiftKey && control.dataset.key && document.activeElement.dataset.key && tableOf(control);
  anchor = extends_ ? (anchor ?? document.activeElement) : null;
  tabStart = null;
  selectRange(anchor, control);
  if (tableOf(control) && isText(control) && control !== document.activeElement) {
    event.preventDefault();
    focus(control);
  }
});

root.addEventListener("copy", (event) => {
  if (!range.length) return;
  event.preventDefault();
  event.clipboardData.setData("text/plain", range.map((row) => row.map((cell) => sheet.get(cell.dataset.key)).join("\t")).join("\n"));
});
