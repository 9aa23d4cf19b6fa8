// The edits that change which boxes there are. Each returns the row to select afterwards.

import { around, cheapest, height, middle, width } from "./geometry.js";
import { change } from "./history.js";
import { cut } from "./ink.js";
import { divided, isGap, joined } from "./labels.js";

/** Training takes its rows of glyphs from the file's order, so the box goes beside its neighbour. */
export function add(file, neighbours, box) {
  const [x, y] = middle(box);
  const nearest = cheapest(neighbours, ({ value }) =>
    Math.hypot(middle(value)[0] - x, 20 * (middle(value)[1] - y)),
  );
  const index = nearest
    ? file.rows.indexOf(nearest) + (middle(nearest.value)[0] <= x ? 1 : 0)
    : file.rows.findLastIndex(({ value }) => value?.page < box.page) + 1;
  const row = file.insert(index);
  change([[row, { label: "?", whole_line: nearest?.value.whole_line ?? false, ...box }]]);
  return row;
}

export function split(row, picture, across) {
  const parts = cut(picture, row.value, across);
  if (!parts) return row;
  const size = across ? height : width;
  const labels = divided(row.value.label, size(parts[0]) / (size(parts[0]) + size(parts[1])));
  const second = row.file.insert(row.file.rows.indexOf(row) + 1);
  change([row, second].map((part, side) => [part, { ...parts[side], label: labels[side] }]));
  return row;
}

/** `rows` are in the file's order. A gap between two of them goes too. */
export function merge(rows) {
  const [first, ...others] = rows;
  const boxes = rows.map(({ value }) => value);
  const all = first.file.rows;
  const between = all.slice(all.indexOf(first), all.indexOf(rows.at(-1)));
  const gaps = between.filter(({ value }) => value?.label === " " && isGap(value));
  const whole_line = boxes.some((box) => box.whole_line);
  const label = joined(
    boxes.map((box) => box.label),
    whole_line ? " " : "",
  );
  const merged = { ...first.value, ...around(boxes), label, whole_line };
  change([[first, merged], ...[...others, ...gaps].map((row) => [row, null])]);
  return first;
}
