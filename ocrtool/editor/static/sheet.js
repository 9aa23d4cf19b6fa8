// What the view of boxes has loaded and selected. Nothing else keeps any of this.
//
// `image` and `page` are where the user wants to be, and change at once. `file` is null until that
// page is on the stage, and meanwhile nothing is selected, so no key can change anything.

import { get, request } from "./api.js";
import { $ } from "./dom.js";
import { announce, on } from "./events.js";
import { EDGES, around, cheapest, grown, holds, middle, usualHeight } from "./geometry.js";
import { isGap } from "./labels.js";
import { recall, remember } from "./memory.js";
import { current } from "./navigation.js";
import { OUT_OF_SIGHT, hint } from "./notices.js";
import { Stage } from "./stage.js";
import { isLive } from "./states.js";
import { imageNamed, images, judge, open } from "./workspace.js";

const READABLE = [34, 56]; // screen pixels that the usual box is high when a page opens
const PAUSE = 1500; // milliseconds without an edit before the boxes are judged again

const last = recall("boxes");
export const sheet = {
  image: imageNamed(last.image) ?? images[0],
  page: imageNamed(last.image) ? last.page : 0,
  file: null,
  rows: [], // the boxes of the page
  chosen: [], // the last is the one that the arrow keys go on from; a new array for each selection
};
export const stage = new Stage($("#stage"), sheet);

const placeKey = ({ image, page }) => `${page} ${image.name}`;
const places = new Map(imageNamed(last.image) ? [[placeKey(sheet), last]] : []); // as they were left
let turns = []; // pages to turn, 1 or -1 each, once it is known how many the images have
let judging;

/** The boxes of all the pages that the image has. */
export function allBoxes() {
  const isShown = ({ value }) => !isGap(value) && value.page >= 0 && value.page < sheet.image.pages;
  return sheet.file?.rows.filter((row) => isLive(row) && isShown(row)) ?? [];
}

async function countPages(image) {
  return (image.pages ??= (await get(`images/${image.number}`)).pages);
}

/** `target` may give a page to `turn`, some `rows`, or an `image` and in it a `box` to look for. */
export async function show(target, isCurrent) {
  const box = target.box ?? target.rows?.[0].value;
  const image = target.rows?.[0].file.image ?? target.image;
  if (target.turn) turns.push(target.turn);
  if (image) {
    sheet.image.lastPage = sheet.page;
    Object.assign(sheet, { image, page: box?.page ?? image.lastPage ?? 0 });
    turns = [];
  }
  Object.assign(sheet, { file: null, chosen: [] });
  stage.showMessage("Opening…");
  refresh();
  try {
    if (!(await turnPages(isCurrent))) return;
    if (!sheet.image.has.boxes) stage.showMessage("Finding the boxes…");
    refresh();
    const [file, picture] = await Promise.all([
      open(sheet.image, "boxes", isCurrent),
      pictureOf(sheet),
    ]);
    if (!isCurrent()) return;
    sheet.file = file;
    stage.showPicture(picture);
  } catch (error) {
    if (isCurrent()) stage.showMessage(error.message);
    return;
  }
  const place = places.get(placeKey(sheet));
  refresh();
  takePlace(place, target);
  judgeSoon(0);
}

/** Settles `sheet.image` and `sheet.page`, unless it is overtaken. A damaged image has one page. */
async function turnPages(isCurrent) {
  while (turns.length) {
    const [by, from] = [turns[0], sheet.image];
    const isWithin = (count) => sheet.page + by >= 0 && sheet.page + by < count;
    const next = !isWithin(await countPages(from).catch(() => 1)) && images[from.number + by];
    const page = next && by < 0 ? (await countPages(next).catch(() => 1)) - 1 : 0;
    if (!isCurrent()) return false;
    if (next) Object.assign(sheet, { image: next, page });
    else if (isWithin(from.pages ?? 1)) sheet.page += by;
    turns.shift();
  }
  const count = await countPages(sheet.image);
  if (isCurrent()) sheet.page = Math.max(Math.min(sheet.page, count - 1), 0);
  return isCurrent();
}

let pictureRequest; // the last; the others are cut off, to leave their connections free

