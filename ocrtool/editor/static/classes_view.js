// All samples of one class side by side. Saved samples and proposals are never shown together.

import { crop } from "./crops.js";
import {
  $,
  LazyList,
  badge,
  counted,
  el,
  isInSight,
  isTypingKey,
  isolated,
  keyName,
} from "./dom.js";
import { on } from "./events.js";
import { height, usualHeight, width } from "./geometry.js";
import { change } from "./history.js";
import { codePoints, isGap, isGlyphLabel } from "./labels.js";
import { recall, remember } from "./memory.js";
import { current, go } from "./navigation.js";
import { OUT_OF_SIGHT, complain, hint } from "./notices.js";
import { checked, isLabel, isLive, isProposal, rejected, tally, totals } from "./states.js";
import { doubtOf, images, judge, open } from "./workspace.js";

const DOUBTFUL = ""; // in place of a label: the doubtful samples of all classes
const USUAL_HEIGHT = 36; // screen pixels; a sheet has one scale, so that c and C differ
const FILTERS = {
  labels: isLabel,
  unchecked: (row) => row.state === "saved",
  checked: (row) => row.state === "checked",
  proposals: isProposal,
};

const [grid, input, filter] = [$("#samples"), $("#new-label"), $("#class-filter")];
const scroller = grid.parentElement;
const list = new LazyList(grid, 200, (rows) => rows.map(tileOf));
const chosen = new Set(); // only these are ever changed
const last = recall("classes");
let scales = new Map(); // by document; empty while they load
let classes = new Map(); // label -> rows
let [label, shown] = [last.label ?? DOUBTFUL, []]; // `shown` keeps changed rows, so nothing jumps
let [cursor, anchor] = [0, 0]; // places in `shown`
if (Object.hasOwn(FILTERS, last.filter)) filter.value = last.filter;

const isGlyph = ({ value }) => !isGap(value) && !value.whole_line;
const nameOf = ({ file, value }) => [file.image.name, value.page, value.left, value.bottom].join();

export const place = () => ({ label, filter: filter.value });

/** `target` may give a `label` and a `filter`, and `rows` to show whatever their labels. */
export async function show(target, isCurrent) {
  const was = recall("classes").sample;
  [label, filter.value] = [target.label ?? label, target.filter ?? filter.value];
  [scales, classes, shown] = [new Map(), new Map(), []];
  chosen.clear();
  $("#class-list").replaceChildren();
  refresh();
  const wantsProposals = filter.value === "proposals";
  const owners = new Set(target.rows?.map((row) => row.file.image));
  const wanted = images.filter((image) => image.has.boxes || wantsProposals || owners.has(image));
  const files = [];
  for (const image of wanted) {
    list.show([], `Opening image ${files.length + 1} of ${wanted.length}…`);
    files.push(await open(image, "boxes", isCurrent).catch(complain));
    if (!isCurrent()) return;
  }
  list.show([], "Comparing the samples…");
  await judge(files.filter(Boolean), wantsProposals, isCurrent).catch(complain);
  if (!isCurrent()) return;
  for (const file of files.filter(Boolean)) {
    const boxes = file.rows.filter((row) => isLive(row) && isGlyph(row)).map(({ value }) => value);
    scales.set(file, USUAL_HEIGHT / usualHeight(boxes));
  }
  sortOut();
  const isThere = target.rows || classes.get(label)?.length;
  showClass(isThere ? label : [...classes].find(([, rows]) => rows.length)?.[0], target.rows);
  moveTo(shown.findIndex((row) => nameOf(row) === was));
}

/** For undo. */
export function point(rows) {
  const own = new Set(rows);
  if (shown.filter((row) => own.has(row)).length < own.size) return false;
  chosen.clear();
  rows.filter(isLive).forEach((row) => chosen.add(row));
  moveTo(shown.findIndex((row) => own.has(row)));
  return true;
}

