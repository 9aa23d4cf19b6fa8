// The view of one page with its boxes: the commands, and their keys and buttons.

import { add, isOnOneLine, merge, split } from "./box_edits.js";
import { $, counted, el, keyName } from "./dom.js";
import { announce, on } from "./events.js";
import { EDGES, around, cheapest, grown, height, middle, shifted, width } from "./geometry.js";
import { change } from "./history.js";
import "./image_list.js";
import { fitted } from "./ink.js";
import {
  cancelTyping,
  focusLabel,
  hasCaret,
  isRefused,
  isTyping,
  startTyping,
} from "./inspector.js";
import { isGap } from "./labels.js";
import { current, go } from "./navigation.js";
import { hint } from "./notices.js";
import { usePointer } from "./pointer.js";
import { allBoxes, goTo, mayEdit, point as pointAt, sheet, show as load, stage } from "./sheet.js";
import {
  accepted,
  checked,
  isLive,
  isProposal,
  isSame,
  progress,
  rejected,
  reshaped,
} from "./states.js";
import { doubtOf, images } from "./workspace.js";

const PAN_STEP = 120; // screen pixels

export const field = focusLabel;

export function show(target, isCurrent) {
  focusLabel();
  return load(target, isCurrent);
}

export function point(rows) {
  focusLabel();
  return pointAt(rows);
}

/** Selects a box of any page. */
function visit(row) {
  if (row && row.value.page !== sheet.page) go("boxes", { rows: [row] });
  else goTo(row);
}

/** The box `by` places on in the file, on whichever page. */
function neighbour(by) {
  const boxes = allBoxes();
  return sheet.chosen.length ? boxes[boxes.indexOf(sheet.chosen.at(-1)) + by] : nearestInSight();
}

function nearestInSight() {
  const [x, y] = stage.pointAt();
  return cheapest(sheet.rows, ({ value }) =>
    Math.hypot(middle(value)[0] - x, middle(value)[1] - y),
  );
}

/** The nearest box in the rows above (1) or below (-1). */
function beyond(direction) {
  if (!sheet.chosen.length) return nearestInSight();
  const from = sheet.chosen.at(-1).value;
  return cheapest(sheet.rows, ({ value }) => {
    const [across, up] = middle(value).map((at, axis) => at - middle(from)[axis]);
    const isClear = up * direction > Math.max(height(from), height(value), stage.usualHeight) * 0.7;
    return isClear ? Math.abs(across) + 3 * Math.abs(up) : Infinity;
  });
}

function visitNext(test) {
  const boxes = allBoxes();
  const index = boxes.indexOf(sheet.chosen.at(-1)) + 1;
  visit([...boxes.slice(index), ...boxes.slice(0, index)].find(test));
}

function turnPage(by) {
  const { file, image, page } = sheet;
  const isEnd = file && (page + by < 0 || page + by >= image.pages) && !images[image.number + by];
  if (!isEnd) go("boxes", { turn: by });
}

function addBox(box) {
  const place = { ...Object.fromEntries(EDGES.map((edge) => [edge, box[edge]])), page: sheet.page };
  if (!stage.shows(place)) stage.reveal(place);
  goTo(add(sheet.file, sheet.rows, place));
}

function reshape(shapes, gesture) {
  const changed = shapes.filter(([row, value]) => !isSame(row.value, value));
  change(
    changed.map(([row, value]) => reshaped(row, value)),
    gesture,
  );
}

function reshapeChosen(shape, gesture) {
  if (!mayEdit()) return;
  reshape(
    sheet.chosen.map((row) => [row, shape(row.value)]),
    gesture,
  );
  stage.reveal(around(sheet.chosen.map(({ value }) => value)));
}

const splitChosen = (across) =>
  mayEdit() && goTo(split(sheet.chosen.at(-1), stage.picture, across));
const zoom = (factor) =>
  stage.zoom(factor, sheet.chosen.length ? middle(sheet.chosen.at(-1).value) : undefined);
const isUnchecked = (row) => row.state !== "checked";

const commands = {
  check() {
    if (sheet.chosen.length && !mayEdit()) return;
    change(sheet.chosen.map((row) => checked(row)));
    visit(neighbour(1));
  },
  acceptAll: () => change(sheet.rows.filter(isAcceptable).map(accepted)),
  add() {
    const [x, y] = stage.pointAt().map(Math.round);
    const box = sheet.chosen.at(-1)?.value;
    const free = grown({ left: x, bottom: y, right: x, top: y }, Math.ceil(stage.usualHeight / 2));
    addBox(box && stage.shows(box) ? shifted(box, EDGES, width(box) + 1, 0) : free);
  },
  split: () => splitChosen(false),
  splitAcross: () => splitChosen(true),
  merge() {
    if (!mayEdit()) return;
    const [[row, second], next] = [sheet.chosen, neighbour(1)];
    if (second) return goTo(merge(sheet.rows.filter((row) => sheet.chosen.includes(row))));
    if (!next || !isOnOneLine(row, next, stage.usualHeight)) {
      hint("No box follows this one on its line. Shift-click the boxes to merge.");
    } else if (mayEdit([row, next])) goTo(merge([row, next]));
  },
  fitInk: () => reshapeChosen((box) => fitted(stage.picture, box)),
  remove() {
    if (!mayEdit()) return;
    const isOther = (row) => sheet.rows.includes(row) && !sheet.chosen.includes(row);
    const next = [neighbour(1), neighbour(-1)].find(isOther);
    change(sheet.chosen.map(rejected));
    goTo(next);
  },
  nextDoubt: () => visitNext(doubtOf),
  nextUnchecked: () => visitNext(isUnchecked),
  zoomIn: () => zoom(1.4),
  zoomOut: () => zoom(1 / 1.4),
  zoomToPage: () => stage.fit(stage.page),
  previousPage: () => turnPage(-1),
  nextPage: () => turnPage(1),
};

