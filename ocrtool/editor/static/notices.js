// Telling the user: a notice stays until it is answered, and a hint goes by itself.

import { $, el } from "./dom.js";

const HINT_TIME = 5000; // milliseconds
const notices = new Map();
let timer;

/** Shows a notice in place of the one with this key. `actions` are functions by button's text. */
export function notify(key, text, actions = { Dismiss: () => withdraw(key) }) {
  const buttons = Object.entries(actions).map(([name, onclick]) => el("button", { onclick }, name));
  const [old, fresh] = [notices.get(key), el("div", { className: "notice" })];
  fresh.append(el("span", {}, text), ...buttons);
  if (old?.textContent === fresh.textContent) return; // a button may be under the pointer
  if (old) old.replaceWith(fresh);
  else $("#notices").append(fresh);
  notices.set(key, fresh);
}

export function withdraw(key) {
  notices.get(key)?.remove();
  notices.delete(key);
}

export const complain = ({ message }) => notify(message, message);

/** Says why a key or a click did nothing. */
export function hint(text) {
  $("#hint").textContent = text;
  clearTimeout(timer);
  timer = setTimeout(() => ($("#hint").textContent = ""), HINT_TIME);
}

export const OUT_OF_SIGHT = "The selection was out of sight, so nothing was changed. Here it is.";
