// The lines of all images, the least confident first. The list keeps its order while it is used.

import { $, LazyList, isInSight, keyName } from "./dom.js";
import { on } from "./events.js";
import { change } from "./history.js";
import { asLine } from "./labels.js";
import { cardOf, describe, textOf } from "./line_card.js";
import { recall, remember } from "./memory.js";
import { current } from "./navigation.js";
import { OUT_OF_SIGHT, complain, hint } from "./notices.js";
import {
  accepted,
  checked,
  contentOf,
  isLive,
  isProposal,
  isSame,
  progress,
  rejected,
  tally,
} from "./states.js";
import { images, open } from "./workspace.js";

const PATIENCE = 1000; // milliseconds between two looks at a list that is still being read
const isDone = ({ state }) => state === "checked" || state === "rejected";
const FILTERS = {
  all: () => true,
  unchecked: (row) => !isDone(row),
  proposed: isProposal,
  checked: (row) => row.state === "checked",
  rejected: (row) => row.state === "rejected",
};

const container = $("#line-list");
const scroller = container.parentElement;
const controls = { find: $("#line-filter"), filter: $("#line-state"), order: $("#line-order") };
const list = new LazyList(container, 20, (rows) => rows.map((row) => cardOf(row, scroller)));
let files = [];
let shown = [];
let chosen = null; // the row that keys and letters go to
let typing = null; // { before }: the content of that row when the typing began
let loading = ""; // how far the images have been read

for (const [name, control] of Object.entries(controls)) {
  const value = recall("lines")[name];
  const isOffered = !control.options || [...control.options].some((o) => o.value === value);
  if (typeof value === "string" && isOffered) control.value = value;
}

const allRows = () => files.flatMap((file) => file.rows);
const cardFor = (row) => (shown.length ? container.children[shown.indexOf(row)] : undefined);
const rowOf = (element) => element.closest(".line").row;
const nameOf = (row) => ({ image: row.file.image.name, at: row.places[0] ?? row.value });
const isAcceptable = (row) => isProposal(row) && row.value.trim() !== "";

/** `target` may give a text to `find`, some `rows`, or an `image` and in it a line's `text`. */
export async function show(target, isCurrent) {
  const was = recall("lines").line;
  if (target.find !== undefined || target.image) {
    [controls.find.value, controls.filter.value] = [target.find ?? "", "all"];
  }
  [files, shown, chosen, isInUse] = [[], [], null, false];
  list.show([], "Reading…");
  // The image that is wanted is read first, so that work can go on while the others are.
  const first = target.rows?.[0].file.image.name ?? target.image?.name ?? was?.image;
  const queue = images.toSorted((a, b) => (b.name === first) - (a.name === first));
  const isWanted = (row) => {
    if (target.rows) return row === target.rows[0];
    if (!target.image) return target.find === undefined && isSame(nameOf(row), was);
    return row.file.image === target.image && (target.text ?? row.value) === row.value;
  };
  let looked = performance.now();
  for (const [index, image] of queue.entries()) {
    const isSlow = !image.files.lines;
    loading = `Reading image ${index + 1} of ${images.length}…`;
    if (isSlow) count();
    const file = await open(image, "lines", isCurrent).catch(complain);
    if (!isCurrent()) return;
    if (file) files.push(file);
    if (isSlow && performance.now() - looked > PATIENCE) {
      gather(target.rows, isWanted);
      looked = performance.now();
    }
  }
  loading = "";
  gather(target.rows, isWanted);
}

/** Takes in the files that have been read. Once the user has begun, what was seen stays in place. */
function gather(also, isWanted) {
  files.sort((a, b) => a.image.number - b.image.number);
  if (isInUse) {
    const seen = new Set(shown.slice(0, container.children.length));
    list.extend((shown = [...seen, ...ordered(also).filter((row) => !seen.has(row))]));
  } else {
    const hadFocus = document.activeElement.matches("#lines :is(input, select), #palette input");
    arrange(also);
    const row = shown.find(isWanted) ?? shown[0];
    if (!hadFocus) moveTo(row);
  }
  count();
}

let isInUse = false; // whether a key, a click or the wheel has met the list since it was arranged
for (const name of ["keydown", "pointerdown", "wheel", "input"]) {
  scroller.addEventListener(name, () => (isInUse = shown.length > 0), { passive: true });
}

function ordered(also = []) {
  const [matches, extra] = [finder(controls.find.value), new Set(also)];
  const isListed = (row) => extra.has(row) || (FILTERS[controls.filter.value](row) && matches(row));
  const rank = (row) => (isDone(row) ? 1000 : row.confidence);
  const rows = allRows().filter(isListed);
  return controls.order.value === "doubt" ? rows.sort((a, b) => rank(a) - rank(b)) : rows;
}

/** Any case of the text or of the image's name; or in quotes, just that text. */
function finder(query) {
  const exact = /^"(.+)"$/s.exec(query)?.[1].normalize();
  if (exact) return (row) => textOf(row).normalize().includes(exact);
  const folded = (text) => text.normalize("NFKC").toUpperCase().toLowerCase().replaceAll("ς", "σ");
  const wanted = folded(query);
  if (!wanted) return () => true;
  return (row) =>
    folded(textOf(row)).includes(wanted) || folded(row.file.image.name).includes(wanted);
}