export function field() {
  if (document.activeElement !== input) input.focus();
  return input;
}

function sortOut() {
  const isWanted = (row) => FILTERS[filter.value](row) && isGlyph(row);
  const rows = [...scales.keys()].flatMap((file) => file.rows.filter(isWanted));
  const byLabel = [...Map.groupBy(rows, ({ value }) => value.label.normalize())];
  byLabel.sort(([a], [b]) => (a < b ? -1 : 1));
  classes = new Map([[DOUBTFUL, rows.filter(doubtOf)], ...byLabel]);
  $("#class-list").replaceChildren();
  for (const [name, own] of classes) $("#class-list").append(classButton(name, own));
}

function classButton(name, rows) {
  const doubts = rows.filter(doubtOf).length;
  const isAll = name === DOUBTFUL;
  const isChecked = rows.length > 0 && rows.every(FILTERS.checked);
  return el(
    "button",
    { onclick: () => showClass(name), ariaCurrent: `${name === label}`, title: codePoints(name) },
    isAll ? isolated("Doubtful") : isolated(name, "label"),
    doubts && badge(doubts, "doubt"),
    !(isAll && doubts) && badge(rows.length, isChecked ? "good" : ""),
  );
}

function showClass(name = DOUBTFUL, also = []) {
  label = name;
  const rank = (row) =>
    (row.verdict?.typicality ?? 0) + (doubtOf(row) ? -1e6 : FILTERS.checked(row) ? 1e6 : 0);
  const rows = new Set([
    ...also.filter((row) => scales.has(row.file)),
    ...(classes.get(name) ?? []),
  ]);
  shown = [...rows].sort((a, b) => rank(a) - rank(b));
  chosen.clear();
  input.value = "";
  const none = scales.size ? "No samples are of this kind." : "No boxes are saved yet.";
  list.show(shown, classes.size > 1 ? "No label looks wrong." : none);
  sortOut();
  $("#class-list [aria-current=true]")?.scrollIntoView({ block: "nearest" });
  $("#class-name").textContent = name || "Doubtful";
  moveTo(0);
}

function tileOf(row) {
  const size = (side) => Math.max(side(row.value) * scales.get(row.file), 1);
  const img = crop(scroller, row.file.image, row.value, {
    width: size(width),
    height: size(height),
  });
  const properties = { className: "sample", role: "option", tabIndex: -1, row };
  return describe(el("div", properties, el("div", {}, img), el("p")), row);
}

function describe(tile, row) {
  const doubt = doubtOf(row);
  const suggestion = doubt ? [" → ", isolated(doubt.likely || "?")] : [];
  tile.lastChild.replaceChildren(
    isolated(isLive(row) ? row.value.label : "deleted"),
    ...suggestion,
  );
  tile.title = [row.file.image.name, doubt?.fault].filter(Boolean).join(": ");
  tile.ariaSelected = `${chosen.has(row)}`;
  tile.classList.toggle("doubt", Boolean(doubt));
  tile.dataset.state = isProposal(row) ? "proposed" : row.state;
  return tile;
}

function refresh() {
  if (shown.length) [...grid.children].forEach((tile, index) => describe(tile, shown[index]));
  const noun = filter.value === "proposals" ? "proposal" : "sample";
  $("#chosen").textContent = `${chosen.size} of ${counted(shown.length, noun)} selected`;
  for (const button of document.querySelectorAll(".needs-samples")) button.disabled = !chosen.size;
  const { checked, labels } = totals(
    tally({ rows: [...scales.keys()].flatMap((file) => file.rows) }),
  );
  $("#class-count").textContent = `${checked} of ${counted(labels, "saved box")} checked`;
}

