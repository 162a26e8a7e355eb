// The page "On this device": the kept sessions, and everything unsent, which can be read and saved from here.

import { addressOf, eraseCells, readCell, storedNames, unsentSheets } from "./cells.js";
import { make, member, since, tell } from "./context.js";
import { mine } from "./outbox.js";
import { photoItem } from "./photo-item.js";
import { waitingPhotos } from "./photos.js";

const page = document.getElementById("device-page");
const texts = page.dataset;
const part = (name) => page.querySelector(`[data-part=${name}]`);
let shown = "";

// What the kept page calls its cells, by key and in its order. It does not know the rows added since.
async function labelsOf(sheet) {
  const copy = await globalThis.caches?.match(addressOf(sheet)).catch(() => null);
  const kept = new DOMParser().parseFromString((await copy?.text()) ?? "", "text/html");
  const labelOf = (control) => control.getAttribute("aria-label") ?? control.labels?.[0]?.textContent.trim();
  const buttons = [...kept.querySelectorAll("[data-clears]")].map((button) => [button.dataset.clears, button.textContent]);
  return new Map([...buttons, ...[...kept.querySelectorAll("[data-key]")].map((control) => [control.dataset.key, labelOf(control)])]);
}

async function sheetItem(sheet, copies) {
  const href = addressOf(sheet);
  const copy = copies.find(({ url }) => url === href);
  const labels = await labelsOf(sheet);
  const unsent = new Set(storedNames(sheet).sort().map((name) => name.slice(sheet.length)));
  const keys = new Set([...labels.keys(), ...unsent].filter((key) => unsent.has(key)));
  const cells = [...keys].map((key) => `${labels.get(key) || key} = ${readCell(sheet + key)?.text}`.replace(/ = $/, ""));
  const discard = () => confirm(texts.question) && eraseCells(sheet).then(draw);
  const item = make("li", { className: "mb-3" });
  item.append(
    make("a", { href, textContent: copy ? `${copy.title} · ${copy.about}` : href }),
    make("div", { className: "typed small", textContent: cells.join("\n") }),
    make("button", { type: "button", className: "btn btn-sm btn-outline-danger", textContent: texts.discard, onclick: discard }),
  );
  return item;
}

function copyItem({ url, title, about }) {
  const item = make("a", { className: "list-group-item list-group-item-action text-break", href: url });
  item.append(make("b", { textContent: title }), make("div", { className: "small", textContent: about }));
  return item;
}

async function draw() {
  const copies = ((await tell("list")) ?? []).filter(({ title }) => title).sort((a, b) => a.locked - b.locked || b.order - a.order);
  const [sheets, photos] = [await unsentSheets(mine), await waitingPhotos(mine)];
  const state = JSON.stringify([copies, storedNames(mine), photos]);
  if (state === shown) return;
  shown = state;
  const items = await Promise.all(sheets.map((sheet) => sheetItem(sheet, copies)));
  if (state !== shown) return;
  part("copies").replaceChildren(...copies.map(copyItem));
  part("none").hidden = copies.length > 0;
  part("sheets").replaceChildren(...items);
  part("photos").replaceChildren(...photos.map(photoItem));
  part("unsent").hidden = !sheets.length && !photos.length;
}

part("offline").hidden = !since;
if (member) {
  part("insecure").hidden = "serviceWorker" in navigator;
  for (const type of ["device:tried", "device:photos"]) document.addEventListener(type, draw);
  draw();
}
