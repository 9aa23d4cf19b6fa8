// A page with its boxes, zoomed and panned. Only the boxes in sight are drawn.

import { height, middle, width } from "./geometry.js";
import { isProposal } from "./states.js";
import { doubtOf } from "./workspace.js";

// In the order of drawing. A `bold` box has a thick outline and its label on a tab.
const LOOKS = {
  saved: { colour: "#3f5f7a" },
  proposed: { colour: "#8b3fd1", isDashed: true },
  checked: { colour: "#0b8457", isTinted: true },
  doubt: { colour: "#e8590c", isTinted: true, isBold: true },
  doubtProposed: { colour: "#e8590c", isTinted: true, isBold: true, isDashed: true },
  chosen: { colour: "#2563eb", isTinted: true, isBold: true },
  chosenProposed: { colour: "#2563eb", isTinted: true, isBold: true, isDashed: true },
};
const SCALES = [0.02, 40];
const MARGIN = 24; // screen pixels
const OVERSCAN = 240; // screen pixels drawn beyond the stage, so that most pans draw nothing
const LEGIBLE = 11; // screen pixels: lower boxes get no label

export class Stage {
  scale = 1;
  dragged = new Map(); // row -> the box to show while the pointer holds it
  usualHeight = 30;
  onzoom = () => {};
  #x = 0; // where the page's top left corner is on the stage
  #y = 0;
  #frame = 0;
  #drawn = null; // the place and scale at which the canvas shows the boxes, unless it is outdated

  /** `sheet` has the `rows` to draw, and those that are `chosen`. */
  constructor(element, sheet) {
    Object.assign(this, { element, sheet });
    this.picture = element.querySelector("img");
    this.canvas = element.querySelector("canvas");
    new ResizeObserver(() => this.redraw()).observe(element);
  }

  get page() {
    return {
      left: 0,
      bottom: 0,
      right: this.picture.naturalWidth,
      top: this.picture.naturalHeight,
    };
  }

  /** The zoom and the place of the page, to return to. */
  get viewport() {
    return { scale: this.scale, x: this.#x, y: this.#y };
  }

  set viewport({ scale, x, y }) {
    [this.scale, this.#x, this.#y] = [scale, x, y];
    this.zoom(1); // the window may have become smaller
  }

  showMessage(text) {
    this.picture.hidden = true;
    this.element.querySelector(".empty").textContent = text;
  }

  showPicture(picture) {
    if (picture !== this.picture) this.picture.replaceWith(picture);
    this.showMessage("");
    this.picture = Object.assign(picture, { hidden: false });
  }

  /** Whether the middle of `box` is in sight, or else much of it, as of a long line close up. */
  shows(box) {
    const [x, y, w, h] = this.#onStage(box, this.page.top);
    const [across, down] = this.#size;
    const isSeen = (at, length, room) =>
      Math.min(at + length, room) - Math.max(at, 0) >= Math.min(length, room) / 2;
    return isSeen(x, w, across) && isSeen(y, h, down);
  }

  get #size() {
    return [this.element.clientWidth, this.element.clientHeight];
  }

  /** The point of the page that is at this point of the stage; by default, at its middle. */
  pointAt([x, y] = this.#size.map((side) => side / 2)) {
    return [(x - this.#x) / this.scale, this.page.top - (y - this.#y) / this.scale];
  }

  pan(dx, dy) {
    const [across, down] = this.#size;
    const within = (at, length, room) =>
      Math.min(Math.max(at, MARGIN - length * this.scale), room - MARGIN);
    this.#x = within(this.#x + dx, this.page.right, across);
    this.#y = within(this.#y + dy, this.page.top, down);
    this.#schedule();
  }

  /** `point` of the page stays where it is. */
  zoom(factor, [x, y] = this.pointAt()) {
    const before = this.scale;
    this.scale = Math.min(Math.max(before * factor, SCALES[0]), SCALES[1]);
    this.pan(x * (before - this.scale), (this.page.top - y) * (before - this.scale));
    this.onzoom();
  }

  /** Shows all of `box`; or, if that would take a scale below `least`, its top left. */
  fit(box, least = 0, most = 8) {
    const [across, down] = this.#size.map((side) => side - 2 * MARGIN);
    this.zoom(
      Math.max(Math.min(across / width(box), down / height(box), most), least) / this.scale,
    );
    const spare = (room, length) => MARGIN + Math.max(room - length * this.scale, 0) / 2;
    this.#x = spare(across, width(box)) - box.left * this.scale;
    this.#y = spare(down, height(box)) - (this.page.top - box.top) * this.scale;
  }

  /** Pans if `box` is not well in sight, even off the page, and zooms out if it is too large. */
  reveal(box) {
    const [across, down] = this.#size;
    const room = Math.min((across - MARGIN) / width(box), (down - MARGIN) / height(box));
    if (room < this.scale) this.zoom(room / this.scale, middle(box));
    const [x, y, w, h] = this.#onStage(box, this.page.top);
    const shift = (at, length, room) =>
      at < MARGIN / 2 || at + length > room - MARGIN / 2 ? (room - length) / 2 - at : 0;
    this.#x += shift(x, w, across);
    this.#y += shift(y, h, down);
    this.#schedule();
  }

  /** After the boxes or the selection have changed. */
  redraw() {
    this.#drawn = null;
    this.#schedule();
  }

  #schedule() {
    this.#frame ||= requestAnimationFrame(() => {
      this.#frame = 0;
      this.#place();
    });
  }

