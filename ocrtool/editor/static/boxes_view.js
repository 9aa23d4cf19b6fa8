// The view of one page with its boxes: what is shown and selected, and the commands with their keys.

import { add, merge, split } from "./box_edits.js";
import { events } from "./document.js";
import { $, badge, counted, el, isolated, keyName } from "./dom.js";
import {
  EDGES,
  around,
  cheapest,
  grown,
  height,
  middle,
  shifted,
  usualHeight,
  width,
} from "./geometry.js";
import { change } from "./history.js";
import { fitted } from "./ink.js";
import { focusLabel, inspect, isTyping, startTyping, stopTyping } from "./inspector.js";
import { isGap } from "./labels.js";
import { current } from "./navigation.js";
import { usePointer } from "./pointer.js";
import { Stage } from "./stage.js";
import { doubtOf, judge, open, workspace } from "./workspace.js";

const READABLE = [34, 56]; // screen pixels that the usual box is high when a page opens
const PAUSE = 1500; // milliseconds without an edit before the boxes are judged again
const PAN_STEP = 120; // screen pixels

const stage = new Stage($("#stage"));
let [image, page, file] = [workspace.images[0], 0, null];
let chosen = []; // the last is the one that the arrow keys go on from
let turn = 0; // counts calls of `show`, so that a slow one cannot overtake a later one
let judging;
let nudges; // the gesture of all that the arrow keys do to one selection

const boxesOf = (file) => file?.rows.filter(({ value }) => value && !isGap(value)) ?? [];

/** `target` may name an `image`, and in it a `page`, a `row`, or a `box` to find the row of. */
export async function show(target) {
  const [own, before] = [++turn, { file, page, chosen }];
  if (target.image && target.image !== image) [image, page] = [target.image, 0];
  file = null;
  stage.picture.hidden = true;
  $("#stage .empty").textContent = image.boxes ? "Opening…" : "Finding the boxes…";
  choose([]);
  try {
    const opened = await open(image, "boxes");
    if (own !== turn) return;
    page = Math.min(
      target.page ?? (target.row?.value ?? target.box)?.page ?? page,
      opened.pages - 1,
    );
    const address = `images/${image.number}/pages/${page}`;
    if (stage.picture.getAttribute("src") !== address) stage.picture.src = address;
    await stage.picture.decode().catch(async () => {
      stage.picture.removeAttribute("src");
      throw new Error((await (await fetch(address)).json()).error);
    });
    if (own !== turn) return;
    file = opened;
  } catch (error) {
    if (own === turn) $("#stage .empty").textContent = error.message;
    return;
  }
  stage.picture.hidden = false;
  $("#stage .empty").textContent = "";
  refresh();
  const isSame = before.file?.image === image && before.page === page;
  if (!isSame) frameText();
  const kept = before.chosen.find((row) => stage.rows.includes(row));
  choose([rowOf(target) ?? kept ?? stage.rows[0]]);
  if (target.row || target.box) chosen.forEach(({ value }) => stage.reveal(value));
  judgeSoon(0);
}

export function reveal(row) {
  const isHere = row.file === file && (row.value?.page ?? page) === page;
  if (isHere) goTo(stage.rows.includes(row) ? row : chosen.at(-1));
  return isHere;
}

function rowOf({ row, box }) {
  if (!box) return stage.rows.includes(row) ? row : undefined;
  return cheapest(stage.rows, ({ value }) =>
    Math.hypot(...EDGES.map((edge) => value[edge] - box[edge])),
  );
}

function frameText() {
  const boxes = stage.rows.map(({ value }) => value);
  stage.usualHeight = usualHeight(boxes);
  if (!boxes.length) return stage.fit(stage.page);
  const scales = READABLE.map((pixels) => pixels / stage.usualHeight);
  stage.fit(
    grown(around(boxes), stage.usualHeight / 2),
    boxes[0].whole_line ? 0 : scales[0],
    scales[1],
  );
}

function judgeSoon(delay) {
  clearTimeout(judging);
  // The view works without verdicts, and a server that is gone shows at the next save.
  judging = setTimeout(() => file && judge([file]).then(refresh, () => {}), delay);
}

function refresh() {
  const boxes = boxesOf(file);
  stage.rows = boxes.filter(({ value }) => value.page === page);
  chosen = chosen.filter((row) => row.value && row.file === file);
  stage.chosen = new Set(chosen);
  stage.redraw();
  inspect(chosen);
  const doubts = boxes.filter(doubtOf).length;
  $("#box-count").textContent = file ? `${counted(boxes.length, "box")} in ${file.name}` : "";
  $("#next-doubt").hidden = !doubts;
  $("#next-doubt").replaceChildren("Next doubtful box ", badge(doubts, "doubt"));
  $("#pager").hidden = !(file?.pages > 1);
  $("#page-number").textContent = `Page ${page + 1} of ${file?.pages}`;
  const lost = boxes.filter(({ value }) => value.page < 0 || value.page >= file.pages).length;
  const faults = [
    ...(lost ? [`${counted(lost, "box")} on pages that the image lacks`] : []),
    ...(file?.faults ?? []),
  ];
  $("#faults").replaceChildren(...faults.slice(0, 100).map((text) => el("li", {}, text)));
  showFiles();
}

const imageButtons = workspace.images.map((image) =>
  el(
    "button",
    { title: image.name, onclick: () => show({ image }) },
    isolated(image.name),
    badge("new"),
  ),
);
for (const button of imageButtons) $("#images").append(button);

function showFiles() {
  $("#draft").hidden = !file?.draft;
  workspace.images.forEach((each, number) => {
    imageButtons[number].ariaCurrent = `${each === image}`;
    imageButtons[number].lastChild.hidden = each.boxes;
  });
}

