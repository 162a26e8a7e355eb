// Logging out clears the device, with a network or without. A tab of someone who has left does not stay open.

import { eraseCells, unsentSheets } from "./cells.js";
import { atMost, csrfToken, member, since, tell, texts } from "./context.js";
import { mine, sendAll } from "./outbox.js";
import { erasePhotos, waitingPhotos } from "./photos.js";

const tabs = new BroadcastChannel("noiselab");
const LAST_TRY_MS = 4000;
let leaving = false;
export const isLeaving = () => leaving;
export const isLogOut = (form) => form.getAttribute("action") === texts.logoutUrl;

function leave(url) {
  leaving = true;
  document.body.hidden = true;
  location.replace(url);
}

async function logOut(form) {
  // An open sheet adds its own last save, and says if it holds typing that could not be stored.
  const detail = { saves: [], hasUnsent: () => false };
  document.dispatchEvent(new CustomEvent("device:leaving", { detail }));
  await atMost(LAST_TRY_MS, Promise.allSettled([sendAll(), ...detail.saves]));
  const hasUnsent = detail.hasUnsent() || (await unsentSheets(mine)).length || (await waitingPhotos(mine)).length;
  if (hasUnsent && !confirm(texts.unsent)) return;
  leaving = true;
  // A script cannot delete the log-in's cookie. The server ends the log-in when it next sees this one.
  document.cookie = "logged_out=1; path=/; max-age=31536000; samesite=lax";
  await Promise.allSettled([eraseCells(mine), erasePhotos(mine), atMost(LAST_TRY_MS, tell("forget"))]);
  await globalThis.caches?.delete("noiselab-own").catch(() => {});
  // Only now: with no network, a tab that left sooner would be given one of the member's copies.
  tabs.postMessage({ left: member });
  const request = { method: "POST", redirect: "manual", headers: { "X-CSRFToken": csrfToken() } };
  await atMost(LAST_TRY_MS, fetch(form.action, request).catch(() => {}));
  await eraseCells(mine);
  leave(texts.loginUrl);
}

document.addEventListener("submit", (event) => {
  if (!isLogOut(event.target)) return;
  event.preventDefault();
  logOut(event.target);
});

tabs.onmessage = ({ data }) => {
  if (member && data.left === member) leave(texts.loginUrl);
  else if (member && data.entered && data.entered !== member) leave("/");
};
if (member && !since) tabs.postMessage({ entered: member });
