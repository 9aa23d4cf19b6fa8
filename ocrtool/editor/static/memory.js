// What the browser keeps about these images between visits.

import { get } from "./api.js";

/** Each of its `images` has a `name`, and by kind of label whether it `has` a file, and `counts`. */
export const workspace = await get("workspace");

const keyOf = (name) => `ocrtool 1 ${workspace.id} ${name}`;

/** Storage may be full or forbidden. The editor then works, but starts from the beginning. */
function attempt(action) {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** A tab returns to its own place, and a new tab to that of the last one used. */
export function recall(name) {
  const stored = () => sessionStorage.getItem(keyOf(name)) ?? localStorage.getItem(keyOf(name));
  return attempt(() => JSON.parse(stored())) ?? {};
}

export function remember(name, value) {
  attempt(() => sessionStorage.setItem(keyOf(name), JSON.stringify(value)));
  store(name, value);
}

/** For all tabs. Whether it was kept; `undefined` removes it. */
export function store(name, value) {
  const write = () => {
    if (value === undefined) localStorage.removeItem(keyOf(name));
    else localStorage.setItem(keyOf(name), JSON.stringify(value));
    return true;
  };
  return attempt(write) ?? false;
}

/** Calls `listener` with each name that another tab removes. */
export function onRemoved(listener) {
  addEventListener("storage", ({ key, newValue }) => {
    if (key?.startsWith(keyOf("")) && newValue === null) listener(key.slice(keyOf("").length));
  });
}

/** The [name, value] pairs whose names begin so. */
export function stored(prefix) {
  const read = () =>
    Object.entries(localStorage)
      .filter(([key]) => key.startsWith(keyOf(prefix)))
      .map(([key, text]) => [key.slice(keyOf("").length), JSON.parse(text)]);
  return attempt(read) ?? [];
}
