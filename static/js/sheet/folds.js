// Workings are folded away. What the engineer has opened stays open when the server draws it anew.

import { root } from "./dom.js";

const opened = new Set();

function show() {
  for (const button of root.querySelectorAll("[data-fold]")) button.ariaExpanded = String(opened.has(button.dataset.fold));
  for (const part of root.querySelectorAll("[data-folds]")) {
    part.toggleAttribute(part.tagName === "DETAILS" ? "open" : "data-open", opened.has(part.dataset.folds));
  }
}

root.addEventListener("click", (event) => {
  const id = event.target.closest("[data-fold]")?.dataset.fold ?? event.target.closest("[data-folds] > summary")?.parentNode.dataset.folds;
  if (!id) return;
  event.preventDefault();
  if (!opened.delete(id)) opened.add(id);
  show();
});
root.addEventListener("sheet:redrawn", show);
