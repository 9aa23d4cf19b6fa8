// All samples of one class side by side, from every image that has boxes.

import { showCrops } from "./api.js";
import { events } from "./document.js";
import { $, LazyList, badge, counted, el, isolated, keyName } from "./dom.js";
import { height, usualHeight, width } from "./geometry.js";
import { change } from "./history.js";
import { codePoints, isGap, isLabel } from "./labels.js";
import { current, go } from "./navigation.js";
import { complain } from "./notices.js";
import { documents, doubtOf, judge, open, workspace } from "./workspace.js";

const DOUBTFUL = Symbol("the doubtful samples of all classes");
const USUAL_HEIGHT = 36; // screen pixels; a sheet has one scale, so that c and C differ

const grid = $("#samples");
const list = new LazyList(grid, 200, tilesOf);
const input = $("#new-label");
const chosen = new Set();
let scales = new Map(); // by document
let classes = new Map(); // label -> rows
let [label, shown] = [DOUBTFUL, []]; // `shown` keeps relabelled rows, so that nothing jumps
let [cursor, anchor, turn] = [0, 0, 0]; // the first two are places in `shown`

const glyphsOf = (file) =>
  file.rows.filter(({ value }) => value && !isGap(value) && !value.whole_line);

export async function show() {
  const own = ++turn;
  shown = [];
  list.show([], "Comparing the samples…");
  for (const image of workspace.images) if (image.boxes) await open(image, "boxes").catch(complain);
  const files = [...documents].filter((file) => file.kind === "boxes");
  await judge(files).catch(complain);
  if (own !== turn) return;
  scales = new Map(
    files.map((file) => [
      file,
      USUAL_HEIGHT / usualHeight(glyphsOf(file).map(({ value }) => value)),
    ]),
  );
  sortOut();
  showClass(classes.get(label)?.length ? label : [...classes].find(([, rows]) => rows.length)?.[0]);
}

export const reveal = (row) => shown.includes(row);

function sortOut() {
  const rows = [...scales.keys()].flatMap(glyphsOf);
  const byLabel = [...Map.groupBy(rows, ({ value }) => value.label.normalize())];
  byLabel.sort(([a], [b]) => (a < b ? -1 : 1));
  classes = new Map([[DOUBTFUL, rows.filter(doubtOf)], ...byLabel]);
  $("#class-list").replaceChildren();
  for (const [name, own] of classes) $("#class-list").append(classButton(name, own));
}

function classButton(name, rows) {
  const doubts = rows.filter(doubtOf).length;
  const isAll = name === DOUBTFUL;
  return el(
    "button",
    {
      onclick: () => showClass(name),
      ariaCurrent: `${name === label}`,
      title: isAll ? "" : codePoints(name),
    },
    isAll ? isolated("Doubtful") : isolated(name, "label"),
    doubts && badge(doubts, "doubt"),
    !(isAll && doubts) && badge(rows.length),
  );
}

function showClass(name = DOUBTFUL) {
  label = name;
  const rank = (row) => (row.verdict?.typicality ?? 0) - (doubtOf(row) ? 1e6 : 0);
  shown = classes.get(name).toSorted((a, b) => rank(a) - rank(b));
  chosen.clear();
  const none =
    classes.size > 1 ? "No label looks wrong." : "No boxes yet. Open an image under Boxes.";
  list.show(shown, none);
  sortOut();
  $("#class-list [aria-current=true]").scrollIntoView({ block: "nearest" });
  moveTo((anchor = 0));
}

function tilesOf(rows) {
  const crops = rows.map((row) => {
    const place = row.value ??
      row.verdict?.value ?? { page: 0, left: 0, bottom: 0, right: 0, top: 0 };
    const size = (side) => Math.max(side(place) * scales.get(row.file), 1);
    const img = el("img", { alt: "", width: size(width), height: size(height) });
    return { image: row.file.image.number, place, img };
  });
  showCrops(crops);
  return rows.map((row, index) => {
    const tile = el("div", { className: "sample", role: "option", tabIndex: -1 });
    tile.append(el("div", {}, crops[index].img), el("p"));
    return describe(tile, row);
  });
}

