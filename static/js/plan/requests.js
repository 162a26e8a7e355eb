// Sending files and small commands without leaving the page.

const FAILURES = { 401: "login", 403: "login", 404: "gone", 413: "large" };

// The server's answer, or {error} with words from `texts` (templates/measurements/plan/failures.html).
export async function post(url, fields, token, texts) {
  const body = new FormData();
  for (const [name, value] of Object.entries(fields)) body.append(name, value);
  const keepalive = Object.values(fields).every((value) => typeof value === "string");
  try {
    const response = await fetch(url, { method: "POST", body, keepalive, headers: { Accept: "application/json", "X-CSRFToken": token } });
    if (response.status === 503) return { error: (await response.json()).detail };
    return response.ok || response.status === 409 ? await response.json() : { error: texts[FAILURES[response.status] ?? "failed"] };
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