function moveTo(index, { extend = false } = {}) {
  grid.children[cursor]?.setAttribute("tabindex", -1);
  cursor = Math.max(Math.min(index, shown.length - 1), 0);
  if (!extend) anchor = cursor;
  else choose(shown.slice(Math.min(anchor, cursor), Math.max(anchor, cursor) + 1));
  const tile = list.reach(cursor);
  tile?.setAttribute("tabindex", 0);
  (tile ?? grid).focus({ preventScroll: true });
  tile?.scrollIntoView({ block: "nearest" });
  remember("classes", { ...place(), sample: tile && nameOf(shown[cursor]) });
  refresh();
}

function choose(rows) {
  for (const row of rows) if (isLive(row)) chosen.add(row);
  refresh();
}

function toggle() {
  if (shown.length) choose(chosen.delete(shown[cursor]) ? [] : [shown[cursor]]);
}

/** Changes the selected samples. Whether it did. */
function edit(changeOf) {
  const tiles = [...grid.children].filter((_, index) => chosen.has(shown[index]));
  if (!chosen.size) hint("No sample is selected. Click one, or press Space.");
  else if (!tiles.some((tile) => isInSight(tile, scroller))) {
    list.reach(shown.findIndex((row) => chosen.has(row))).scrollIntoView({ block: "nearest" });
    hint(OUT_OF_SIGHT);
  } else {
    change([...chosen].map(changeOf).filter(Boolean));
    chosen.clear();
    moveTo(cursor);
    return true;
  }
  return false;
}

const relabelled = (row, label) => label && checked(row, { ...row.value, label });
const remove = () => edit(rejected);
const check = () => edit((row) => checked(row));
const takeLikely = () => edit((row) => relabelled(row, doubtOf(row)?.likely));
const showOnPage = () => shown.length && go("boxes", { rows: [shown[cursor]] });

function turnClass(by) {
  const names = [...new Set([...classes.keys(), label])].sort();
  if (scales.size) showClass(names[names.indexOf(label) + by] ?? label);
}

const keys = {
  " ": toggle,
  "Ctrl+A": () => choose(shown),
  Escape: () => (chosen.clear(), refresh()),
  Enter: () => (chosen.size ? check() : showOnPage()),
  "Ctrl+Enter": takeLikely,
  Delete: remove,
  PageUp: () => turnClass(-1),
  PageDown: () => turnClass(1),
};

grid.onkeydown = (event) => {
  const columns = getComputedStyle(grid).gridTemplateColumns.split(" ").length;
  const step = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -columns, ArrowDown: columns }[event.key];
  const name = keyName(event);
  const command = step ? () => moveTo(cursor + step, { extend: event.shiftKey }) : keys[name];
  if (command) {
    event.preventDefault();
    command();
  } else if (isTypingKey(event) || name === "Ctrl+V" || name === "Shift+Insert") {
    field().select(); // and so the letter, or what is pasted, goes there
  }
};
grid.onclick = (event) => {
  const tile = event.target.closest(".sample");
  if (!tile) return;
  moveTo([...grid.children].indexOf(tile), { extend: event.shiftKey });
  if (!event.shiftKey) toggle();
};
grid.ondblclick = (event) => event.target.closest(".sample") && showOnPage();
addEventListener("paste", (event) => {
  if (current !== "classes" || event.target.matches?.("input")) return;
  event.preventDefault();
  field().value = event.clipboardData.getData("text").trim();
});

input.onkeydown = (event) => {
  if (event.key !== "Escape") return;
  input.value = "";
  moveTo(cursor);
};
$("#relabel").onsubmit = (event) => {
  event.preventDefault();
  const text = input.value.trim();
  if (!isGlyphLabel(text)) hint("A label is one or more characters, without spaces.");
  else if (edit((row) => relabelled(row, text))) input.value = "";
};
filter.onchange = () => go("classes");
$("#choose-all").onclick = () => (choose(shown), moveTo(cursor));
$("#check-samples").onclick = check;
$("#take-likely").onclick = takeLikely;
$("#delete-samples").onclick = remove;
on("change", () => current === "classes" && (sortOut(), refresh()));
