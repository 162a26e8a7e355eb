// A button with data-copy puts the text of the field with that id on the clipboard.

document.addEventListener("click", async (event) => {
  const button = event.target.closest("[data-copy]");
  if (!button) return;
  const field = document.getElementById(button.dataset.copy);
  field.select();
  try {
    await navigator.clipboard.writeText(field.value);
  } catch {
    // A page served over plain HTTP has no Clipboard API.
    if (!document.execCommand("copy")) return;
  }
  button.textContent = button.dataset.done;
});
