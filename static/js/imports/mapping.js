// The dialog that asks what a table's columns mean.

import { get, panel, part, recordingUrl, send, tell } from "./panel.js";

export async function askMapping(id) {
  const [dialog, url] = [part("mapping"), recordingUrl(id, "mapping")];
  const answer = await get(url);
  if (answer.error) return tell(answer);
  dialog.innerHTML = answer.html;
  dialog.querySelector("form").addEventListener("submit", async (event) => {
    if (!event.submitter.name) return;
    event.preventDefault();
    const { error } = await send(url, Object.fromEntries(new FormData(event.target, event.submitter)));
    if (error) return dialog.querySelector("[role=alert]").replaceChildren(error);
    dialog.close();
    panel.dispatchEvent(new Event("imports:changed"));
  });
  dialog.showModal();
}
