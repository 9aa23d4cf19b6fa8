// The selected box's label and edges, which behave like the cells of a spreadsheet.
//
// Typing replaces the label, and the arrow keys still move on. After F2 or a click in the field
// they move the caret. A field that is being typed in is never rewritten.

import { $, counted, fitText, isolated, keyName } from "./dom.js";
import { announce, on } from "./events.js";
import { height, width } from "./geometry.js";
import { change } from "./history.js";
import { asLine, codePoints, isGlyphLabel } from "./labels.js";
import { current } from "./navigation.js";
import { hint } from "./notices.js";
import { mayEdit, sheet, stage } from "./sheet.js";
import { checked, contentOf, isLive, reshaped, stateBadge } from "./states.js";
import { doubtOf } from "./workspace.js";

const label = $("#label");
const edges = [...document.querySelectorAll("#edges input")];
let typing = null; // { before: [row, content] pairs, hasCaret, fault }
let pending = null; // { input, row }: an edge that is being typed, and applies when it is complete

export const isTyping = () => typing !== null;
export const hasCaret = () => Boolean(typing?.hasCaret);
export const isRefused = () => Boolean(typing?.fault);

export function startTyping({ hasCaret = false } = {}) {
  if (!sheet.chosen.length) return;
  typing ??= { before: sheet.chosen.map((row) => [row, contentOf(row)]) };
  typing.hasCaret ||= hasCaret;
}

export function cancelTyping() {
  if (typing && mayEdit()) change(typing.before, typing);
  announce("leaving");
}

/** The keys of the view go to this field, so it has the focus whenever no other field does. */
export function focusLabel() {
  if (document.activeElement === label || current !== "boxes") return label;
  label.focus({ preventScroll: true });
  if (!typing) label.select();
  return label;
}

function inspect() {
  const rows = sheet.chosen;
  const box = rows.at(-1)?.value;
  if (!typing) {
    label.value = rows.every(({ value }) => value.label === box.label) ? (box?.label ?? "") : "";
    if (document.activeElement === label) label.select();
  }
  label.readOnly = !box;
  label.classList.toggle("invalid", isRefused());
  label.parentElement.classList.toggle("long", label.value.length > 8);
  fitText(label);
  $("#codes").textContent = rows.length > 1 ? counted(rows.length, "box") : codePoints(label.value);
  $("#box-state").replaceChildren(...(rows.length === 1 ? [stateBadge(rows[0])] : []));
  const doubt = rows.length === 1 && doubtOf(rows[0]);
  const verdict = doubt
    ? doubt.fault
      ? [doubt.fault]
      : ["Looks like ", isolated(doubt.likely)]
    : [];
  $("#verdict").replaceChildren(...(isRefused() ? [typing.fault] : verdict));
  for (const input of edges) {
    input.disabled = rows.length !== 1;
    const value = input.disabled ? "" : `${box[input.name]}`;
    if (input !== pending?.input && input.value !== value) input.value = value;
  }
}

/** While the field holds no label, the boxes have the ones that they had before. */
label.oninput = () => {
  if (!mayEdit()) return announce("leaving");
  startTyping();
  const text = asLine(label.value);
  const isValid = sheet.chosen.every(({ value }) => (value.whole_line ? text : isGlyphLabel(text)));
  const fault = text ? "A label cannot hold a space." : "Type a label.";
  typing.fault = isValid ? "" : `${fault} Until then, the old one is kept.`;
  const relabelled = sheet.chosen.map((row) => checked(row, { ...row.value, label: text }));
  change(isValid ? relabelled : typing.before, typing);
  inspect();
};
label.onpointerdown = () => startTyping({ hasCaret: true });

function applyEdge() {
  if (!pending) return;
  const { input, row } = pending;
  pending = null;
  const box = { ...row.value, [input.name]: Math.round(input.valueAsNumber) };
  const most = ["left", "right"].includes(input.name) ? stage.page.right : stage.page.top;
  const isOnPage = box[input.name] >= 0 && box[input.name] <= most;
  if (!isOnPage || width(box) < 1 || height(box) < 1) {
    const rule = isOnPage
      ? "left must be less than right, and bottom than top"
      : `it must be a number from 0 to ${most}`;
    hint(`The ${input.name} edge stays at ${row.value[input.name]}: ${rule}.`);
  } else if (isLive(row) && box[input.name] !== row.value[input.name]) {
    if (!stage.shows(row.value)) stage.reveal(row.value);
    change([reshaped(row, box)]);
    if (!stage.shows(box)) stage.reveal(box);
  }
  inspect();
}

for (const input of edges) {
  input.onfocus = () => announce("leaving");
  input.oninput = () =>
    (pending = sheet.chosen.length === 1 ? { input, row: sheet.chosen[0] } : null);
  input.onchange = input.onblur = applyEdge;
  input.onkeydown = (event) => {
    const name = keyName(event);
    if (name !== "Enter" && name !== "Escape") return;
    event.preventDefault();
    if (name === "Escape") pending = null;
    announce("leaving");
    focusLabel();
  };
}

on("selected", inspect);
on("leaving", () => {
  typing = null;
  applyEdge();
  inspect();
});
