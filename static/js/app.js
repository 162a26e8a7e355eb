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

// A link out of a form, to add something that the form lacks, comes back to the form as it was.
document.addEventListener("click", (event) => {
  const link = event.target.closest("a[data-keep-form]");
  if (!link) return;
  const typed = [...new FormData(link.closest("form"))].filter(([name, value]) => value && name !== "csrfmiddlewaretoken");
  link.search = new URLSearchParams({ next: `${location.pathname}?${new URLSearchParams(typed)}` });
});
