// On every page: starts the service worker, keeps the copies fresh, and sends what is unsent.

import { csrfToken, member, since, tell, texts } from "./context.js";
import { isLeaving } from "./leaving.js";
import { sendAll } from "./outbox.js";

const RETRY_MS = 3000;
const REFRESH_MS = 300000;
let isSending = false;

async function send() {
  if (isSending || isLeaving()) return;
  isSending = true;
  try {
    document.getElementById("device-unsent").hidden = !(await sendAll());
    document.dispatchEvent(new Event("device:tried"));
  } finally {
    isSending = false;
  }
}

if (since) {
  for (const notice of document.querySelectorAll("[data-notice]")) notice.remove();
  // Each log-in changes the token.
  for (const input of document.querySelectorAll("[name=csrfmiddlewaretoken]")) input.value = csrfToken();
} else tell("member", { member });

if (texts.worker) {
  const refresh = () => tell("refresh");
  navigator.serviceWorker?.register(texts.worker).then(refresh, refresh);
  addEventListener("online", () => (send(), refresh()));
  document.addEventListener("visibilitychange", () => document.hidden || refresh());
  setInterval(refresh, REFRESH_MS);
  setInterval(send, RETRY_MS);
  // By then an open sheet has taken its lock.
  addEventListener("load", send);
}
