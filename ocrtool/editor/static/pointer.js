// The mouse on the stage: selecting, moving, resizing and drawing boxes; panning and zooming.

import { announce } from "./events.js";
import { EDGES, around, cheapest, grown, height, holds, shifted, width } from "./geometry.js";
import { focusLabel } from "./inspector.js";
import { mayEdit, select, sheet, stage } from "./sheet.js";

const REACH = 5; // screen pixels within which an edge is grabbed
const CLICK = 4; // screen pixels that a click may wander
const CURSORS = {
  left: "ew-resize",
  right: "ew-resize",
  top: "ns-resize",
  bottom: "ns-resize",
  "left,top": "nwse-resize",
  "bottom,right": "nwse-resize",
  "left,bottom": "nesw-resize",
  "right,top": "nesw-resize",
  [EDGES]: "move",
};

/** `add(box)` makes a box, and `reshape(pairs)` gives rows new boxes. */
export function usePointer({ add, reshape }) {
  const { element } = stage;
  const pointOf = (event) => {
    const { left, top } = element.getBoundingClientRect();
    return stage.pointAt([event.clientX - left, event.clientY - top]);
  };

  const rowAt = (point) =>
    cheapest(sheet.rows, ({ value }) =>
      holds(grown(value, 2 / stage.scale), point) ? width(value) * height(value) : Infinity,
    );

  /** Those of the selection that a drag from here would shift. */
  function edgesAt(point) {
    const reach = REACH / stage.scale;
    const boxes = sheet.chosen.map(({ value }) => value);
    const box = boxes.find((box) => holds(grown(box, reach), point));
    if (!box) return [];
    const [[x, y], inward] = [point, Math.min(reach, width(box) / 4, height(box) / 4)];
    const depths = {
      left: x - box.left,
      bottom: y - box.bottom,
      right: box.right - x,
      top: box.top - y,
    };
    const near = EDGES.filter((edge) => depths[edge] < inward);
    return near.length && boxes.length === 1 ? near : EDGES;
  }

  // A drag has `move(event, point)` and `end()`.
  function panning(start) {
    let last = start;
    const move = (event) => {
      stage.pan(event.clientX - last.clientX, event.clientY - last.clientY);
      last = event;
    };
    return { move, end() {} };
  }

  function shifting(edges, [x0, y0]) {
    const move = (_, [x, y]) => {
      for (const row of sheet.chosen) {
        stage.dragged.set(row, shifted(row.value, edges, Math.round(x - x0), Math.round(y - y0)));
      }
    };
    return { move, end: () => mayEdit() && reshape([...stage.dragged]) };
  }

  function drawing(from) {
    const [row, dot] = [{}, ([x, y]) => ({ left: x, bottom: y, right: x, top: y })];
    const move = (_, to) =>
      stage.dragged.set(row, around([from, to].map((p) => dot(p.map(Math.round)))));
    const end = () => {
      const box = stage.dragged.get(row);
      if (width(box) && height(box)) add(box);
    };
    return { move, end };
  }

  function click(event, point) {
    const row = rowAt(point);
    if (!row) return;
    const others = event.shiftKey ? sheet.chosen.filter((other) => other !== row) : [];
    select(event.shiftKey && sheet.chosen.includes(row) ? others : [...others, row]);
  }

  const hover = (event) => {
    const point = pointOf(event);
    const idle = rowAt(point) ? "pointer" : "grab";
    element.style.cursor = event.shiftKey ? "crosshair" : (CURSORS[edgesAt(point)] ?? idle);
  };
  element.onpointermove = hover;
  element.onmousedown = (event) => event.preventDefault(); // the keys stay with the label

  element.onpointerdown = (start) => {
    if (start.button > 1 || !sheet.file) return;
    const from = pointOf(start);
    announce("leaving");
    focusLabel();
    // A key may select another box or turn the page while the button is held. That ends the drag.
    const { chosen } = sheet;
    const isCurrent = () => sheet.chosen === chosen;
    const edges = start.button ? [] : edgesAt(from);
    const drag = start.shiftKey
      ? drawing(from)
      : edges.length
        ? shifting(edges, from)
        : panning(start);
    let hasMoved = false;
    element.setPointerCapture(start.pointerId);
    element.onpointermove = (event) => {
      hasMoved ||= Math.hypot(event.clientX - start.clientX, event.clientY - start.clientY) > CLICK;
      if (hasMoved && isCurrent()) drag.move(event, pointOf(event));
      if (stage.dragged.size) stage.redraw();
    };
    element.onpointerup = element.onpointercancel = (event) => {
      if (event.type === "pointerup" && isCurrent()) hasMoved ? drag.end() : click(start, from);
      Object.assign(element, { onpointermove: hover, onpointerup: null, onpointercancel: null });
      stage.dragged.clear();
      stage.redraw();
    };
  };

  element.onwheel = (event) => {
    event.preventDefault();
    if (!sheet.file) return;
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    // A pinch arrives as small steps of the wheel with Ctrl.
    const rate = event.ctrlKey && Math.abs(pixels) < 50 ? 0.01 : 0.002;
    stage.zoom(Math.exp(-rate * pixels), pointOf(event));
  };
}
