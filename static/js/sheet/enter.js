// Where Enter leads: down a point's readings, on to its background, and then to the next point.

import { root } from "./dom.js";

const INPUT = "[data-key]";
let cameFrom = null; // {key, column}: the background's cell that Enter last led to, and the column that it left.

const inputs = (part) => [...part.querySelectorAll(INPUT)];
const isFilled = (row) => inputs(row).some((control) => control.value.trim());
const inputAt = (row, column) => row.cells[column]?.querySelector(INPUT) ?? row.querySelector(INPUT);
const after = (list, item) => list[list.indexOf(item) + 1];

export function nextCell(control, column) {
  const table = control.closest("table");
  let next;
  if ("flow" in table.dataset) next = after(inputs(table), control);
  else if (table.matches(".abreast")) next = alongTheRow(control, column);
  else next = downTheRows(control.closest("tr"), column);
  const grids = [...root.querySelectorAll("table.grid")].filter((grid) => grid.querySelector(INPUT));
  return next ?? after(grids, table)?.querySelector(INPUT);
}

function downTheRows(row, column) {
  const table = row.closest("table");
  const rows = [...table.rows].filter((other) => other.querySelector(INPUT));
  let next = after(rows, row);
  if (table.matches(".stacked") && isSpare(next, row)) next = rows.slice(rows.indexOf(row)).find((other) => other.parentNode !== row.parentNode);
  return next && inputAt(next, column);
}

// A group always ends in an empty row. Enter passes over it once the point has its usual number of rows: those
// that the method needs, or as many as the point before has. A series that is already longer goes on.
function isSpare(next, row) {
  const group = row.parentNode;
  if (next?.parentNode !== group || [...group.rows].slice(next.sectionRowIndex).some(isFilled)) return false;
  const kind = (other) => other.dataset.prefix?.replace(/\d+/g, "");
  const alike = [...group.parentNode.tBodies].filter((other) => kind(other) === kind(group));
  const before = [...(alike[alike.indexOf(group) - 1]?.rows ?? [])].filter(isFilled).length;
  return next.sectionRowIndex === Math.max(Number(group.dataset.minimum), before);
}

// From the levels to the same row's background, and from there back to the next row's levels. Typing that begins
// in the background stays there, since it is often measured in a round of its own.
function alongTheRow(control, column) {
  const row = control.closest("tr");
  const background = inputs(row).filter((other) => other.closest(".second"));
  if (!background.includes(control)) {
    const name = inputAt(row, column).dataset.key.split(":")[1];
    const next = background.find((other) => [name, `b${name}`].includes(other.dataset.key.split(":")[1])) ?? background[0];
    cameFrom = { key: next.dataset.key, column };
    return next;
  }
  const goesBack = background.some((other) => other.dataset.key === cameFrom?.key);
  const next = row.nextElementSibling && inputAt(row.nextElementSibling, goesBack ? cameFrom.column : column);
  cameFrom = null;
  return next;
}
