// The panel's elements, its requests and its messages.

import { post } from "../plan/requests.js";
import * as sheet from "../sheet/sheet.js";

export const panel = document.getElementById("imports");
export const texts = panel.dataset;
export const part = (name) => document.getElementById(`imports-${name}`);
export const recordingUrl = (id, action) => `${texts.recordingUrl.replace(/0\/$/, `${id}/`)}${action}/`;
export const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
export const send = (url, fields = {}) => post(url, fields, sheet.csrfToken(), texts);

export async function get(url, query = {}) {
  try {
    const response = await fetch(`${url}?${new URLSearchParams(query)}`, { headers: { Accept: "application/json" } });
    if (response.ok) return await response.json();
    return { error: texts[{ 401: "login", 403: "login", 404: "gone" }[response.status] ?? "failed"] };
  } catch {
    return { error: texts.failed };
  }
}

export function tell({ error, said = [], links = [] }) {
  const box = make("div", { className: `alert alert-${error ? "danger" : "success"}` });
  const lines = error ? [error] : said;
  box.append(...lines.map((line) => make("div", { textContent: line })));
  box.append(...links.map(([textContent, href]) => make("a", { className: "btn btn-sm btn-outline-primary mt-1 me-1", href, textContent: `${textContent} →` })));
  addTabs(links);
  part("said").replaceChildren(...(lines.length ? [box] : []));
  if (error) box.scrollIntoView({ block: "nearest" });
}

// A session made just now gets its tab without a reload.
function addTabs(links) {
  const tabs = document.getElementById("session-tabs");
  for (const [textContent, href] of links) {
    if (tabs && !tabs.querySelector(`[href="${href}"]`)) tabs.append(make("a", { className: "btn btn-sm text-break btn-outline-primary", href, textContent }));
  }
}

// The server acts on what is saved, so typing is saved first, and the sheet then picks up what has changed.
export async function command(url, fields) {
  if (panel.ariaBusy) return {};
  panel.ariaBusy = "true";
  try {
    if (!sheet.isSaved()) await sheet.save();
    const answer = sheet.isSaved() ? await send(url, fields) : { error: texts.unsaved };
    await sheet.save();
    tell(answer);
    return answer;
  } finally {
    panel.ariaBusy = null;
    panel.dispatchEvent(new Event("imports:changed"));
  }
}