function describe(tile, row) {
  const doubt = doubtOf(row);
  const suggestion = doubt ? [" → ", isolated(doubt.likely || "?")] : [];
  tile.lastChild.replaceChildren(isolated(row.value?.label ?? "deleted"), ...suggestion);
  tile.title = [row.file.image.name, doubt?.fault].filter(Boolean).join(": ");
  tile.ariaSelected = `${chosen.has(row)}`;
  tile.classList.toggle("doubt", Boolean(doubt));
  tile.classList.toggle("deleted", !row.value);
  return tile;
}

function refresh() {
  if (shown.length) [...grid.children].forEach((tile, index) => describe(tile, shown[index]));
  $("#chosen").textContent = `${chosen.size} of ${counted(shown.length, "sample")} selected`;
}

function moveTo(index, { extend = false } = {}) {
  grid.children[cursor]?.setAttribute("tabindex", -1);
  cursor = Math.max(Math.min(index, shown.length - 1), 0);
  if (extend)
    shown
      .slice(Math.min(anchor, cursor), Math.max(anchor, cursor) + 1)
      .forEach((row) => chosen.add(row));
  else anchor = cursor;
  const tile = list.reach(cursor);
  tile?.setAttribute("tabindex", 0);
  tile?.focus();
  refresh();
}

function toggle() {
  if (!chosen.delete(shown[cursor])) chosen.add(shown[cursor]);
  refresh();
}

function chooseAll() {
  for (const row of shown) chosen.add(row);
  refresh();
}

/** Gives the selected samples, or else the one at the cursor, new values. */
function edit(valueOf) {
  const rows = (chosen.size ? [...chosen] : shown.slice(cursor, cursor + 1)).filter(
    (row) => row.value,
  );
  const next = chosen.size ? cursor : cursor + 1;
  chosen.clear();
  change(rows.map((row) => [row, valueOf(row)]));
  moveTo(next);
}

const remove = () => edit(() => null);
const takeLikely = () =>
  edit((row) => ({ ...row.value, label: doubtOf(row)?.likely || row.value.label }));
const showOnPage = () => go("boxes", { image: shown[cursor].file.image, row: shown[cursor] });

function turnClass(by) {
  const names = [...classes.keys()];
  showClass(names[Math.max(names.indexOf(label) + by, 0)] ?? label);
}

const keys = {
  " ": toggle,
  "Ctrl+A": chooseAll,
  Escape: () => (chosen.clear(), refresh()),
  Enter: showOnPage,
  "Ctrl+Enter": takeLikely,
  Delete: remove,
  Backspace: remove,
  PageUp: () => turnClass(-1),
  PageDown: () => turnClass(1),
};

grid.onkeydown = (event) => {
  const columns = getComputedStyle(grid).gridTemplateColumns.split(" ").length;
  const step = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -columns, ArrowDown: columns }[event.key];
  const command = step
    ? () => moveTo(cursor + step, { extend: event.shiftKey })
    : keys[keyName(event)];
  if (command) {
    event.preventDefault();
    command();
  } else if (!keyName(event).startsWith("Ctrl") && /^(.|Dead|Process)$/u.test(event.key)) {
    input.select(); // and so the letter goes there
    input.focus();
  }
};
grid.onclick = (event) => {
  const tile = event.target.closest(".sample");
  if (!tile) return;
  moveTo([...grid.children].indexOf(tile), { extend: event.shiftKey });
  if (!event.shiftKey) toggle();
};
grid.ondblclick = (event) => event.target.closest(".sample") && showOnPage();

input.oninput = () => input.setCustomValidity("");
input.addEventListener("keydown", (event) => event.key === "Escape" && moveTo(cursor));
$("#relabel").onsubmit = (event) => {
  event.preventDefault();
  const text = input.value.trim();
  if (!isLabel(text)) {
    input.setCustomValidity("A label is one or more characters, without spaces.");
    return input.reportValidity();
  }
  input.value = "";
  edit((row) => ({ ...row.value, label: text }));
};
$("#choose-all").onclick = () => (chooseAll(), moveTo(cursor));
$("#take-likely").onclick = takeLikely;
$("#delete-samples").onclick = remove;
events.addEventListener("change", () => current === "classes" && (sortOut(), refresh()));
