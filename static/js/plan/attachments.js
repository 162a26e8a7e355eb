// The attachments panel: uploads one file at a time, and saves each caption and tick as it changes.

import { post, watchFiles } from "./requests.js";

const panel = document.getElementById("attachments");
const texts = panel.dataset;
const input = panel.querySelector("[type=file]");
const unsaved = new Set();
const RETRY_MS = 3000;
let uploads = 0;
let refusals = [];
let timer = null;
let queue = Promise.resolve();

// The cookie is newer than the page after a fresh log-in.
const token = () => document.cookie.match(/(?:^|; )(?:__Host-)?csrftoken=([^;]+)/)?.[1] ?? texts.token;
const send = (url, fields = {}) => (queue = queue.then(() => post(url, fields, token(), texts)));
const valueOf = (control) => (control.type === "checkbox" ? String(Number(control.checked)) : control.value);

function say(error) {
  const errors = [...refusals, error].filter(Boolean);
  const textContent = errors.join("\n") || (uploads ? texts.sending : texts.saved);
  Object.assign(panel.querySelector(".plan-message"), { textContent }).classList.toggle("failed", errors.length > 0);
}

async function upload(files) {
  refusals = [];
  uploads += files.length;
  say();
  for (const file of files) {
    const { html, error } = await send(texts.url, { file });
    if (error) refusals.push(error.includes(file.name) ? error : `${file.name}: ${error}`);
    else panel.querySelector("ul").insertAdjacentHTML("beforeend", html);
    uploads--;
    say();
  }
}

async function save() {
  clearTimeout(timer);
  let failure;
  for (const control of [...unsaved]) {
    const value = valueOf(control);
    const { error } = control.isConnected ? await send(control.closest("li").dataset.change, { [control.name]: value }) : {};
    if (!error && value === valueOf(control)) unsaved.delete(control);
    control.classList.toggle("is-invalid", Boolean(error));
    failure ??= error;
    say(failure);
  }
  if (failure === texts.failed || failure === texts.login) timer = setTimeout(save, RETRY_MS);
}

async function remove(button) {
  const { error } = await send(button.dataset.delete);
  if (!error) button.closest("li").remove();
  say(error);
}

// A protocol is submitted with the files and captions on the screen, so a form waits for them.
async function holdForm(event) {
  if (!uploads && !unsaved.size) return;
  event.preventDefault();
  event.stopPropagation();
  await save();
  if (uploads || unsaved.size) panel.scrollIntoView({ block: "center" });
  else event.target.requestSubmit(event.submitter);
}

if (input) {
  watchFiles(panel, input, upload);
  panel.addEventListener("input", ({ target }) => {
    if (!target.name) return;
    unsaved.add(target);
    clearTimeout(timer);
    timer = setTimeout(save, 600);
  });
  panel.addEventListener("change", ({ target }) => target.name && save());
  panel.addEventListener("click", ({ target }) => {
    if (target.matches("[data-choose]")) input.click();
    if (target.dataset.delete && confirm(texts.question)) remove(target);
  });
  document.addEventListener("submit", holdForm, { capture: true });
  addEventListener("beforeunload", (event) => (uploads || unsaved.size) && event.preventDefault());
}
