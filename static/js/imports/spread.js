// Bare figures pasted at a point, with more rows than one point usually has: asks how they are shared out.
// It works by the cells' keys ("p2.r1:LAeq") and needs no server.

import { pasteBlock, pasteRows } from "../sheet/paste.js";
import * as sheet from "../sheet/sheet.js";
import { make, part } from "./panel.js";

const KEY = /^p(\d+)\.([rbd])(\d+):/;
const USUAL = { r: 3, b: 1, d: 1 }; // Readings, background, and measurements with an integrating meter.
const MAX_ROWS = 100;
const MAX_POINTS = 200;
const words = (text, values) => text.replace(/\{(\w+)\}/g, (_, name) => values[name]);
const range = (count) => Array.from({ length: count }, (_, index) => index + 1);

// Returns whether it has taken the paste.
export function spread(key, block) {
  const [, point, group, row] = key.match(KEY) ?? [];
  const lines = block.filter((cells) => cells.some(Boolean));
  if (!point || lines.length <= USUAL[group]) return false;
  const shown = [...document.querySelectorAll(`[data-key*=".${group}1:"]`)].map(({ dataset }) => Number(dataset.key.match(KEY)?.[1]));
  const all = [...new Set(shown.filter(Boolean))].sort((a, b) => a - b);
  const points = all.filter((number) => number >= Number(point));
  const isEmpty = (number) => !sheet.keys().some((other) => other.startsWith(`p${number}.${group}`));
  // Further readings of one point, where every later point has its own.
  if (row !== "1" && !points.slice(1).some(isEmpty)) return false;
  const ways = waysFor(block, lines.length, group, points.length);
  if (!ways.length && points.length < 2) return false;

  const dialog = part("spread");
  const offer = (textContent, onclick, index) => make("button", { className: `btn btn-${index ? "outline-" : ""}primary`, textContent, onclick, autofocus: !index });
  const buttons = ways.map(({ label, shares }, index) => {
    const added = range(Math.max(shares.length - points.length, 0)).map((n) => all.at(-1) + n);
    const numbers = [...points, ...added];
    const rows = shares.flatMap((share, at) => share.map((name) => `p${numbers[at]}.${name}`));
    const replaces = sheet.keys().some((other) => rows.includes(other.split(":")[0]));
    const text = [label, added.length && dialog.dataset.adds, replaces && dialog.dataset.replaces].filter(Boolean).join(" ");
    const names = Object.fromEntries(added.map((number) => [`p${number}:name`, String(number)]));
    return offer(text, () => pasteRows(key, lines, rows, names), index);
  });
  part("spread-title").textContent = words(dialog.dataset.count, { rows: lines.length });
  part("spread-ways").replaceChildren(...buttons, offer(dialog.dataset.here, () => pasteBlock(key, block), buttons.length));
  dialog.showModal();
  return true;
}

// The likeliest first. Each way has, for every point, the rows that it gets: "r1", "r2", "b1".
function waysFor(block, count, group, points) {
  const texts = part("spread").dataset;
  const rowsOf = (size) => range(size).map((number) => `${group}${number}`);
  const ways = [];
  const sizes = block.map((cells) => (cells.some(Boolean) ? "x" : " ")).join("").trim().split(/ +/).map((run) => run.length);
  if (sizes.length > 1 && sizes.length <= MAX_POINTS && Math.max(...sizes) <= MAX_ROWS) {
    ways.push({ label: words(texts.blocks, { points: sizes.length }), shares: sizes.map(rowsOf) });
  }
  const usual = USUAL[group];
  const even = [[usual, 0], [usual, 1], [count / points, 0], [count / points - 1, 1]]
    .map(([rows, background]) => ({ rows, background, points: count / (rows + background) }))
    .filter((way) => Number.isInteger(way.rows) && Number.isInteger(way.points) && way.rows >= usual && way.rows <= MAX_ROWS)
    .filter((way) => way.points <= (group === "r" ? MAX_POINTS : points))
    .filter((way) => (way.background ? group !== "b" && (way.points > 1 || way.rows === usual) : way.points > 1))
    .sort((a, b) => (b.points === points) - (a.points === points));
  for (const way of even) {
    const label = words(way.background ? texts.withBackground : texts.each, way);
    const share = [...rowsOf(way.rows), ...(way.background ? ["b1"] : [])];
    if (!ways.some((other) => other.label === label)) ways.push({ label, shares: range(way.points).map(() => share) });
  }
  return ways;
}
