// One exchange with the server about a sheet.

import { csrfToken, member } from "../device/context.js";

const TIMEOUT_MS = 20000;

// The status is 0 where no answer came.
export async function sync(url, body) {
  try {
    const response = await fetch(url, {
      method: "POST",
      headers: { Accept: "application/json", "Content-Type": "application/json", "X-CSRFToken": csrfToken(), "X-Member": member },
      body: JSON.stringify(body, (_, value) => value?.toWellFormed?.() ?? value),
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    const { ok, status } = response;
    return { ok, status, answer: ok || [409, 503].includes(status) ? await response.json() : null };
  } catch {
    return { ok: false, status: 0, answer: null };
  }
}
