// What the server holds and what has been typed over it. Unsaved cells are kept on the device, one item each,
// so a reload, a crash or a second tab loses none of them.

import { dropCell, keepCell, readCell, storedNames } from "../device/cells.js";

const normal = (text) => (text.trim() ? text : "");

export class Store {
  constructor(prefix, values) {
    this.prefix = prefix;
    this.saved = values;
    this.pending = new Map(); // key → {text, over: texts the cell is known to have held}
    this.unstored = new Set(); // The pending cells that the device had no room for.
    this.adopt();
  }

  // Takes up what an earlier page, or a tab now closed, left unsent. Returns whether there was any.
  adopt() {
    let found = false;
    for (const name of storedNames(this.prefix)) {
      const [key, cell] = [name.slice(this.prefix.length), readCell(name)];
      if (!cell || this.unstored.has(key) || this.pending.get(key)?.text === cell.text) continue;
      this.pending.set(key, cell);
      found = true;
    }
    return found;
  }

  get(key) {
    return this.pending.get(key)?.text ?? this.saved[key] ?? "";
  }

  keys() {
    return [...new Set([...Object.keys(this.saved), ...this.pending.keys()])].filter((key) => this.get(key));
  }

  set(key, text) {
    const over = this.pending.get(key)?.over ?? [this.saved[key] ?? ""];
    this.#keep(key, { text, over });
  }

  // The answer to a save may be lost, so each text sent is remembered as one that the cell may now hold.
  sending(keys) {
    return keys.map((key) => {
      const { text, over } = this.pending.get(key);
      if (!over.includes(text)) this.#keep(key, { text, over: [...over, text] });
      return { key, text, over };
    });
  }

  confirm(key, text) {
    if (normal(text)) this.saved[key] = text;
    else delete this.saved[key];
    const now = this.pending.get(key);
    if (now?.text === text) this.drop(key);
    else if (now) this.#keep(key, { text: now.text, over: [text] });
  }

  insist(key) {
    this.#keep(key, { text: this.get(key), over: [this.saved[key] ?? ""] });
  }

  drop(key) {
    dropCell(this.prefix + key, this.pending.get(key)?.text);
    this.pending.delete(key);
    this.unstored.delete(key);
  }

  #keep(key, change) {
    this.pending.set(key, change);
    this.unstored[keepCell(this.prefix + key, change) ? "delete" : "add"](key);
  }
}
