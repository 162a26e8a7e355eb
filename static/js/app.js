// Behaviour that every page has: menus that close, and questions before a form that cannot be undone.

document.addEventListener("click", (event) => {
  for (const menu of document.querySelectorAll("details.menu[open]")) {
    if (!menu.contains(event.target)) menu.open = false;
  }
  const toggle = event.target.closest(".menu-toggle");
  if (toggle) toggle.ariaExpanded = String(toggle.ariaExpanded !== "true");
});

document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm ?? event.target.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});