function arrange(also) {
  [shown, chosen, typing, isInUse] = [ordered(also), null, null, false];
  const none = allRows().length ? "No line matches." : "No lines were found.";
  list.show(shown, loading ? "Reading…" : none);
  count();
}

function count() {
  const counts = tally({ kind: "lines", rows: allRows() });
  const notText = counts.rejected ? `, ${counts.rejected.toLocaleString("en")} not text` : "";
  $("#line-count").textContent = loading || progress(counts, "line") + notText;
  const proposals = shown.filter(isAcceptable).length;
  $("#accept-lines").disabled = !proposals;
  $("#accept-lines .count").textContent = proposals.toLocaleString("en");
}

function keepPlace() {
  const values = Object.entries(controls).map(([name, control]) => [name, control.value]);
  remember("lines", { ...Object.fromEntries(values), line: chosen && nameOf(chosen) });
}

function choose(row) {
  if (row === chosen) return;
  if (cardFor(chosen)) describe(cardFor(chosen), chosen).classList.remove("chosen");
  [chosen, typing] = [row, null];
  cardFor(row).classList.add("chosen");
  keepPlace();
}

function moveTo(row) {
  const card = list.reach(shown.indexOf(row));
  if (!card) return;
  choose(row);
  card.querySelector("textarea").focus({ preventScroll: true });
  card.scrollIntoView({ block: "nearest" });
}

/** For undo. */
export function point(rows) {
  const listed = new Set(shown);
  if (current !== "lines" || !rows.every((row) => listed.has(row))) return false;
  const own = new Set(rows);
  moveTo(own.has(chosen) ? chosen : shown.find((row) => own.has(row)));
  isInUse = true;
  return true;
}

export function field() {
  const text = cardFor(chosen)?.querySelector("textarea");
  text?.focus({ preventScroll: true });
  return text;
}

/** Whether a key may change the chosen line. If that is out of sight, it is shown instead. */
function mayEdit() {
  if (isInSight(cardFor(chosen).querySelector("textarea"), scroller)) return true;
  moveTo(chosen);
  hint(OUT_OF_SIGHT);
  return false;
}

function toggleText() {
  if (!mayEdit()) return;
  const value = chosen.value || chosen.reading;
  const state = value && value !== chosen.reading ? "saved" : "proposed";
  typing = null;
  change([isLive(chosen) ? rejected(chosen) : [chosen, { value, state }]]);
}

function check() {
  if (!mayEdit()) return;
  typing = null;
  if (textOf(chosen).trim()) change([checked(chosen)]);
  moveTo(shown[shown.indexOf(chosen) + 1] ?? shown.find((row) => !isDone(row)));
}

const keys = {
  Enter: check,
  "Shift+Enter": () => moveTo(shown[shown.indexOf(chosen) - 1]),
  ArrowUp: () => moveTo(shown[shown.indexOf(chosen) - 1]),
  ArrowDown: () => moveTo(shown[shown.indexOf(chosen) + 1]),
  "Ctrl+Enter": check,
  "Ctrl+K": toggleText,
  Escape: () => typing && mayEdit() && change([[chosen, typing.before]], typing),
};

container.addEventListener(
  "focusin",
  ({ target }) => target.matches("textarea") && choose(rowOf(target)),
);
container.onkeydown = (event) => {
  const command = chosen && keys[keyName(event)];
  if (!command) return;
  event.preventDefault();
  command();
};
container.addEventListener("beforeinput", (event) => mayEdit() || event.preventDefault());
container.oninput = ({ target }) => {
  typing ??= { before: contentOf(chosen) };
  const [{ before }, text] = [typing, asLine(target.value)];
  // A key that is taken back checks nothing, and a line that is emptied is not text.
  const content = { value: text || before.value, state: text ? "checked" : "rejected" };
  change([[chosen, text === textOf(before) ? before : content]], typing);
  describe(cardFor(chosen), chosen, true);
};
container.onclick = ({ target }) => {
  const row = target.closest(".line") && rowOf(target);
  if (!row || target.matches("textarea") || !getSelection().isCollapsed) return;
  if (target.matches(".not-text")) {
    moveTo(row);
    toggleText();
  } else moveTo(row);
};

for (const control of Object.values(controls)) {
  control.oninput = () => (arrange(), keepPlace());
}
controls.find.onkeydown = (event) => {
  if (!["Enter", "ArrowDown"].includes(keyName(event))) return;
  event.preventDefault();
  moveTo(shown[0]);
};
$("#accept-lines").onclick = () => {
  typing = null;
  change(shown.filter(isAcceptable).map(accepted));
};
on("leaving", () => (typing = null));
on("change", (rows) => {
  if (current !== "lines") return;
  const changed = new Set(rows);
  shown.slice(0, container.children.length).forEach((row, index) => {
    if (changed.has(row)) describe(container.children[index], row, row === chosen && !!typing);
  });
  count();
});
