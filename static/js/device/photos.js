// Photos and files on their way to a protocol. Each is stored on the device first, and removed once the server has it.
// "device:photos" is fired on each tab's document at each change, with the server's `html` for a file that has arrived.

import { post } from "../plan/requests.js";
import { askToPersist, csrfToken, member, texts } from "./context.js";
import { change, rows, under } from "./database.js";

const MAX_BYTES = 50 * 2 ** 20; // The server refuses more, and says so.
const TIMEOUT_MS = 300000;
const inMemory = new Map(); // Those that the device had no room for. They last as long as the page.
const refused = new Map(); // name → why. The next page tries again, since a protocol can be taken back to edit.
let order = 0;
let queue = Promise.resolve();

const tabs = new BroadcastChannel(`noiselab/${member}/photos`);
tabs.onmessage = ({ data }) => document.dispatchEvent(new CustomEvent("device:photos", { detail: data }));

function announce(data = {}) {
  tabs.postMessage(data);
  tabs.onmessage({ data });
}

export const hasUnstored = () => inMemory.size > 0;

export async function waitingPhotos(prefix) {
  const all = [...(await rows("photos", prefix)), ...[...inMemory.values()].filter(({ name }) => name.startsWith(prefix))];
  return all.map((photo) => ({ ...photo, refusal: refused.get(photo.name) }));
}

export async function addPhoto(prefix, url, file) {
  const name = `${prefix}${Date.now()}-${String(order++).padStart(4, "0")}-${Math.random().toString(36).slice(2)}`;
  const photo = { name, url, fileName: file.name, content: file };
  inMemory.set(name, photo);
  try {
    if (file.size > MAX_BYTES) return name;
    // A copy, since the camera's own file may be gone by the time that there is a signal.
    const content = new Blob([await file.arrayBuffer()], { type: file.type });
    await change("photos", (table) => table.put({ ...photo, content }));
    inMemory.delete(name);
  } catch {
    // It stays in memory, and the page says so.
  }
  return name;
}

export async function dropPhoto(name, detail) {
  if (!inMemory.delete(name)) await change("photos", (table) => table.delete(name)).catch(() => {});
  announce(detail);
}

export async function erasePhotos(prefix) {
  inMemory.clear();
  await change("photos", (table) => table.delete(under(prefix))).catch(() => {});
}

// Resolves with why the sending stopped, if it did.
export function sendPhotos() {
  const alone = (work) => (navigator.locks ? navigator.locks.request("noiselab/photos", work) : work());
  return (queue = queue.catch(() => {}).then(() => alone(sendAll)));
}

async function sendAll() {
  for (const { name, url, fileName, content, refusal } of await waitingPhotos(`noiselab/${member}/`)) {
    if (refusal) continue;
    // An earlier try may have arrived though its answer did not.
    const fields = { file: new File([content], fileName), once: "1" };
    const { html, error, status } = await post(url, fields, csrfToken(), texts, { member, timeoutMs: TIMEOUT_MS });
    if (!error) await dropPhoto(name, { url, html });
    else if (![404, 409, 413].includes(status)) {
      askToPersist();
      return error;
    } else {
      refused.set(name, error.includes(fileName) ? error : `${fileName}: ${error}`);
      announce();
    }
  }
  return undefined;
}
