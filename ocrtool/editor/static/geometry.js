// Boxes have `left`, `bottom`, `right` and `top` as in the file: y runs up from the page's foot.

export const EDGES = ["left", "bottom", "right", "top"];

export const width = (box) => box.right - box.left;
export const height = (box) => box.top - box.bottom;
export const middle = (box) => [(box.left + box.right) / 2, (box.bottom + box.top) / 2];

export function around(boxes) {
  const most = (edge, pick) => boxes.map((box) => box[edge]).reduce((a, b) => pick(a, b));
  const [left, bottom] = [most("left", Math.min), most("bottom", Math.min)];
  return { left, bottom, right: most("right", Math.max), top: most("top", Math.max) };
}

export function grown(box, by) {
  const { left, bottom, right, top } = box;
  return { ...box, left: left - by, bottom: bottom - by, right: right + by, top: top + by };
}

export const holds = (box, [x, y]) =>
  box.left <= x && x <= box.right && box.bottom <= y && y <= box.top;

/** With the named edges shifted. It keeps a pixel each way. */
export function shifted(box, edges, dx, dy) {
  const moved = { ...box };
  for (const edge of edges) moved[edge] += edge === "left" || edge === "right" ? dx : dy;
  for (const [low, high] of [
    ["left", "right"],
    ["bottom", "top"],
  ]) {
    if (edges.includes(high)) moved[high] = Math.max(moved[high], moved[low] + 1);
    else moved[low] = Math.min(moved[low], moved[high] - 1);
  }
  return moved;
}

/** The item with the least `cost`, if any has a finite one. */
export function cheapest(items, cost) {
  let [best, least] = [undefined, Infinity];
  for (const item of items) {
    const own = cost(item);
    if (own < least) [best, least] = [item, own];
  }
  return best;
}

export function usualHeight(boxes) {
  return Math.max(boxes.map(height).sort((a, b) => a - b)[boxes.length >> 1] ?? 30, 1);
}