/** Each load has an `img` of its own, so a slow one cannot spoil a later one. */
async function pictureOf({ image, page }) {
  const address = `images/${image.number}/pages/${page}`;
  if (stage.picture.dataset.address === address) return stage.picture;
  pictureRequest?.abort();
  const { signal } = (pictureRequest = new AbortController());
  const picture = new Image();
  picture.src = URL.createObjectURL(await (await request(address, { signal })).blob());
  await new Promise((resolve, reject) => {
    picture.onload = resolve;
    picture.onerror = () => reject(new Error(`${image.name}: is too large for this browser`));
  }).finally(() => URL.revokeObjectURL(picture.src));
  Object.assign(picture, { alt: "", draggable: false });
  picture.dataset.address = address;
  return picture;
}

function takePlace(place, { rows, box }) {
  const boxes = sheet.rows.map(({ value }) => value);
  stage.usualHeight = usualHeight(boxes);
  if (place?.viewport) stage.viewport = place.viewport;
  else if (!boxes.length) stage.fit(stage.page);
  else {
    const [least, most] = READABLE.map((pixels) => pixels / stage.usualHeight);
    stage.fit(grown(around(boxes), stage.usualHeight / 2), boxes[0].whole_line ? 0 : least, most);
  }
  if (rows) point(rows);
  else if (box) goTo(rowAt(box));
  else if (place?.viewport) select([place.box && rowAt(place.box)]);
  else goTo(sheet.rows.find((row) => row.state !== "checked") ?? sheet.rows[0]);
  keepPlace();
}

/** The row that is where `box` was. Another program may have moved it, or removed it. */
function rowAt(box) {
  return cheapest(sheet.rows, ({ value }) =>
    holds(value, middle(box)) || holds(box, middle(value))
      ? Math.hypot(...EDGES.map((edge) => value[edge] - box[edge]))
      : Infinity,
  );
}

function keepPlace() {
  if (!sheet.file || current !== "boxes") return;
  const place = { box: sheet.chosen.at(-1)?.value, viewport: stage.viewport };
  places.set(placeKey(sheet), place);
  remember("boxes", { image: sheet.image.name, page: sheet.page, ...place });
}

export function select(rows) {
  announce("leaving");
  sheet.chosen = rows.filter((row) => sheet.rows.includes(row));
  refresh();
}

/** Selects a box of this page, and brings it into sight. */
export function goTo(row) {
  if (!sheet.rows.includes(row)) return;
  select([row]);
  stage.reveal(row.value);
  keepPlace();
}

/** For undo. A deleted box is not selected, but its place is shown. */
export function point(rows) {
  const pageOf = ({ value }) => Math.max(Math.min(value.page, sheet.image.pages - 1), 0);
  if (!rows.every((row) => row.file === sheet.file) || pageOf(rows[0]) !== sheet.page) return false;
  const isAllInSight = rows.every((row) => stage.shows(row.value));
  if (!isAllInSight) stage.reveal(around(rows.map(({ value }) => value)));
  const isOwn = rows.some((row) => sheet.chosen.includes(row));
  select(isOwn ? sheet.chosen : [rows.find((row) => sheet.rows.includes(row))]);
  return true;
}

/** Whether a key may change the selection. If some of it is out of sight, it is shown instead. */
export function mayEdit(rows = sheet.chosen) {
  if (rows.every(({ value }) => stage.shows(value))) return rows.length > 0;
  stage.reveal(around(rows.map(({ value }) => value)));
  hint(OUT_OF_SIGHT);
  return false;
}

function refresh() {
  sheet.rows = allBoxes().filter(({ value }) => value.page === sheet.page);
  if (!sheet.chosen.every(isLive)) sheet.chosen = sheet.chosen.filter(isLive);
  stage.redraw();
  keepPlace();
  announce("selected");
}

function judgeSoon(delay) {
  const { file } = sheet;
  const isWanted = () => file === sheet.file && current === "boxes";
  clearTimeout(judging);
  // The view works without verdicts, and a server that is gone shows at the next save.
  const judgeNow = () =>
    judge([file], true, isWanted).then(
      () => isWanted() && refresh(),
      () => {},
    );
  if (file) judging = setTimeout(judgeNow, delay);
}

on("change", () => {
  refresh();
  judgeSoon(PAUSE);
});
on("leaving", keepPlace);
