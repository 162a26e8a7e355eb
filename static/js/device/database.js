// The device's IndexedDB: the table `cells` repeats the unsent cells, and `photos` holds the unsent files.
// A key begins with `noiselab/<member>/<job>/`.

let opening = null;

function open() {
  return (opening ??= new Promise((resolve, reject) => {
    const request = indexedDB.open("noiselab", 1);
    request.onupgradeneeded = () => ["cells", "photos"].forEach((table) => request.result.createObjectStore(table, { keyPath: "name" }));
    request.onerror = () => reject(request.error);
    request.onsuccess = () => {
      request.result.onclose = request.result.onversionchange = () => (request.result.close(), (opening = null));
      resolve(request.result);
    };
  }));
}

// Resolves once the change is on the disk.
export async function change(table, work) {
  const transaction = (await open()).transaction(table, "readwrite", { durability: "strict" });
  work(transaction.objectStore(table));
  return new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error);
  });
}

export const under = (prefix) => IDBKeyRange.bound(prefix, `${prefix}\uffff`);

export async function rows(table, prefix) {
  try {
    const request = (await open()).transaction(table).objectStore(table).getAll(under(prefix));
    return await new Promise((resolve, reject) => Object.assign(request, { onsuccess: () => resolve(request.result), onerror: reject }));
  } catch {
    return [];
  }
}
