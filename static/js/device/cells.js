// Unsent cells, each under the name `noiselab/<member>/<job>/<session or protocol>-<id>/<key>`, as {text, over, at}.
// Release 1.0.0 wrote the same, without `at`.
//
// localStorage is written at once, so it outlasts a closed tab. But a browser puts it on the disk seconds later, and
// a phone may die before that, so each cell is also journalled in IndexedDB.

import { change, rows, under } from "./database.js";

const batch = new Map(); // name → a cell, or null to delete it
const touched = new Set();

// Storage can be full or forbidden. The page then still holds the typing, and warns before it is closed.
function attempt(work) {
  try {
    return work();
  } catch {
    return undefined;
  }
}

function journal(name, cell) {
  touched.add(name);
  if (!batch.size) queueMicrotask(writeBatch);
  batch.set(name, cell);
}

function writeBatch() {
  const entries = [...batch];
  batch.clear();
  change("cells", (table) => entries.forEach(([name, cell]) => (cell ? table.put({ name, ...cell }) : table.delete(name)))).catch(() => {});
}

export const storedNames = (prefix) => attempt(() => Object.keys(localStorage).filter((name) => name.startsWith(prefix))) ?? [];
export const readCell = (name) => attempt(() => JSON.parse(localStorage.getItem(name)));
export const sheetOf = (name) => name.slice(0, name.lastIndexOf("/") + 1);
export const addressOf = (sheet) => sheet.replace(/^.*\/(\w+)-(\d+)\/$/, "/$1s/$2/");

// Returns whether the cell will outlast the page.
export function keepCell(name, { text, over }) {
  const cell = { text, over, at: Date.now() };
  journal(name, cell);
  return attempt(() => (localStorage.setItem(name, JSON.stringify(cell)), true)) ?? false;
}

// Another tab may have put its own unsaved text there.
export function dropCell(name, text) {
  if ((readCell(name)?.text ?? text) !== text) return;
  attempt(() => localStorage.removeItem(name));
  journal(name, null);
}

// The sheets that have unsent cells.
export async function unsentSheets(prefix) {
  const journalled = (await rows("cells", prefix)).map(({ name }) => name);
  return [...new Set([...storedNames(prefix), ...journalled].map(sheetOf))];
}

// Brings back what a crash took from localStorage. No other tab may be at work on this sheet.
export async function recover(sheet) {
  for (const { name, ...cell } of await rows("cells", sheet)) {
    if (!touched.has(name) && cell.at > (readCell(name)?.at ?? 0)) attempt(() => localStorage.setItem(name, JSON.stringify(cell)));
  }
}

export async function eraseCells(prefix) {
  for (const name of storedNames(prefix)) localStorage.removeItem(name);
  await change("cells", (table) => table.delete(under(prefix))).catch(() => {});
}
