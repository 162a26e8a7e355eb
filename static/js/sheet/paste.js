// Pasting a block into a grid, cell by cell. It first fires "sheet:paste" on the document, with {key, text, block};
// a script that understands the block better cancels that event and takes the paste.

import { controlOf, root } from "./dom.js";
import * as sheet from "./sheet.js";
import { say, texts } from "./status.js";

const controlsIn = (element) => [...element.querySelectorAll("[data-key]")];
const columnOf = (control) => control.dataset.key.split(":")[1];

// Tab-separated text as spreadsheets copy it: a cell with a line break or a tab in it comes in quotes.
function parseBlock(text) {
  const rows = [[]];
  const cell = /(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n|$)/y;
  const source = text.replace(/\r\n?/g, "\n").replace(/\n+$/, "");
  for (;;) {
    const [, quoted, plain, end] = cell.exec(source);
    rows.at(-1).push((quoted?.replaceAll('""', '"') ?? plain).replace(/\s+/g, " ").trim());
    if (!end) return rows;
    if (end === "\n") rows.push([]);
  }
}

function pastedText(control, text) {
  if (control.tagName !== "SELECT" && control.type !== "checkbox") return text;
  if (control.type === "checkbox") return ["", "0", "1"].includes(text) ? text : undefined;
  return [...control.options].find((option) => [option.value, option.text].includes(text))?.value;
}

function pasteFlowing(control, values) {
  const cells = controlsIn(control.closest("tbody"));
  const targets = cells.slice(cells.indexOf(control));
  if (values.length > targets.length) return say(texts.tooBig);
  sheet.set(Object.fromEntries(values.map((value, index) => [targets[index].dataset.key, value])));
}

// The controls of a row, from the column of `control` on. Levels never spill into the background to their right.
function onward(control, row = control.closest("tr")) {
  const isBackground = (other) => other.closest("td").matches(".second");
  const from = controlsIn(control.closest("tr")).indexOf(control);
  return controlsIn(row).slice(from).filter((other) => isBackground(other) === isBackground(control));
}

// `keys` has the key of each cell of the block. All or nothing.
function put(control, block, keys, more = {}) {
  const columns = onward(control);
  const changes = { ...more };
  for (const [down, cells] of block.entries()) {
    for (const [right, value] of cells.entries()) {
      const key = keys[down]?.[right];
      if (!key && value) return say(texts.tooBig);
      if (key && (changes[key] = pastedText(columns[right], value)) === undefined) return say(texts.noChoice);
    }
  }
  say("");
  sheet.set(changes);
}

// Puts each line of `block` into the row that `rows` names ("p2.r1"), from the column of `key` on, and sets `more`.
export function pasteRows(key, block, rows, more) {
  const columns = onward(controlOf(key)).map(columnOf);
  put(controlOf(key), block, rows.map((row) => columns.map((column) => `${row}:${column}`)), more);
}

// A block stays within the group of rows where it starts, so readings never spill down into the background.
export function pasteBlock(key, block) {
  const control = controlOf(key);
  const row = control.closest("tr");
  const { prefix, maximum } = row.parentElement.dataset;
  if (prefix === undefined) {
    const rows = [...row.parentElement.rows].slice(row.sectionRowIndex);
    return put(control, block, rows.map((other) => onward(control, other).map(({ dataset }) => dataset.key)));
  }
  const first = Number(key.split(":")[0].slice(prefix.length));
  const length = Math.min(block.length, Number(maximum) - first + 1);
  pasteRows(key, block, Array.from({ length }, (_, down) => `${prefix}${first + down}`));
}

root.addEventListener("paste", (event) => {
  const control = document.activeElement;
  const [table, key] = [control.closest("table.grid"), control.dataset.key];
  if (sheet.locked || !table || !key) return;
  const flows = "flow" in table.dataset;
  let text = event.clipboardData.getData("text/plain");
  // A run of readings copied from a document has spaces or semicolons between them.
  if (flows && !text.includes("\t")) text = text.replace(/(?<=\d)[ ;]+(?=\d)/g, "\n");
  if (!/[\t\n\r]/.test(text)) return;
  event.preventDefault();
  const block = parseBlock(text);
  if (flows && (block.length === 1 || block.every((cells) => cells.length === 1))) return pasteFlowing(control, block.flat());
  if (flows || document.dispatchEvent(new CustomEvent("sheet:paste", { cancelable: true, detail: { key, text, block } }))) pasteBlock(key, block);
});
