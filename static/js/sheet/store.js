// What the server holds and what has been typed over it. Unsaved cells live in localStorage, one item each,
// so a reload, a crash or a second tab loses none of them.

const normal = (text) => (text.trim() ? text : "");

export class Store {
  constructor(prefix, values) {
    this.prefix = prefix;
    this.saved = values;
    this.pending = new Map(); // key → {text, over: texts the cell is known to have held}
    for (const name of storedNames(prefix)) {
      this.pending.set(name.slice(prefix.length), JSON.parse(localStorage.getItem(name)));
    }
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
    const text = this.pending.get(key)?.text;
    this.pending.delete(key);
    attempt(() => {
      // Another tab may have put its own unsaved text here.
      if (JSON.parse(localStorage.getItem(this.prefix + key))?.text === text) localStorage.removeItem(this.prefix + key);
    });
  }

  #keep(key, change) {
    this.pending.set(key, change);
    attempt(() => localStorage.setItem(this.prefix + key, JSON.stringify(change)));
  }
}

export function storedNames(prefix) {
  return attempt(() => Object.keys(localStorage).filter((name) => name.startsWith(prefix))) ?? [];
}

// Storage can be full or forbidden. The page then still holds the typing, and warns before it is closed.
function attempt(work) {
  try {
    return work();
  } catch {
    return undefined;
  }
}
