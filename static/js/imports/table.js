// A file's table, with the role of each row and column.

import { redraw, watchRoles } from "./choices.js";
import { get, panel, part, recordingUrl, send, tell } from "./panel.js";

let tables = {};
let current = null; // {id, digest}
const asked = new Set(); // A question opens its table once.

export function open(id) {
  current = id ? { id: String(id) } : null;
  return draw();
}

export function update(latest) {
  tables = latest;
  const asking = Object.keys(tables).find((id) => tables[id].asks && !asked.has(id));
  if (!asking || tables[current?.id]?.asks) return draw();
  asked.add(asking);
  return open(asking);
}

async function draw() {
  const [opened, table] = [current, tables[current?.id]];
  part("table").hidden = !table;
  if (!table || opened.digest === table.digest) return;
  opened.digest = table.digest;
  const answer = await get(recordingUrl(opened.id, "table"));
  if (opened !== current || opened.digest !== table.digest) return;
  if (answer.error) return tell(answer);
  part("table-name").textContent = table.name;
  redraw(part("outline"), answer.html);
}

watchRoles(part("outline"), async (key, role) => {
  tell(await send(recordingUrl(current.id, "table"), { key, role, remember: part("remember").checked ? "on" : "" }));
  panel.dispatchEvent(new CustomEvent("imports:changed", { detail: { reread: true } }));
});
