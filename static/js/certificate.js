// A certificate number of the modern form fills in its date as it is typed, and Tab then passes that field by.

document.addEventListener("input", ({ target }) => {
  if (!target.dataset.certificate) return;
  const from = target.form.elements[target.name.replace(/number$/, "valid_from")];
  const [, day, month, year] = target.value.match(new RegExp(target.dataset.certificate)) ?? [];
  if (year) from.value = `${year}-${month}-${day}`;
  else if (from.tabIndex < 0) from.value = "";
  from.tabIndex = year && from.value ? -1 : 0;
});
