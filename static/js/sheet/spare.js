// A point added with no connection gets its cells from a template that the server sent ahead, until the server
// draws the point itself.

import { root } from "./dom.js";

const numbersIn = (keys) => [...new Set(keys.flatMap((key) => key.match(/^p(\d+)[:.]/)?.[1] ?? []))].map(Number).sort((a, b) => a - b);
const escaped = (text) => text.replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);

// The cells that add a point after the last one.
export function nextPoint(store) {
  const numbers = numbersIn(store.keys());
  const taken = numbers.map((number) => store.get(`p${number}:name`).trim() || String(number));
  const number = (numbers.at(-1) ?? 0) + 1;
  let name = number;
  while (taken.includes(String(name))) name++;
  return { [`p${number}:name`]: String(name) };
}

function* wanted(store) {
  for (const template of root.querySelectorAll("template[data-spare]")) {
    const { spare, drawn, html } = template.dataset;
    if (spare) {
      if (store.get(spare)) yield [spare, html];
      continue;
    }
    for (const number of numbersIn(store.keys()).filter((other) => !drawn.split(" ").includes(`p${other}`))) {
      const name = escaped(store.get(`p${number}:name`).trim() || String(number));
      yield [`p${number}`, html.replaceAll("__p__", number).replaceAll("__name__", () => name)];
    }
  }
}

// Returns whether the page has changed.
export function showSpares(store) {
  const shown = new Map([...root.querySelectorAll("[data-spare-of]")].map((section) => [section.dataset.spareOf, section]));
  let hasChanged = false;
  for (const [id, html] of wanted(store)) {
    const old = shown.get(id);
    shown.delete(id);
    if (old?.drawnFrom === html) continue;
    const section = Object.assign(document.createElement("section"), { id: `s-spare-${id}`, className: "panel", innerHTML: html, drawnFrom: html });
    Object.assign(section.dataset, { section: `spare-${id}`, spareOf: id, readings: "" });
    for (const part of section.querySelectorAll("[data-live], [data-action], [data-fold], details")) part.remove();
    if (old) old.replaceWith(section);
    else [...root.querySelectorAll(":scope > [data-readings]")].at(-1).after(section);
    hasChanged = true;
  }
  for (const section of shown.values()) section.remove();
  return hasChanged || shown.size > 0;
}
