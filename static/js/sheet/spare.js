// With no connection, a new point or another kind of noise gets its cells from templates that the server sent ahead,
// until the server draws them itself.

import { controlOf, root } from "./dom.js";

let forms = [];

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

export async function loadForms() {
  const url = JSON.parse(document.getElementById("device-copy")?.textContent ?? "{}").forms;
  const kept = !forms.length && url && (await globalThis.caches?.match(url).catch(() => null));
  if (kept) ({ forms } = await kept.json());
}

const fits = (choices, store) => choices.every(([key, answer, usual]) => (store.get(key) || usual) === answer);
const hasItsForm = (store) => fits(JSON.parse(root.querySelector("[data-choices]")?.dataset.choices ?? "[]"), store);

// The panel that comes in has no digest and no points: the server will draw it anew, and all points are spares now.
function reshape(store) {
  const form = !hasItsForm(store) && forms.find(({ choices }) => fits(choices, store));
  if (!form) return false;
  const panel = document.getElementById("s-readings");
  for (const other of root.querySelectorAll(":scope > [data-readings]")) if (other !== panel) other.remove();
  panel.replaceChildren(panel.firstElementChild);
  panel.insertAdjacentHTML("beforeend", form.html);
  delete panel.dataset.digest;
  return true;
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
  const focused = document.activeElement.dataset.key;
  let hasChanged = reshape(store);
  if (hasChanged && focused) controlOf(focused)?.focus({ preventScroll: true });
  const shown = new Map([...root.querySelectorAll("[data-spare-of]")].map((section) => [section.dataset.spareOf, section]));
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
