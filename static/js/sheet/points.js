// A phone shows the readings of one point at a time, each cell under its own label. readings.css does the hiding.

import { root } from "./dom.js";
import { texts } from "./status.js";

const OF_A_POINT = "[data-readings] [data-point]";
const LONG_LABEL = 14;
const phone = matchMedia("(max-width: 600px)");
const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
const list = make("select", { className: "form-select", ariaLabel: texts.pointList, onchange: () => show(list.selectedIndex) });
const step = (by, textContent, ariaLabel) =>
  make("button", { type: "button", className: "btn btn-outline-primary", textContent, ariaLabel, onclick: () => show(current + by) });
const [previous, next] = [step(-1, "‹", texts.previous), step(1, "›", texts.next)];
const switcher = make("div", { id: "point-switcher" });
switcher.append(previous, list, next);
let names = [];
let current = 0;

// Brings a cell's point into sight.
export function reveal(control) {
  const name = control.closest(OF_A_POINT)?.dataset.point;
  if (name && name !== names[current]) show(names.indexOf(name));
}

function show(index) {
  current = Math.max(0, Math.min(index, names.length - 1));
  list.selectedIndex = current;
  [previous.disabled, next.disabled] = [current === 0, current === names.length - 1];
  const isHere = (part) => part.dataset.point === names[current];
  for (const part of root.querySelectorAll(OF_A_POINT)) part.classList.toggle("elsewhere", !isHere(part));
  // A table, or a panel, that holds only other points goes with them.
  for (const holder of root.querySelectorAll("[data-readings]:not(#s-readings), [data-readings] .scroller")) {
    const parts = [...holder.querySelectorAll("[data-point]")];
    holder.classList.toggle("elsewhere", parts.length > 0 && !parts.some(isHere));
  }
}

function label(table) {
  const headings = [...table.tHead.rows[table.tHead.rows.length - 1].cells].map((cell) => cell.dataset.label ?? cell.textContent);
  table.classList.toggle("few", headings.length < 8);
  for (const row of table.rows) {
    let column = 0;
    for (const cell of row.cells) {
      if (cell.tagName === "TD" && cell.colSpan === 1) {
        cell.dataset.label = headings[column] ?? "";
        cell.classList.toggle("long", cell.dataset.label.length > LONG_LABEL);
      }
      column += cell.colSpan;
    }
  }
}

function update() {
  const shown = names[current];
  names = [...new Set([...root.querySelectorAll(OF_A_POINT)].map((part) => part.dataset.point))];
  if (names.join() !== [...list.options].map((option) => option.text).join()) list.replaceChildren(...names.map((name) => new Option(name)));
  if (!switcher.isConnected) root.querySelector("#s-readings > h2")?.after(switcher);
  switcher.hidden = !names.length;
  show(names.includes(shown) ? names.indexOf(shown) : current);
  if (phone.matches) root.querySelectorAll("[data-readings] table.grid").forEach(label);
}

update();
phone.addEventListener("change", update);
root.addEventListener("sheet:redrawn", update);
root.addEventListener("sheet:grown", ({ target }) => phone.matches && label(target.closest("table")));
root.addEventListener("focusin", ({ target }) => reveal(target));
