// Draws a scene on the canvas, with the looks that the printed plan has.

import { writeNumber } from "./cells.js";
import { placeLabels } from "./labels.js";

function element(name, attributes = {}, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
  made.append(...children);
  return made;
}

const line = (spots, attributes, closed) => element("path", { d: `M${spots.join("L")}${closed ? "Z" : ""}`, ...attributes });
const text = ([x, y], words, kind) => element("text", { x, y, class: kind }, words);
const box = ({ x, y, width, height }, kind) => element("rect", { x: x - width / 2, y: y - height / 2, width, height, rx: 2, class: kind });
const symbol = (look, spot) => element("path", { ...look, transform: `translate(${spot})` });

function* grid(view) {
  const { step, size } = view;
  const [low, high] = [view.place([0, size[1]]), view.place([size[0], 0])];
  for (const axis of [0, 1]) {
    for (let index = Math.ceil(low[axis] / step); index * step <= high[axis]; index++) {
      const [x, y] = view.spot([index * step, index * step]);
      yield line(axis ? [[0, y], [size[0], y]] : [[x, 0], [x, size[1]]], { class: "rule" });
      if (axis ? y < size[1] - 40 : x > 30) yield text(axis ? [3, y - 2] : [x + 2, size[1] - 3], writeNumber(index * step), "tick");
    }
  }
}

function* scaleBar(view, metres) {
  const [length, y] = [view.step * view.zoom, view.size[1] - 22];
  yield box({ x: 44 + length / 2, y, width: length + 76, height: 16 }, "backing");
  yield line([[10, y - 4], [10, y + 3], [10 + length, y + 3], [10 + length, y - 4]], { class: "bar" });
  yield text([16 + length, y + 4], metres.replace("{}", writeNumber(view.step)), "length");
}

function* markers(all, view, symbols) {
  const shown = all.map((marker) => ({ ...marker, spot: view.spot(marker.place) })).filter(({ spot }) => view.shows(spot));
  const boxes = placeLabels(shown, view.size);
  for (const [index, { spot }] of shown.entries()) {
    if (boxes[index]) yield line([spot, [boxes[index].x, boxes[index].y]], { class: "leader" });
  }
  for (const [index, { spot, kind, flagged, label, row }] of shown.entries()) {
    if (symbols[kind]) yield symbol({ ...symbols[kind], "data-kind": kind, "data-row": row ?? "" }, spot);
    if (flagged) yield symbol({ ...symbols.flagged, "data-kind": "flagged" }, spot);
    if (boxes[index]) yield* [box(boxes[index], "backing"), text([boxes[index].x, boxes[index].y + 4], label, "label")];
  }
}

function* parts(scene, view, { styles, symbols }, metres) {
  if (!scene.picture) yield* grid(view);
  for (const { vertices, style, closed } of scene.shapes) {
    const look = { ...styles[style], ...(closed ? {} : { fill: "none" }), "stroke-linejoin": "round", "data-style": style };
    if (vertices.length) yield line(vertices.map((place) => view.spot(place)), look, closed);
  }
  for (const [x, y] of scene.vertices.map((place) => view.spot(place))) yield box({ x, y, width: 8, height: 8 }, "vertex");
  yield* markers(scene.markers, view, symbols);
  if (scene.inMetres) yield* scaleBar(view, metres);
  if (scene.picks.length) yield line(scene.picks.map((place) => view.spot(place)), { class: "cue" });
  for (const [cx, cy] of scene.picks.map((place) => view.spot(place))) yield element("circle", { cx, cy, r: 4, class: "cue" });
  if (scene.selected) yield element("circle", { r: 13, class: "cue", transform: `translate(${view.spot(scene.selected)})` });
  else if (scene.crosshair) yield symbol({ d: "M-14 0H-3M3 0H14M0 -14V-3M0 3V14", class: "cue" }, scene.crosshair);
}

export function paint(canvas, scene, view, options, metres) {
  const [image, layer] = canvas.children;
  if (scene.picture) {
    const [[x, bottom], [right, y]] = scene.picture.corners.map((place) => view.spot(place));
    for (const [key, value] of Object.entries({ x, y, width: right - x, height: bottom - y })) image.setAttribute(key, value);
    if (image.getAttribute("href") !== scene.picture.href) image.setAttribute("href", scene.picture.href);
  }
  image.setAttribute("visibility", scene.picture ? "visible" : "hidden");
  layer.replaceChildren(...parts(scene, view, options, metres));
}

export function paintLegend(list, scene, { styles, symbols }) {
  const entry = (words, sample) => {
    const item = document.createElement("li");
    item.append(sample ? element("svg", { viewBox: "-14 -9 28 18", "aria-hidden": true }, sample) : "", words);
    return item;
  };
  const used = new Set(scene.markers.flatMap(({ kind, flagged }) => (flagged ? [kind, "flagged"] : [kind])));
  const named = new Map(scene.shapes.filter(({ label, vertices }) => label && vertices.length).map(({ label, style }) => [label, style]));
  list.replaceChildren(
    ...[...used].filter((kind) => symbols[kind]).map((kind) => entry(scene.meanings[kind], symbol(symbols[kind], [0, 0]))),
    ...[...named].map(([label, style]) => entry(label, line([[-14, 0], [14, 0]], styles[style]))),
    ...scene.markers.filter(({ note }) => note).map(({ label, note }) => entry(`${label} — ${note}`)),
  );
}
