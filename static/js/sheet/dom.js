// Putting values and the server's redrawn parts into the page.

export const root = document.getElementById("sheet");
export const controlOf = (key) => root.querySelector(`[data-key="${CSS.escape(key)}"]`);
export const readControl = (control) => (control.type === "checkbox" ? (control.checked ? "1" : "0") : control.value);

export function showValue(control, text) {
  const shown = text || control.dataset.default || "";
  if (control.type === "checkbox") control.checked = shown === "1";
  else if (control.tagName === "SELECT") control.value = shown;
  else if (control.value !== text && (text || control.value.trim())) control.value = text;
}

export function addRow(group) {
  const template = group.querySelector(":scope > template");
  if (!template || group.rows.length >= Number(group.dataset.maximum)) return false;
  template.insertAdjacentHTML("beforebegin", template.innerHTML.replaceAll("__n__", group.rows.length + 1));
  group.dispatchEvent(new Event("sheet:grown", { bubbles: true }));
  return true;
}

// Every growing group shows all its filled rows and one more.
export function growGroups(keys) {
  const last = new Map();
  for (const key of keys) {
    const [, prefix, number] = key.match(/^(.*?)(\d+):/) ?? [];
    if (prefix) last.set(prefix, Math.max(last.get(prefix) ?? 0, Number(number)));
  }
  for (const group of root.querySelectorAll("tbody[data-prefix]")) {
    while (group.rows.length <= (last.get(group.dataset.prefix) ?? 0) && addRow(group));
  }
}

export function digests() {
  const known = {};
  for (const part of document.querySelectorAll("[data-digest]")) {
    known[part.dataset.live ? `live:${part.dataset.live}` : `section:${part.dataset.section}`] = part.dataset.digest;
  }
  return known;
}

export function redraw({ order, sections, lives }, refill) {
  const focused = document.activeElement;
  const top = focused.dataset.key && focused.getBoundingClientRect().top;
  const range = [focused.selectionStart, focused.selectionEnd];
  const present = new Map([...root.children].map((section) => [section.dataset.section, section]));
  for (const [id, section] of present) {
    if (!order.includes(id) || id in sections) section.remove();
  }
  let previous = null;
  for (const id of order) {
    if (id in sections) {
      if (previous) previous.insertAdjacentHTML("afterend", sections[id]);
      else root.insertAdjacentHTML("afterbegin", sections[id]);
    }
    previous = root.querySelector(`[data-section="${CSS.escape(id)}"]`);
  }
  for (const [id, { digest, html }] of Object.entries(lives)) {
    const part = document.querySelector(`[data-live="${CSS.escape(id)}"]`);
    if (part) Object.assign(part, { innerHTML: html }).dataset.digest = digest;
  }
  refill(Object.keys(sections).length > 0);
  // Before the focus returns, since a cell that is out of sight cannot take it.
  root.dispatchEvent(new Event("sheet:redrawn"));

  const control = focused.dataset.key && controlOf(focused.dataset.key);
  if (!control) return;
  if (control !== focused) {
    control.focus({ preventScroll: true });
    if (typeof range[0] === "number") control.setSelectionRange(...range);
  }
  // The cell being typed in stays where it is on the screen, whatever grew above it.
  window.scrollBy({ top: control.getBoundingClientRect().top - top, behavior: "instant" });
}

export function markErrors(errors) {
  for (const control of root.querySelectorAll("[aria-invalid]")) control.removeAttribute("aria-invalid");
  for (const key of Object.keys(errors)) controlOf(key)?.setAttribute("aria-invalid", "true");
}

// Each mark is [kind, title, keys].
export function markSources(marks) {
  const wanted = new Map(marks.flatMap(([kind, title, keys]) => keys.map((key) => [key, { kind, title }])));
  for (const control of root.querySelectorAll(wanted.size ? "[data-key]" : "[data-mark]")) {
    const mark = wanted.get(control.dataset.key);
    if (mark && (control.title !== mark.title || control.dataset.mark !== mark.kind)) {
      control.dataset.mark = mark.kind;
      control.title = mark.title;
    } else if (!mark && control.dataset.mark) {
      delete control.dataset.mark;
      control.removeAttribute("title");
    }
  }
}
