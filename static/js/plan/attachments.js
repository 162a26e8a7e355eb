// The attachments panel: hands files to the device to send, and saves each caption and tick as it changes.

import { csrfToken, tell } from "../device/context.js";
import { isLeaving } from "../device/leaving.js";
import { photoItem } from "../device/photo-item.js";
import { addPhoto, dropPhoto, hasUnstored, sendPhotos, waitingPhotos } from "../device/photos.js";
import { post, watchFiles } from "./requests.js";

const panel = document.getElementById("attachments");
const texts = panel.dataset;
const input = panel.querySelector("[type=file]");
const unsaved = new Set();
const RETRY_MS = 3000;
let uploads = 0;
let storing = 0;
let waiting = [];
let refusals = [];
let timer = null;
let queue = Promise.resolve();

const send = (url, fields = {}) => (queue = queue.then(() => post(url, fields, csrfToken(), texts)));
const valueOf = (control) => (control.type === "checkbox" ? String(Number(control.checked)) : control.value);

function say(error) {
  const errors = [...refusals, error, !uploads && hasUnstored() && texts.unstored].filter(Boolean);
  const textContent = errors.join("\n") || (uploads ? texts.sending : waiting.length ? "" : texts.saved);
  Object.assign(panel.querySelector(".plan-message"), { textContent }).classList.toggle("failed", errors.length > 0);
}

async function showWaiting() {
  waiting = await waitingPhotos(texts.store);
  panel.querySelector("[data-waiting]").replaceChildren(...waiting.map(photoItem));
}

async function upload(files) {
  refusals = [];
  uploads++;
  say();
  const names = [];
  storing++;
  for (const file of files) names.push(await addPhoto(texts.store, texts.url, file));
  storing--;
  await showWaiting();
  const failure = await sendPhotos();
  // A file that is refused while the engineer looks on need not wait on the device.
  for (const { name, refusal } of await waitingPhotos(texts.store)) {
    if (!refusal || !names.includes(name)) continue;
    refusals.push(refusal);
    await dropPhoto(name);
  }
  await showWaiting();
  uploads--;
  say(failure !== texts.failed && failure);
}

async function arrived({ detail: { url, html } }) {
  if (url === texts.url) {
    const item = document.createRange().createContextualFragment(html).firstElementChild;
    if (!panel.querySelector(`[data-change="${item.dataset.change}"]`)) panel.querySelector("ul").append(item);
    tell("refresh");
  }
  await showWaiting();
  if (url === texts.url) say();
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
  const isBusy = () => uploads || waiting.length || unsaved.size;
  if (!event.target.dataset.needsSaved || !isBusy()) return;
  event.preventDefault();
  event.stopPropagation();
  await save();
  await showWaiting();
  if (isBusy()) panel.scrollIntoView({ block: "center" });
  else event.target.requestSubmit(event.submitter);
}

document.addEventListener("device:photos", arrived);
showWaiting();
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
  addEventListener("beforeunload", (event) => !isLeaving() && (storing || hasUnstored() || unsaved.size) && event.preventDefault());
}
