// The open recording: its chart, the chosen stretch with its figures, and its exclusions.

import { locked } from "../sheet/sheet.js";
import { Chart } from "./chart.js";
import { command, get, make, part, recordingUrl, tell, texts } from "./panel.js";

let current = null; // {id, recording, chart, span}
let choosing = Promise.resolve();
let request = 0;

export const openId = () => current?.id;

// The chosen stretch once the server has fitted it to whole rows; null while the typed times cannot be read.
export async function stretch() {
  await choosing;
  if (!current?.span) part("first").focus();
  return current?.span ? { start: String(current.span[0]), end: String(current.span[1]) } : null;
}

export function close() {
  current?.chart?.destroy();
  current = null;
  part("bench").hidden = true;
}

export async function open(id, recording) {
  close();
  const opened = (current = { id, recording });
  part("bench").hidden = false;
  part("name").textContent = recording.name;
  part("quantity").replaceChildren(...recording.quantities.map(([value, label]) => new Option(label, value)));
  const load = async ([start, end]) => {
    const answer = await get(recordingUrl(id, "history"), { start, end, quantity: part("quantity").value });
    return answer.error ? tell(answer) : answer;
  };
  choose(recording.span);
  const chart = await Chart.create(part("chart"), recording, load, choose).catch(() => tell({ error: texts.failed }));
  if (current !== opened) return chart?.destroy();
  current.chart = chart;
  chart?.show();
  draw();
}

// Follows the server's latest word on the open recording.
export function update(recording) {
  if (!current) return;
  if (!recording) return close();
  if (recording.log !== current.recording.log) return open(current.id, recording);
  const areSame = JSON.stringify(recording.exclusions) === JSON.stringify(current.recording.exclusions);
  current.recording = recording;
  if (!areSame && current.span) choose(current.span);
  draw();
}

function draw() {
  const { id, recording, chart, span } = current;
  chart?.mark({ readings: recording.readings, exclusions: recording.exclusions, selection: span ? [{ start: span[0], end: span[1] }] : [] });
  part("printed").checked = recording.printed;
  const items = recording.exclusions.map(({ start, end, label }) => {
    const item = make("li");
    item.append(make("span", { className: "imports-about imports-failure", textContent: label }));
    const onclick = () => command(recordingUrl(id, "restore"), { start: String(start), end: String(end) });
    if (!locked) item.append(make("button", { type: "button", className: "btn btn-sm btn-outline-secondary", textContent: texts.restore, onclick }));
    return item;
  });
  const shown = JSON.stringify([id, recording.exclusions]);
  if (part("exclusions").dataset.shown !== shown) part("exclusions").replaceChildren(...items);
  part("exclusions").dataset.shown = shown;
}

// Without a span, the typed times are taken.
function choose(span) {
  const [opened, mine] = [current, ++request];
  current.span = span;
  const fields = { first: part("first").value, last: part("last").value };
  choosing = get(recordingUrl(current.id, "selection"), span ? { start: span[0], end: span[1] } : fields).then((answer) => {
    if (current !== opened || mine !== request) return;
    current.span = answer.span;
    if (answer.error) part("selection").replaceChildren(make("p", { className: "imports-failure", textContent: answer.error }));
    else {
      part("selection").innerHTML = answer.html;
      for (const [name, typed] of Object.entries(fields)) {
        // What is being typed stays.
        if (part(name).value === typed && (span || part(name) !== document.activeElement)) part(name).value = answer[name];
      }
    }
    draw();
  });
}

for (const name of ["first", "last"]) part(name).addEventListener("change", () => choose());
part("quantity").addEventListener("change", () => current.chart?.show());
part("printed").addEventListener("change", ({ target }) => command(recordingUrl(current.id, "printing"), { in_protocol: target.checked ? "1" : "0" }));

part("exclude")?.addEventListener("click", async () => {
  const chosen = await stretch();
  if (!chosen) return;
  const { said } = await command(recordingUrl(current.id, "exclude"), { ...chosen, reason: part("reason").value });
  if (!said) return part("reason").focus({ preventScroll: true });
  part("reason").value = "";
  if (current) choose(current.recording.span);
});

part("bench").addEventListener("click", ({ target }) => {
  const chart = current?.chart;
  const moves = {
    in: () => chart.zoom(0.5),
    out: () => chart.zoom(2),
    left: () => chart.pan(-0.5),
    right: () => chart.pan(0.5),
    selection: () => choosing.then(() => chart.show(current?.span)),
    all: () => {
      chart.show(chart.whole);
      choose(chart.whole);
    },
  };
  if (chart) moves[target.dataset.zoom]?.();
});
