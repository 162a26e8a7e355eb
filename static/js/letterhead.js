// Redraws the sample, and names each field's fault, as the form changes.

const form = document.querySelector("#letterhead");
const sample = document.querySelector("#sample");
const failed = document.querySelector("#preview-failed");
// These print at the sample's foot, which a window of ordinary height does not show with its head.
const AT_FOOT = ["form_code", "statements", "author_signs", "signature_lines"];
let timer;
let asking;

function draw(page) {
  const shown = sample.contentDocument;
  if (!shown?.querySelector("main")) sample.srcdoc = page;
  else shown.body.replaceWith(new DOMParser().parseFromString(page, "text/html").body);
}

function showEdited() {
  const root = sample.contentDocument?.documentElement;
  root?.scrollTo({ top: AT_FOOT.includes(document.activeElement?.name) ? root.scrollHeight : 0 });
}

function mark(faults) {
  for (const input of form.querySelectorAll(".field [name]")) {
    const fault = faults[input.name];
    input.closest(".field").querySelector(".invalid-feedback")?.remove();
    input.ariaInvalid = fault ? "true" : null;
    if (!fault) continue;
    const line = { className: "invalid-feedback d-block", role: "alert", textContent: fault };
    input.after(Object.assign(document.createElement("div"), line));
  }
}

async function refresh(edited) {
  asking?.abort();
  asking = new AbortController();
  const { signal } = asking;
  try {
    const request = { method: "POST", body: new FormData(form), headers: { Accept: "application/json" }, signal };
    const { page, faults } = await (await fetch(form.dataset.preview, request)).json();
    draw(page);
    if (edited) {
      mark(faults);
      showEdited();
    }
    failed.hidden = true;
  } catch {
    if (!signal.aborted) failed.hidden = false;
  }
}

form.addEventListener("input", () => {
  clearTimeout(timer);
  timer = setTimeout(refresh, 250, true);
});
refresh(false);
