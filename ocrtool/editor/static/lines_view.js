// Each line's picture over its text, from all images, the least confident first.

import { showCrops } from "./api.js";
import { events } from "./document.js";
import { $, LazyList, badge, counted, el, isolated, keyName } from "./dom.js";
import { grown, height } from "./geometry.js";
import { change } from "./history.js";
import { asLine } from "./labels.js";
import { current } from "./navigation.js";
import { complain } from "./notices.js";
import { open, workspace } from "./workspace.js";

const SURE = 85; // a confidence
const PATIENCE = 1500; // milliseconds between two looks at a list that is still being read

const container = $("#line-list");
const list = new LazyList(container, 20, cardsOf);
let files = [];
let shown = [];
let turn = 0;

const allRows = () => files.flatMap((file) => file.rows);
const textOf = (row) => row.value ?? (row.isSent ? "" : row.reading);
const isProposed = (row) => row.file.draft || !row.isSent;

/** `target` may give a text to `find`, or an `image` and in it a `row` or the number of a `line`. */
export async function show(target) {
  const own = ++turn;
  $("#line-filter").value = target.find ?? "";
  [files, shown] = [[], []];
  list.show([], "Reading…");
  let looked = performance.now();
  const isInUse = () =>
    container.contains(document.activeElement) || container.parentElement.scrollTop;
  for (const image of workspace.images) {
    $("#line-count").textContent =
      `Reading image ${image.number + 1} of ${workspace.images.length}…`;
    const file = await open(image, "lines").catch(complain);
    if (own !== turn || current !== "lines") return;
    if (file) files.push(file);
    if (performance.now() - looked > PATIENCE && !isInUse()) {
      arrange();
      looked = performance.now();
    }
  }
  // What the user has seen stays in its place, and the rest follows.
  const [focused, wasInUse] = [shown[cardIndex(document.activeElement)], isInUse()];
  if (wasInUse) {
    const seen = new Set(shown.slice(0, container.children.length));
    shown.splice(seen.size, Infinity);
    for (const row of ordered()) if (!seen.has(row)) shown.push(row);
    list.reach(seen.size);
  } else arrange();
  refresh();
  const named = allRows().find(
    (row) => row.file.image === target.image && row.id === `${target.line}`,
  );
  if (!reveal(target.row ?? named ?? focused) && !wasInUse) focusOn(0);
}

export function reveal(row) {
  if (shown.includes(row)) focusOn(shown.indexOf(row), { reset: true });
  return shown.includes(row);
}

function ordered() {
  const rows = allRows().filter((row) => textOf(row).includes($("#line-filter").value));
  const rank = (row) => row.confidence + (row.isChecked ? 1000 : 0);
  return $("#line-order").value === "doubt" ? rows.sort((a, b) => rank(a) - rank(b)) : rows;
}

function arrange() {
  shown = ordered();
  list.show(shown, $("#line-filter").value ? "No line holds that text." : "No lines were found.");
}

const cardIndex = (element) => [...container.children].findIndex((card) => card.contains(element));

function focusOn(index, { reset = false } = {}) {
  const card = list.reach(index);
  if (!card) return;
  const input = card.querySelector("input");
  if (reset && asLine(input.value) !== textOf(shown[index])) input.value = textOf(shown[index]);
  input.focus({ preventScroll: true });
  card.scrollIntoView({ block: "nearest" });
}

function cardsOf(rows) {
  const crops = rows.map((row) =>
    row.places.map((place) => ({
      image: row.file.image.number,
      place: grown(place, Math.ceil(height(place) / 8)),
      img: el("img", { alt: "" }),
    })),
  );
  showCrops(crops.flat());
  return rows.map((row, index) =>
    cardOf(
      row,
      crops[index].map(({ img }) => img),
    ),
  );
}

function cardOf(row, pictures) {
  const input = el("input", {
    dir: "auto",
    spellcheck: false,
    autocomplete: "off",
    ariaLabel: "Text",
  });
  const strips = pictures.length
    ? el("div", { className: "strips" }, ...pictures)
    : el("p", { className: "doubt" }, "This text was not found in the image.");
  const card = el(
    "div",
    { className: "card line" },
    strips,
    input,
    el("div", { className: "row quiet" }),
  );
  let gesture;
  const write = () => {
    row.isChecked = true;
    change([[row, asLine(input.value) || null]], gesture);
  };
  input.onfocus = () => (gesture = {});
  input.oninput = write;
  input.onkeydown = (event) => {
    const name = keyName(event);
    const step = { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[name];
    if (!step) return;
    event.preventDefault();
    if (name === "Enter") {
      row.isChecked = true;
      if (!row.isSent) write();
      if (row.file.draft && row.file.isSaved) row.file.save();
      describe(card, row);
    }
    focusOn(shown.indexOf(row) + step);
  };
  return describe(card, row);
}

function describe(card, row) {
  const [strips, input, facts] = card.children;
  if (input !== document.activeElement) input.value = textOf(row);
  input.classList.toggle("proposed", isProposed(row));
  strips.style.direction = input.matches(":dir(rtl)") ? "rtl" : "";
  const differs = row.reading && row.reading !== textOf(row);
  const state = row.file.draft ? "proposed" : row.value === null && "not in the transcript";
  const parts = [
    row.isChecked
      ? badge("checked", "good")
      : badge(`${Math.round(row.confidence)}% sure`, row.confidence < SURE ? "doubt" : ""),
    state && badge(state),
    el(
      "span",
      { className: "gap" },
      differs && "The model reads: ",
      differs && isolated(row.reading),
    ),
    isolated(row.file.image.name),
  ];
  facts.replaceChildren(...parts.filter(Boolean));
  return card;
}

function refresh() {
  if (current !== "lines") return;
  if (shown.length) [...container.children].forEach((card, index) => describe(card, shown[index]));
  const rows = allRows();
  const proposed = rows.filter((row) => row.file.draft).length;
  const unsaved = proposed ? `, ${proposed.toLocaleString("en")} only proposed` : "";
  $("#line-count").textContent = counted(rows.length, "line") + unsaved;
  $("#accept-lines").disabled = !proposed;
}

$("#line-filter").oninput = $("#line-order").onchange = arrange;
$("#accept-lines").onclick = async () => {
  for (const file of files) if (file.draft && file.rows.some((row) => row.value)) await file.save();
};
events.addEventListener("saving", refresh);
