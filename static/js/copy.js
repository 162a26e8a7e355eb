// A button with data-copy puts the text of the field or element with that id on the clipboard.

document.addEventListener("click", async (event) => {
  const button = event.target.closest("[data-copy]");
  if (!button) return;
  const field = document.getElementById(button.dataset.copy);
  if (field.select) field.select();
  else getSelection().selectAllChildren(field);
  try {
    await navigator.clipboard.writeText(field.value ?? field.textContent);
  } catch {
    // A page served over plain HTTP has no Clipboard API.
    if (!document.execCommand("copy")) return;
  }
  button.textContent = button.dataset.done;
});
