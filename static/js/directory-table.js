// The editable tables of points, limits and adjustments: new rows, Enter and arrows, and pasting from a spreadsheet.

const cellsOf = (row) => [...row.querySelectorAll("input:not([type=hidden], [name$='-DELETE']), select")];

function enhance(table) {
  const counter = (name) => table.querySelector(`[name="${table.dataset.table}-${name}"]`);
  const limit = Number(counter("MAX_NUM_FORMS").value);
  const button = table.querySelector("[data-add]");
  const status = table.querySelector("[role=status]");
  const rows = () => [...table.querySelectorAll("tbody [data-row]")];

  function addRow() {
    const count = rows().length;
    if (count >= limit) return undefined;
    const markup = table.querySelector("template").innerHTML.replaceAll("__prefix__", count);
    table.querySelector("tbody").insertAdjacentHTML("beforeend", markup);
    counter("TOTAL_FORMS").value = count + 1;
    button.disabled = count + 1 >= limit;
    return rows().at(-1);
  }

  // Only once something is typed, so that a row left empty stays empty and is ignored.
  function carry(row) {
    const above = rows()[rows().indexOf(row) - 1];
    const selector = `[name$="-${table.dataset.carried}"]`;
    const cell = table.dataset.carried && row.querySelector(selector);
    if (above && cell && !cell.value && cell !== document.activeElement) cell.value = above.querySelector(selector).value;
  }

  function fill(cell, text) {
    if (cell.type === "checkbox") cell.checked = /^(1|\+|да|yes|true|истина)$/i.test(text);
    else if (cell.options) {
      const names = (option) => [option.value, option.text.toLowerCase()];
      cell.value = [...cell.options].find((option) => names(option).includes(text.toLowerCase()))?.value ?? "";
    } else cell.value = text;
  }

  function placeOf(cell) {
    const row = cell.closest("[data-row]");
    return row ? [rows().indexOf(row), cellsOf(row).indexOf(cell)] : [-1, -1];
  }

  button.disabled = rows().length >= limit;
  button.addEventListener("click", () => cellsOf(addRow())[0].focus());
  table.addEventListener("input", (event) => event.target.value && carry(event.target.closest("[data-row]")));

  table.addEventListener("keydown", (event) => {
    const [line, column] = placeOf(event.target);
    const step = event.key === "Enter" ? 1 : !event.target.options && { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (column < 0 || !step) return;
    event.preventDefault();
    const next = rows()[line + step];
    if (next) cellsOf(next)[column].focus();
    else if (event.key === "Enter" && addRow()) cellsOf(rows().at(-1))[0].focus();
  });

  table.addEventListener("paste", (event) => {
    const [line, column] = placeOf(event.target);
    const text = event.clipboardData.getData("text").replace(/[\r\n]+$/, "");
    if (column < 0 || !/[\t\n]/.test(text)) return;
    event.preventDefault();
    const block = text.split(/\r?\n/).map((part) => part.split("\t"));
    const width = cellsOf(rows()[line]).length - column;
    const fits = line + block.length <= limit && block.every((values) => values.length <= width);
    status.textContent = fits ? "" : table.dataset.overflow;
    if (!fits) return;
    block.forEach((values, down) => {
      const row = rows()[line + down] ?? addRow();
      values.forEach((value, across) => fill(cellsOf(row)[column + across], value.trim()));
      if (values.some((value) => value.trim())) carry(row);
    });
  });
}

document.querySelectorAll("[data-table]").forEach(enhance);
