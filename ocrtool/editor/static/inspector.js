// The selected box's label and edges. Like a spreadsheet's cell, the label is replaced by typing.

import { $, isolated } from "./dom.js";
import { shifted } from "./geometry.js";
import { change } from "./history.js";
import { asLine, codePoints, isLabel } from "./labels.js";
import { doubtOf } from "./workspace.js";

const label = $("#label");
const edges = [...document.querySelectorAll("#edges input")];
let rows = [];
let typing = null; // while the keys edit the label: the [row, value] pairs from before

export const isTyping = () => typing !== null;

export function startTyping() {
  typing ??= rows.map((row) => [row, row.value]);
}

export function stopTyping({ cancel = false } = {}) {
  const gesture = typing;
  typing = null;
  if (cancel && gesture) change(gesture, gesture);
  inspect(rows);
}

export function focusLabel() {
  label.focus();
  stopTyping();
}

export function inspect(chosen) {
  rows = chosen;
  const box = rows.at(-1)?.value;
  if (!typing) {
    label.value = rows.every(({ value }) => value.label === box.label) ? (box?.label ?? "") : "";
    if (document.activeElement === label) label.select();
    label.classList.remove("invalid");
  }
  label.readOnly = !box;
  label.classList.toggle("long", label.value.length > 10);
  $("#codes").textContent = rows.length > 1 ? `${rows.length} boxes` : codePoints(label.value);
  const doubt = rows.length === 1 && doubtOf(rows[0]);
  const words = doubt?.likely ? ["Looks like ", isolated(doubt.likely)] : [doubt?.fault];
  $("#verdict").replaceChildren(...(doubt ? words : []));
  for (const input of edges) {
    input.disabled = rows.length !== 1;
    input.value = input.disabled ? "" : box[input.name];
  }
}

label.oninput = () => {
  startTyping();
  const text = asLine(label.value);
  const isValid = isLabel(text) || (text && rows.every(({ value }) => value.whole_line));
  label.classList.toggle("invalid", !isValid);
  if (isValid)
    change(
      rows.map((row) => [row, { ...row.value, label: text }]),
      typing,
    );
};
label.onpointerdown = startTyping;
label.onblur = () => stopTyping();

for (const input of edges) {
  input.onchange = () => {
    const [row] = rows;
    const by = Math.round(input.valueAsNumber) - row.value[input.name];
    if (Math.abs(input.valueAsNumber) < 1e6)
      change([[row, shifted(row.value, [input.name], by, by)]]);
    inspect(rows);
  };
}