/** A box that was drawn and never labelled has nothing to accept. */
const isAcceptable = (row) =>
  isProposal(row) && !(row.state === "drawn" && row.value.label === "?");

/** These end the typing of a label. */
const keys = {
  Enter: commands.check,
  "Shift+Enter": () => visit(neighbour(-1)),
  ArrowUp: () => goTo(beyond(1)),
  ArrowDown: () => goTo(beyond(-1)),
  PageUp: commands.previousPage,
  PageDown: commands.nextPage,
  Insert: commands.add,
  "Ctrl+I": commands.add,
  "Ctrl+K": commands.split,
  "Ctrl+H": commands.splitAcross,
  "Ctrl+J": commands.merge,
  "Ctrl+E": commands.fitInk,
  "Ctrl+D": commands.nextDoubt,
  "Ctrl+G": commands.nextUnchecked,
  "Ctrl++": commands.zoomIn,
  "Ctrl+=": commands.zoomIn,
  "Ctrl+-": commands.zoomOut,
  "Ctrl+0": commands.zoomToPage,
};

/** So do these, unless the label has a caret for them to move. */
const caretKeys = {
  ArrowRight: () => visit(neighbour(1)),
  ArrowLeft: keys["Shift+Enter"],
  Home: () => goTo(sheet.rows[0]),
  End: () => goTo(sheet.rows.at(-1)),
  Delete: commands.remove,
  F2: () => (startTyping({ hasCaret: true }), $("#label").setSelectionRange(1e9, 1e9)),
};

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const SHIFTS = { Shift: EDGES, Ctrl: ["right", "top"], "Ctrl+Shift": ["left", "bottom"] };
for (const [arrow, [dx, dy]] of Object.entries(ARROWS)) {
  caretKeys[`Alt+${arrow}`] = () => stage.pan(-dx * PAN_STEP, dy * PAN_STEP);
  for (const [held, edges] of Object.entries(SHIFTS)) {
    // All nudges of one selection are undone together.
    caretKeys[`${held}+${arrow}`] = () =>
      reshapeChosen((box) => shifted(box, edges, dx, dy), sheet.chosen);
  }
}

function run(command) {
  const isInDoubt = command === commands.check && isRefused(); // it would accept the old label
  announce("leaving");
  focusLabel();
  const needsNoFile = command === commands.nextPage || command === commands.previousPage;
  if ((sheet.file || needsNoFile) && !isInDoubt) command();
}

$("#label").onkeydown = (event) => {
  const name = keyName(event);
  if (name === "Escape") return cancelTyping();
  const isText = isTyping() && sheet.chosen.every(({ value }) => value.whole_line);
  const space = name === " " && !isText && commands.check;
  const command = space || keys[name] || (!hasCaret() && caretKeys[name]);
  if (!command) return;
  event.preventDefault();
  run(command);
};
for (const button of document.querySelectorAll("[data-command]")) {
  button.onclick = () => run(commands[button.dataset.command]);
}
usePointer({ add: addBox, reshape });
stage.onzoom = () => ($("#zoom").textContent = `${Math.round(100 * stage.scale)}%`);
stage.onzoom();

on("selected", () => {
  if (current !== "boxes") return;
  const [{ file, image, page }, boxes] = [sheet, allBoxes()];
  const counts = {
    nextDoubt: boxes.filter(doubtOf).length,
    nextUnchecked: boxes.filter(isUnchecked).length,
    acceptAll: sheet.rows.filter(isAcceptable).length,
  };
  for (const [command, count] of Object.entries(counts)) {
    const button = $(`[data-command=${command}]`);
    button.disabled = !count;
    button.querySelector(".count").textContent = count.toLocaleString("en");
  }
  $("#box-count").textContent = file ? progress(image.counts.boxes, "box") : "";
  $("#pager").classList.toggle("single", !(image.pages > 1));
  $("#page-number").textContent = `Page ${page + 1} of ${image.pages ?? 1}`;
  const lost =
    file && file.rows.filter((row) => isLive(row) && !isGap(row.value)).length - boxes.length;
  const faults = [
    ...(lost ? [`${counted(lost, "box")} on pages that the image lacks`] : []),
    ...(file?.faults ?? []),
  ];
  $("#faults").replaceChildren(...faults.slice(0, 100).map((text) => el("li", {}, text)));
});
