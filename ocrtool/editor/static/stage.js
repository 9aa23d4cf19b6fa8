// A page with its boxes, zoomed and panned. Only the boxes in sight are drawn.

import { height, width } from "./geometry.js";
import { doubtOf } from "./workspace.js";

const COLOURS = { plain: "#0b7a70", doubt: "#e8590c", chosen: "#2563eb" };
const SCALES = [0.02, 40];
const MARGIN = 24; // screen pixels
const OVERSCAN = 240; // screen pixels drawn beyond the stage, so that most pans draw nothing
const LEGIBLE = 11; // screen pixels: lower boxes get no label

export class Stage {
  scale = 1;
  rows = []; // those of the page
  chosen = new Set();
  dragged = new Map(); // row -> the box to show while the pointer holds it
  usualHeight = 30;
  onzoom = () => {};
  #x = 0; // where the page's top left corner is on the stage
  #y = 0;
  #frame = 0;
  #drawn = null; // the place and scale at which the canvas shows the boxes, unless it is outdated

  constructor(element) {
    this.element = element;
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

  /** Pans, if `box` is not well in sight. */
  reveal(box) {
    const [x, y, w, h] = this.#onStage(box, this.page.top);
    const [across, down] = this.#size;
    const shift = (at, length, room) =>
      at < MARGIN / 2 || at + length > room - MARGIN / 2
        ? Math.max((room - length) / 2, MARGIN) - at
        : 0;
    this.pan(shift(x, w, across), shift(y, h, down));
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

    const groups = { plain: [], doubt: [], chosen: [] };
    const pageHeight = this.page.top;
    for (const row of new Set([...this.rows, ...this.dragged.keys()])) {
      const box = this.dragged.get(row) ?? row.value;
      const [x, y, w, h] = this.#onStage(box, pageHeight);
      if (Math.max(x - across, y - down) > -OVERSCAN || Math.min(x + w, y + h) < -OVERSCAN)
        continue;
      const kind = this.chosen.has(row) ? "chosen" : doubtOf(row) ? "doubt" : "plain";
      groups[kind].push({ x, y, w, h, box });
    }
    for (const [kind, shapes] of Object.entries(groups)) this.#drawGroup(context, kind, shapes);
    if (this.chosen.size === 1) for (const shape of groups.chosen) drawHandles(context, shape);
  }

  #drawGroup(context, kind, shapes) {
    const pen = kind === "plain" ? 1 : 2;
    context.fillStyle = COLOURS[kind];
    for (const { x, y, w, h } of shapes) {
      // Four bars are several times quicker than a stroke.
      context.fillRect(x - pen, y - pen, w + 2 * pen, pen);
      context.fillRect(x - pen, y + h, w + 2 * pen, pen);
      context.fillRect(x - pen, y, pen, h);
      context.fillRect(x + w, y, pen, h);
    }
    context.globalAlpha = 0.14;
    if (kind !== "plain") for (const { x, y, w, h } of shapes) context.fillRect(x, y, w, h);
    context.globalAlpha = 1;
    const usual = this.usualHeight * this.scale;
    if (usual < LEGIBLE) return;
    const size = Math.round(Math.min(Math.max(0.42 * usual, LEGIBLE), 22));
    context.font = `${kind === "plain" ? 600 : 700} ${size}px system-ui, sans-serif`;
    context.textAlign = "center";
    for (const { x, y, w, box } of shapes) {
      if (!box.label) continue;
      const room = Math.min(context.measureText(box.label).width, Math.max(w + size, 2 * size));
      context.fillStyle = kind === "plain" ? "#ffffffd8" : COLOURS[kind];
      context.fillRect(x + (w - room) / 2 - 2, y - pen - size - 1, room + 4, size + 1);
      context.fillStyle = kind === "plain" ? COLOURS.plain : "#fff";
      context.fillText(box.label, x + w / 2, y - pen - size / 4, room);
    }
  }
}

function drawHandles(context, { x, y, w, h }) {
  if (Math.min(w, h) < 14) return;
  Object.assign(context, { fillStyle: "#fff", strokeStyle: COLOURS.chosen, lineWidth: 1.5 });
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
