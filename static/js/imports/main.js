// The meter files panel: uploading, following the worker, and filling the sheet.

import { watchFiles } from "../plan/requests.js";
import * as sheet from "../sheet/sheet.js";
import * as bench from "./bench.js";
import { askMapping } from "./mapping.js";
import { command, get, make, panel, part, send, tell, texts } from "./panel.js";
import "./paste.js";
import * as plan from "./plan.js";
import * as table from "./table.js";

const POLL_MS = 700;
const RETRY_MS = 5000;
const ticks = new Map(); // Only those that the engineer has changed.
const shown = {};
let recordings = {};
let hasFiles = Boolean(texts.hasFiles);
let awaited = null; // A single new file opens as soon as it has been read.
let wasBusy = false;
let request = 0;
let timer;

const ticked = () => [...panel.querySelectorAll("[data-tick]:checked")].map((box) => box.dataset.tick);

async function reload() {
  clearTimeout(timer);
  const mine = ++request;
  const answer = await get(texts.url);
  if (mine !== request) return;
  if (answer.error) {
    if (answer.error !== texts.gone) timer = setTimeout(reload, RETRY_MS);
    return;
  }
  recordings = answer.recordings;
  const target = part("target").value;
  const isListOpen = part("readings").querySelector("details")?.open;
  for (const [name, html] of [["files", answer.files], ["readings", answer.readings], ["target", answer.targets]]) {
    if (shown[name] !== html) part(name).innerHTML = shown[name] = html;
  }
  if ([...part("target").options].some((option) => option.value === target)) part("target").value = target;
  if (isListOpen) part("readings").querySelector("details")?.setAttribute("open", "");
  for (const box of panel.querySelectorAll("[data-tick]")) box.checked = ticks.get(box.dataset.tick) ?? box.defaultChecked;
  bench.update(recordings[bench.openId()]);
  table.update(answer.tables);
  // A table that a person keeps opens with its roles, and a meter's log with its chart.
  const ready = recordings[awaited];
  if (answer.tables[awaited] && (answer.tables[awaited].asks || ready?.grouped || ready?.timing === "none")) {
    table.open(awaited);
    awaited = null;
  } else if (ready) open(awaited);
  offerWays();
  if (!sheet.locked) plan.show(answer.busy ? null : ticked());
  if (answer.busy) timer = setTimeout(reload, POLL_MS);
  else if (wasBusy) sheet.save();
  wasBusy = answer.busy;
}

function open(id) {
  awaited = null;
  forgetAnswers();
  bench.open(String(id), recordings[id]);
  part("fill").open = true;
  offerWays();
}

// An answer about one file says nothing of another.
function forgetAnswers() {
  part("weighting").value = "";
  part("unweight").checked = part("fast").checked = false;
  part("ask-weighting").hidden = true;
}

function offerWays() {
  const timing = recordings[bench.openId()]?.timing;
  const isTimed = timing && timing !== "none";
  const ways = {
    stretch: timing,
    parts: isTimed,
    periods: isTimed && timing !== "elapsed",
    rows: timing,
    files: Object.keys(recordings).length > 1 || !timing,
  };
  for (const control of panel.querySelectorAll("[data-way], [data-with-way]")) control.hidden = !ways[control.dataset.way ?? control.dataset.withWay];
  part("fill").hidden = sheet.locked || !Object.keys(recordings).length;
  const offered = [bench.openId(), ...ticked()].map((id) => recordings[id]?.quantities.map(([name]) => name) ?? []);
  part("ask-unweight").hidden = !offered.flat().some((name) => name.startsWith("A:"));
  const fast = ["LAFmax", part("weighting").value === "F" && "LAmax"];
  part("ask-fast").hidden = !offered.some((names) => !names.includes("LASmax") && fast.some((name) => names.includes(name)));
  for (const item of panel.querySelectorAll("[data-recording]")) item.ariaCurrent = item.dataset.recording === bench.openId() ? "true" : null;
}

async function upload(files) {
  const errors = [];
  for (const [index, file] of files.entries()) {
    part("sending").replaceChildren(`${texts.sending} ${index + 1}/${files.length}: ${file.name} `, make("progress"));
    const { id, error } = await send(`${texts.url}upload/`, { file });
    if (error) errors.push(`${file.name}: ${error}`);
    else hasFiles = true;
    awaited = files.length === 1 ? id : null;
    reload();
  }
  part("sending").replaceChildren();
  forgetAnswers();
  tell({ error: errors.join(" ") });
}

async function fill(way) {
  const stretch = way === "files" ? {} : await bench.stretch();
  if (!stretch) return;
  const fields = {
    ...stretch,
    way,
    recordings: way === "files" ? ticked().join(" ") : bench.openId(),
    ...Object.fromEntries(["target", "each", "parts", "weighting"].map((name) => [name, part(name).value])),
    unweight: part("unweight").checked ? "on" : "",
    fast_maximum: part("fast").checked ? "on" : "",
  };
  let answer = await command(`${texts.url}fill/`, fields);
  while (answer.confirm && confirm(answer.confirm)) answer = await command(`${texts.url}fill/`, { ...fields, over: JSON.stringify(answer.over) });
  if (answer.said && way === "files") ticks.clear();
  if (answer.ask) {
    part("ask-weighting").hidden = false;
    part("weighting").focus();
  }
}

panel.addEventListener("click", ({ target }) => {
  const data = target.closest("button")?.dataset ?? {};
  if (data.open) open(data.open);
  if ("table" in data) table.open(data.table);
  if (data.map) askMapping(data.map);
  if (data.way) fill(data.way);
  if (data.cells) sheet.set(JSON.parse(data.cells));
  if (data.post && (!data.ask || confirm(data.ask))) command(data.post);
});
panel.addEventListener("change", ({ target }) => {
  if (target === part("weighting")) offerWays();
  if (!target.dataset.tick) return;
  ticks.set(target.dataset.tick, target.checked);
  offerWays();
  plan.show(ticked());
});
panel.addEventListener("imports:entered", () => ticks.clear());
panel.addEventListener("imports:changed", ({ detail }) => {
  // A file that is read again puts its readings out of date, however soon the worker is done.
  wasBusy ||= Boolean(detail?.reread);
  reload();
});
// Typing can add points, edit imported cells or change the date. The panel follows once the typing pauses.
document.addEventListener("sheet:drawn", ({ detail }) => {
  const matters = detail.marks.length || part("readings").children.length || Object.keys(detail.sections).length || ticked().length;
  if (!hasFiles || !matters) return;
  clearTimeout(timer);
  timer = setTimeout(reload, POLL_MS);
});

if (!sheet.locked) watchFiles(panel, part("input"), upload);
if (hasFiles) reload();
