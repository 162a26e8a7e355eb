// Sends what is unsent from whichever page is open. A sheet that is open in a tab holds a lock, and sends its own.

import { sync } from "../sheet/request.js";
import { Store } from "../sheet/store.js";
import { addressOf, recover, unsentSheets } from "./cells.js";
import { member, tell } from "./context.js";
import { sendPhotos, waitingPhotos } from "./photos.js";

export const mine = `noiselab/${member}/`;
// Sheets with a conflict or a refusal wait for a person.
const stuck = new Set();

async function sendSheet(sheet) {
  await recover(sheet);
  const store = new Store(sheet, {});
  const changes = store.sending([...store.pending.keys()]);
  if (!changes.length) return;
  const url = addressOf(sheet);
  const { ok, status, answer } = await sync(`${url}sync/`, { version: -1, changes });
  if ([400, 404, 409].includes(status) || answer?.conflicts?.length) stuck.add(sheet);
  if (!ok) return;
  tell("since", { url, state: answer });
  for (const { key, text } of changes) if (!answer.conflicts.some((other) => other.key === key)) store.confirm(key, text);
}

// Resolves with whether anything is left that no open sheet is showing.
export async function sendAll() {
  let isLeft = false;
  // A browser has locks only over HTTPS. Without them a sheet is sent when it is opened.
  for (const sheet of navigator.locks ? await unsentSheets(mine) : []) {
    await navigator.locks.request(sheet, { ifAvailable: true }, async (lock) => {
      if (lock && !stuck.has(sheet)) await sendSheet(sheet);
      isLeft ||= Boolean(lock) && (await unsentSheets(sheet)).length > 0;
    });
  }
  if ((await waitingPhotos(mine)).length) await sendPhotos();
  const shown = document.getElementById("attachments")?.dataset.url;
  return isLeft || (await waitingPhotos(mine)).some(({ url }) => url !== shown);
}