  #onStage(box, pageHeight) {
    const x = Math.round(this.#x) + Math.round(box.left * this.scale);
    const y = Math.round(this.#y) + Math.round((pageHeight - box.top) * this.scale);
    return [x, y, Math.round(width(box) * this.scale), Math.round(height(box) * this.scale)];
  }

  #place() {
    const { canvas, picture, scale } = this;
    const [x, y] = [this.#x, this.#y].map(Math.round);
    picture.style.transform = `translate(${x}px, ${y}px) scale(${scale})`;
    picture.classList.toggle("close", scale >= 4);
    const strayed = (drawn) => Math.max(Math.abs(x - drawn.x), Math.abs(y - drawn.y)) > OVERSCAN;
    if (this.#drawn?.scale !== scale || strayed(this.#drawn)) {
      this.#draw();
      this.#drawn = { x, y, scale };
    }
    const [left, top] = [x - this.#drawn.x - OVERSCAN, y - this.#drawn.y - OVERSCAN];
    canvas.style.transform = `translate(${left}px, ${top}px)`;
  }

  #draw() {
    const { canvas } = this;
    const [across, down] = this.#size.map((side) => side + 2 * OVERSCAN);
    Object.assign(canvas.style, { width: `${across}px`, height: `${down}px` });
    const [wide, high] = [across, down].map((side) => Math.round(side * devicePixelRatio));
    if (canvas.width !== wide || canvas.height !== high)
      Object.assign(canvas, { width: wide, height: high });
    const context = canvas.getContext("2d");
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    context.clearRect(0, 0, across, down);
    context.translate(OVERSCAN, OVERSCAN);

    const groups = Object.fromEntries(Object.keys(LOOKS).map((kind) => [kind, []]));
    const chosen = new Set(this.sheet.chosen);
    const pageHeight = this.page.top;
    const drawn = [...this.dragged.keys()].filter((row) => !row.state);
    for (const row of [...this.sheet.rows, ...drawn]) {
      const box = this.dragged.get(row) ?? row.value;
      const [x, y, w, h] = this.#onStage(box, pageHeight);
      if (Math.max(x - across, y - down) > -OVERSCAN || Math.min(x + w, y + h) < -OVERSCAN)
        continue;
      groups[kindOf(row, chosen.has(row))].push({ x, y, w, h, box });
    }
    for (const [kind, shapes] of Object.entries(groups)) {
      if (shapes.length) this.#drawGroup(context, LOOKS[kind], shapes);
    }
    const [only, second] = [...groups.chosen, ...groups.chosenProposed];
    if (only && !second && chosen.size === 1) drawHandles(context, only);
  }

  #drawGroup(context, { colour, isDashed, isTinted, isBold }, shapes) {
    const pen = isBold ? 2 : 1;
    const isLegible = this.usualHeight * this.scale >= LEGIBLE;
    context.fillStyle = isDashed && isLegible ? dashes(context, colour) : colour;
    for (const { x, y, w, h } of shapes) {
      // Four bars are several times quicker than a stroke.
      context.fillRect(x - pen, y - pen, w + 2 * pen, pen);
      context.fillRect(x - pen, y + h, w + 2 * pen, pen);
      context.fillRect(x - pen, y, pen, h);
      context.fillRect(x + w, y, pen, h);
    }
    Object.assign(context, { fillStyle: colour, globalAlpha: 0.14 });
    if (isTinted) for (const { x, y, w, h } of shapes) context.fillRect(x, y, w, h);
    context.globalAlpha = 1;
    if (!isLegible) return;
    const size = Math.round(Math.min(Math.max(0.42 * this.usualHeight * this.scale, LEGIBLE), 22));
    context.font = `${isBold ? 700 : 600} ${size}px system-ui, sans-serif`;
    context.textAlign = "center";
    for (const { x, y, w, box } of shapes) {
      if (!box.label) continue;
      const room = Math.min(context.measureText(box.label).width, Math.max(w + size, 2 * size));
      context.fillStyle = isBold ? colour : "#ffffffd8";
      context.fillRect(x + (w - room) / 2 - 2, y - pen - size - 1, room + 4, size + 1);
      context.fillStyle = isBold ? "#fff" : colour;
      context.fillText(box.label, x + w / 2, y - pen - size / 4, room);
    }
  }
}

/** Of `LOOKS`. A box that is being drawn has no state yet. */
function kindOf(row, isChosen) {
  if (!row.state) return "chosenProposed";
  const stress = isChosen ? "chosen" : doubtOf(row) && "doubt";
  if (isProposal(row)) return stress ? `${stress}Proposed` : "proposed";
  return stress || row.state;
}

/** A chequered paint, in which a thin bar comes out dashed. */
function dashes(context, colour) {
  const tile = new OffscreenCanvas(8, 8).getContext("2d");
  tile.fillStyle = colour;
  tile.fillRect(0, 0, 4, 4);
  tile.fillRect(4, 4, 4, 4);
  return context.createPattern(tile.canvas, "repeat");
}

function drawHandles(context, { x, y, w, h }) {
  if (Math.min(w, h) < 14) return;
  Object.assign(context, { fillStyle: "#fff", strokeStyle: LOOKS.chosen.colour, lineWidth: 1.5 });
  for (const [cx, cy] of [
    [x - 1, y - 1],
    [x + w + 1, y - 1],
    [x - 1, y + h + 1],
    [x + w + 1, y + h + 1],
  ]) {
    context.fillRect(cx - 3, cy - 3, 6, 6);
    context.strokeRect(cx - 3, cy - 3, 6, 6);
  }
}
