// What the phone keeps. Small things are written at once; entries and pictures go in its database.
const opened = new Promise((resolve, reject) => {
  const request = indexedDB.open("proctorlab", 1);
  request.onupgradeneeded = () => {
    request.result.createObjectStore("entries", { keyPath: "id" });
    request.result.createObjectStore("pictures");
  };
  request.onsuccess = () => resolve(request.result);
  request.onerror = () => reject(request.error);
});

/** Resolves only once the change is on the phone's disk. */
async function transact(mode, work) {
  const transaction = (await opened).transaction(["entries", "pictures"], mode, { durability: "strict" });
  const request = work(transaction.objectStore("entries"), transaction.objectStore("pictures"));
  return new Promise((resolve, reject) => {
    transaction.oncomplete = () => resolve(request?.result);
    transaction.onabort = () => reject(transaction.error);
  });
}

export const remember = (key, value) => localStorage.setItem(`proctorlab ${key}`, JSON.stringify(value));
export const recall = (key) => JSON.parse(localStorage.getItem(`proctorlab ${key}`));
export const picture = (key) => transact("readonly", (_, pictures) => pictures.get(key));
export const keepPicture = (key, value) => transact("readwrite", (_, pictures) => pictures.put(value, key));

export async function allEntries() {
  const entries = await transact("readonly", (store) => store.getAll());
  return entries.sort((one, other) => one.order - other.order);
}

/** `change` is given the entry as it now stands, since the sender or another tab may have written. */
export function update(id, change) {
  return transact("readwrite", (entries, pictures) => {
    const request = entries.get(id);
    request.onsuccess = () => {
      const changed = change(request.result);
      if (changed) entries.put(changed);
      if (changed === null) entries.delete(id), pictures.delete(id);
    };
  });
}

// crypto.randomUUID is missing over plain HTTP.
export const newId = () =>
  Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) => byte.toString(16).padStart(2, "0")).join("");
