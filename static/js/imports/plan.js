// Where the ticked files will go, and the one button that enters them all.

import { fieldsOf, noteChange, redraw } from "./choices.js";
import { command, panel, part, send, tell, texts } from "./panel.js";

const area = part("plan");
const url = `${texts.url}plan/`;
const fresh = () => ({ choices: {}, answers: {} });
let state = fresh();
let recordings = "";
let request = 0;
let drawing = Promise.resolve();

// With null, files are still being read: the plan stays in view, but cannot be entered.
export function show(ids) {
  area.inert = !ids;
  if (!ids) return;
  recordings = ids.join(" ");
  drawing = draw();
}

async function draw() {
  const mine = ++request;
  const answer = recordings ? await send(url, { recordings, ...fieldsOf(state) }) : {};
  if (mine !== request) return;
  if (answer.error) tell(answer);
  area.hidden = !answer.html;
  redraw(area, answer.html ?? "");
}

area.addEventListener("change", ({ target }) => {
  if (noteChange(state, target)) drawing = draw();
});

area.addEventListener("click", async ({ target }) => {
  if (!target.dataset.enter) return;
  await drawing;
  const seen = area.querySelector("[data-enter]")?.dataset.enter;
  const answer = await command(url, { recordings, ...fieldsOf(state), seen });
  if (!answer.said) return;
  state = fresh();
  recordings = "";
  drawing = draw();
  panel.dispatchEvent(new Event("imports:entered"));
});
