// A file that waits on the device, as a list shows it.

import { make, texts } from "./context.js";
import { dropPhoto } from "./photos.js";

const addresses = new Map();

export function photoItem({ name, fileName, content, refusal }) {
  // With no type of its own, a file is never opened as a page of the app.
  if (!addresses.has(name)) addresses.set(name, URL.createObjectURL(content.slice(0, content.size, "application/octet-stream")));
  const href = addresses.get(name);
  const onclick = () => confirm(texts.discardPhoto) && dropPhoto(name);
  const facts = make("div");
  facts.append(
    make("a", { href, download: fileName, textContent: fileName }),
    make("div", { className: refusal ? "text-danger" : "form-text", textContent: refusal ?? texts.waiting }),
    make("button", { type: "button", className: "btn btn-sm btn-outline-danger", textContent: texts.remove, onclick }),
  );
  const item = make("li");
  if (/^image\/(png|jpeg|webp)$/.test(content.type)) item.append(make("img", { src: href, alt: "" }));
  item.append(facts);
  return item;
}
