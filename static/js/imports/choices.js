// What the panel and the paste dialog share: the engineer's corrections to a plan, and the roles in a table.

// Notes a change made in plan.html. `state` is {choices: {piece: {name: value}}, answers: {name: value}}.
export function noteChange(state, control) {
  const { piece, choice, answer } = control.dataset;
  if (choice) (state.choices[piece] ??= {})[choice] = choice === "count" ? Number(control.value) : control.value;
  if (answer) state.answers[answer] = control.type === "checkbox" && !control.checked ? "" : control.value;
  return Boolean(choice || answer);
}

export const fieldsOf = (state) => ({ ...state.answers, choices: JSON.stringify(state.choices) });

// Calls `give(key, role)` when a row or column of outline.html is given a role.
export function watchRoles(area, give) {
  area.addEventListener("click", ({ target }) => target.matches("button[data-line]") && give(target.dataset.line, target.value));
  area.addEventListener("change", ({ target }) => target.matches("select[data-line]") && give(target.dataset.line, target.value));
}

// Draws anew, and keeps the focus and the scrolling where they were.
export function redraw(area, html) {
  if (area.drawn === html) return;
  const focused = area.contains(document.activeElement) && document.activeElement.id;
  const scrolled = [...area.querySelectorAll(".imports-scroller")].map(({ scrollLeft, scrollTop }) => ({ scrollLeft, scrollTop }));
  area.innerHTML = area.drawn = html;
  for (const [index, scroller] of area.querySelectorAll(".imports-scroller").entries()) Object.assign(scroller, scrolled[index]);
  const question = area.querySelector("tbody th[data-role=unknown]");
  const scroller = question?.closest(".imports-scroller");
  // A question below the fold is brought into view.
  if (scroller && question.offsetTop + question.offsetHeight > scroller.scrollTop + scroller.clientHeight) scroller.scrollTop = question.offsetTop - scroller.clientHeight / 2;
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
}
