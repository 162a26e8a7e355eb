// Sending files and small commands without leaving the page.

const FAILURES = { 401: "login", 403: "login", 404: "gone", 413: "large" };

// The server's answer, or {error} with words from `texts` (templates/measurements/plan/failures.html), and its `status`.
// With a `member`, the server takes it from nobody else.
export async function post(url, fields, token, texts, { member, timeoutMs } = {}) {
  const body = new FormData();
  for (const [name, value] of Object.entries(fields)) body.append(name, value);
  const keepalive = Object.values(fields).every((value) => typeof value === "string");
  try {
    const headers = { Accept: "application/json", "X-CSRFToken": token, ...(member && { "X-Member": member }) };
    const response = await fetch(url, { method: "POST", body, keepalive, headers, signal: timeoutMs && AbortSignal.timeout(timeoutMs) });
    const { ok, status } = response;
    if (status === 503) return { status, error: (await response.json()).detail };
    return ok || status === 409 ? { status, ...(await response.json()) } : { status, error: texts[FAILURES[status] ?? "failed"] };
  } catch {
    return { error: texts.failed };
  }
}

// Gives `take` the files chosen in `input` or dropped on `area`.
export function watchFiles(area, input, take) {
  input.addEventListener("change", () => {
    const files = [...input.files];
    input.value = "";
    if (files.length) take(files);
  });
  for (const type of ["dragover", "dragleave", "drop"]) {
    area.addEventListener(type, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      area.classList.toggle("dropping", type === "dragover");
      if (type === "drop" && event.dataTransfer.files.length) take([...event.dataTransfer.files]);
    });
  }
}