function choose(rows) {
  [chosen, nudges] = [rows.filter(Boolean), {}];
  refresh();
  focusLabel();
}

function goTo(row) {
  if (!row) return;
  if (row.value.page !== page) return show({ row });
  choose([row]);
  stage.reveal(row.value);
}

/** The box `by` places on in the file, on whichever page. */
function neighbour(by) {
  const boxes = boxesOf(file).filter(({ value }) => value.page >= 0 && value.page < file.pages);
  return chosen.length ? boxes[boxes.indexOf(chosen.at(-1)) + by] : stage.rows[0];
}

/** The nearest box in the rows above (1) or below (-1). */
function beyond(direction) {
  if (!chosen.length) return stage.rows[0];
  const from = chosen.at(-1).value;
  return cheapest(stage.rows, ({ value }) => {
    const [across, up] = middle(value).map((at, axis) => at - middle(from)[axis]);
    const isClear = up * direction > Math.max(height(from), height(value), stage.usualHeight) * 0.7;
    return isClear ? Math.abs(across) + 3 * Math.abs(up) : Infinity;
  });
}

function turnPage(by) {
  const next = workspace.images[image.number + by];
  if (page + by >= 0 && page + by < file?.pages) show({ page: page + by });
  else if (next) show({ image: next, page: by < 0 ? Infinity : 0 });
}

function addBox(box) {
  goTo(
    add(file, stage.rows, { ...Object.fromEntries(EDGES.map((edge) => [edge, box[edge]])), page }),
  );
}

const reshape = (shape, gesture) =>
  change(
    chosen.map((row) => [row, shape(row.value)]),
    gesture,
  );
const zoom = (factor) =>
  stage.zoom(factor, chosen.length ? middle(chosen.at(-1).value) : undefined);

const commands = {
  add() {
    const [x, y] = stage.pointAt().map(Math.round);
    const box = chosen.at(-1)?.value;
    const free = grown({ left: x, bottom: y, right: x, top: y }, Math.ceil(stage.usualHeight / 2));
    addBox(box ? shifted(box, EDGES, width(box) + 1, 0) : free);
  },
  split: () => chosen.length && goTo(split(chosen.at(-1), stage.picture, false)),
  splitAcross: () => chosen.length && goTo(split(chosen.at(-1), stage.picture, true)),
  merge() {
    const wanted = chosen.length === 1 ? [...chosen, neighbour(1)] : chosen;
    const rows = stage.rows.filter((row) => wanted.includes(row));
    if (rows.length > 1) goTo(merge(rows));
  },
  fitInk: () => reshape((box) => fitted(stage.picture, box)),
  remove() {
    const next = [neighbour(1), neighbour(-1)].find(
      (row) => row?.value.page === page && !chosen.includes(row),
    );
    reshape(() => null);
    goTo(next);
  },
  nextDoubt() {
    const boxes = boxesOf(file).filter(({ value }) => value.page >= 0 && value.page < file.pages);
    const index = boxes.indexOf(chosen.at(-1)) + 1;
    goTo([...boxes.slice(index), ...boxes.slice(0, index)].find(doubtOf));
  },
  save: () => file.save(),
  zoomIn: () => zoom(1.4),
  zoomOut: () => zoom(1 / 1.4),
  zoomToPage: () => stage.fit(stage.page),
  previousPage: () => turnPage(-1),
  nextPage: () => turnPage(1),
};

/** These act even while a label is being typed, and end that. */
const keys = {
  Enter: () => goTo(neighbour(1)),
  "Shift+Enter": () => goTo(neighbour(-1)),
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
  "Ctrl+S": commands.save,
  "Ctrl++": commands.zoomIn,
  "Ctrl+=": commands.zoomIn,
  "Ctrl+-": commands.zoomOut,
  "Ctrl+0": commands.zoomToPage,
};

/** These edit the label while one is being typed. */
const idleKeys = {
  ArrowRight: keys.Enter,
  ArrowLeft: keys["Shift+Enter"],
  " ": keys.Enter,
  Home: () => goTo(stage.rows[0]),
  End: () => goTo(stage.rows.at(-1)),
  Delete: commands.remove,
  Backspace: commands.remove,
  F2: () => (startTyping(), $("#label").setSelectionRange(-1, -1)),
};

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const SHIFTS = { Shift: EDGES, Ctrl: ["right", "top"], "Ctrl+Shift": ["left", "bottom"] };
for (const [arrow, [dx, dy]] of Object.entries(ARROWS)) {
  idleKeys[`Alt+${arrow}`] = () => stage.pan(-dx * PAN_STEP, dy * PAN_STEP);
  for (const [held, edges] of Object.entries(SHIFTS)) {
    idleKeys[`${held}+${arrow}`] = () => reshape((box) => shifted(box, edges, dx, dy), nudges);
  }
}

function run(command) {
  focusLabel();
  if (file || command === commands.nextPage || command === commands.previousPage) command();
}

$("#label").onkeydown = (event) => {
  const name = keyName(event);
  if (name === "Escape") return stopTyping({ cancel: true });
  const command = keys[name] ?? (isTyping() ? null : idleKeys[name]);
  if (!command) return;
  event.preventDefault();
  run(command);
};
for (const button of document.querySelectorAll("[data-command]")) {
  button.onclick = () => run(commands[button.dataset.command]);
}
usePointer(stage, { choose, add: (box) => file && addBox(box) });
stage.onzoom = () => ($("#zoom").textContent = `${Math.round(100 * stage.scale)}%`);
stage.onzoom();
events.addEventListener("saving", showFiles);
events.addEventListener("change", () => {
  if (current !== "boxes") return;
  refresh();
  judgeSoon(PAUSE);
});
