// Letters that the keyboard lacks: those of the labels, and any other by its code or its name.

import { post } from "./api.js";
import { $, el, keyName } from "./dom.js";
import { on } from "./events.js";
import { codePoints, faceOf } from "./labels.js";
import { recall, remember } from "./memory.js";
import { current, views } from "./navigation.js";
import { hint } from "./notices.js";

const [palette, query, toggle] = [$("#palette"), $("#letter-query"), $("#show-letters")];
const own = new Map(recall("palette").letters); // letter -> name; those that were picked or typed
let known = new Map(); // those of the label files
let search = Promise.resolve([]); // for what the query says now

function insert(letter, name) {
  const field = views[current].field?.();
  if (!field || field.readOnly) return hint("Select a box or a line first.");
  const typed = { bubbles: true, cancelable: true, inputType: "insertText", data: letter };
  if (!field.dispatchEvent(new InputEvent("beforeinput", typed))) return;
  field.setRangeText(letter, field.selectionStart, field.selectionEnd, "end");
  field.dispatchEvent(new InputEvent("input", typed));
  own.set(letter, name);
  query.value = "";
  showUsual();
}

function offer(letters, otherwise) {
  const buttons = letters.map(([letter, name]) => {
    const title = `${name} ${codePoints(letter)}`.trim();
    return el("button", { title, onclick: () => insert(letter, name) }, faceOf(letter));
  });
  $("#letters").replaceChildren(...(buttons.length ? buttons : [otherwise]));
}

/** A new letter goes last, so that the others stay under the pointer. */
function showUsual() {
  remember("palette", { isOpen: !palette.hidden, letters: [...own] });
  if (query.value) return;
  const none = "The labels have no special letters yet. Find one by its code or its name.";
  offer([...new Map([...known, ...own])], none);
}

async function setOpen(isOpen) {
  palette.hidden = !isOpen;
  toggle.ariaPressed = `${isOpen}`;
  showUsual();
  if (!isOpen) return;
  known = new Map(await post("letters", { query: "" }));
  showUsual();
}

query.oninput = async () => {
  if (!query.value.trim()) return showUsual();
  const asked = (search = post("letters", { query: query.value }));
  const letters = await asked;
  if (asked === search && query.value) offer(letters, "No letter has that code or name.");
};
query.onkeydown = async (event) => {
  const [name, text, view] = [keyName(event), query.value, current];
  if (name === "Escape") views[current].field?.();
  if (name !== "Enter" || !text.trim()) return;
  event.preventDefault(); // or it would be typed into the field that gets the letter
  const [first] = await search;
  const isStill = query.value === text && view === current && document.activeElement === query;
  if (first && isStill) insert(...first);
};
toggle.onclick = () => setOpen(palette.hidden);
addEventListener("keydown", (event) => {
  if (keyName(event) !== "Ctrl+U" || !views[current].field) return;
  event.preventDefault();
  if (palette.hidden) setOpen(true);
  query.focus();
});
on("change", ([{ value }]) => {
  const letters = (value.label ?? value).match(/[^\0-\x7f\s]/gu) ?? [];
  const fresh = letters.filter((letter) => !own.has(letter) && !known.has(letter));
  if (palette.hidden || !fresh.length) return;
  for (const letter of fresh) known.set(letter, "");
  showUsual();
});
if (recall("palette").isOpen) setOpen(true);
