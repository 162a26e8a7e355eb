// What clicks and drags do to the cells. Knows nothing of the page.
// A handle is what can be dragged: {id, place} with a `row`, or with a `polygon` and the `index` of its vertex.

import { moveAll, writeNumber, writePlace, writeScale, writeVertices } from "./cells.js";
import { apart } from "./viewport.js";

export function handlesOf(plan) {
  return [
    ...plan.rows.filter(({ place }) => place).map((row) => ({ ...row, id: row.row })),
    ...plan.polygons.flatMap((polygon) => (polygon.vertices ?? []).map((place, index) => ({ id: `${polygon.key}/${index}`, place, polygon, index }))),
  ];
}

export function moved({ row, polygon, index }, place) {
  return row ? writePlace(row, place) : { [polygon.key]: writeVertices(polygon.vertices.with(index, place)) };
}

// A point keeps its row and readings. Only a row that a click made, and that holds nothing else, goes altogether.
export function erased({ row, name, polygon, index }, filledKeys) {
  if (!row) return { [polygon.key]: writeVertices(polygon.vertices.toSpliced(index, 1)) };
  const own = filledKeys.filter((key) => key.startsWith(`${row}:`) || key.startsWith(`${row}.`));
  const isBare = /^\d+$/.test(name) && own.length === 3;
  return { [`${row}:x`]: "", [`${row}:y`]: "", ...(isBare && { [`${row}:name`]: "" }) };
}

// The tool for points goes on to the sources, so that one run of clicks places everything listed.
export const nextUnplaced = (plan, prefix) => plan.rows.find((row) => !row.place && (prefix === "p" || row.prefix === prefix));

// Null where the list is full.
export function placed(plan, prefix, place, limits) {
  const waiting = nextUnplaced(plan, prefix);
  if (waiting) return writePlace(waiting.row, place);
  const rows = plan.rows.filter((row) => row.prefix === prefix);
  const number = (rows.at(-1)?.number ?? 0) + 1;
  if (number > limits.rows) return null;
  let label = number;
  while (rows.some(({ name }) => name === String(label))) label++;
  return { ...(prefix === "p" && { [`p${number}:name`]: String(label) }), ...writePlace(`${prefix}${number}`, place) };
}

function fromSide(place, a, b) {
  const along = ((place[0] - a[0]) * (b[0] - a[0]) + (place[1] - a[1]) * (b[1] - a[1])) / (apart(a, b) ** 2 || 1);
  const share = Math.min(Math.max(along, 0), 1);
  return apart(place, [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])]);
}

// While an outline is being drawn a vertex goes at its end; afterwards, into the nearest side.
export function withVertex({ key, vertices }, place, atEnd, limits) {
  if (vertices.length >= limits.vertices) return null;
  const distances = vertices.map((vertex, index) => fromSide(place, vertex, vertices[(index + 1) % vertices.length]));
  const index = atEnd ? vertices.length : distances.indexOf(Math.min(...distances)) + 1;
  return { [key]: writeVertices(vertices.toSpliced(index, 0, place)) };
}

// Null where no scale in range makes the two places `metres` apart.
export function scaled(plan, [a, b], metres, withDrawing, limits) {
  const factor = metres / apart(a, b);
  const scale = (plan.scale ?? 1) * factor;
  if (!(scale >= limits.scale[0] && scale <= limits.scale[1])) return null;
  const stretch = (place) => place.map((value, axis) => plan.corner[axis] + (value - plan.corner[axis]) * factor);
  return { plan_scale: writeScale(scale), ...(withDrawing && moveAll(plan, stretch)) };
}

export function aligned({ corner }, [from, to]) {
  return { plan_x: writeNumber(corner[0] + to[0] - from[0]), plan_y: writeNumber(corner[1] + to[1] - from[1]) };
}

export function cleared(plan) {
  const keys = [...plan.rows.flatMap(({ row }) => [`${row}:x`, `${row}:y`]), ...plan.polygons.map(({ key }) => key)];
  return Object.fromEntries([...keys, "plan_scale", "plan_x", "plan_y", "plan_unchecked"].map((key) => [key, ""]));
}
