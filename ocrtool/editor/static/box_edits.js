// The edits that change which boxes there are. Each returns the row to select afterwards.

import { around, cheapest, height, middle, width } from "./geometry.js";
import { change } from "./history.js";
import { cut } from "./ink.js";
import { divided, joined } from "./labels.js";
import { isLabel, isLive, rejected } from "./states.js";

/** Labels that were only guessed are not checked, and are saved only if their source was. */
const guessed = (row, value, from) => [
  row,
  { value, state: from.every(isLabel) ? "saved" : "drawn" },
];

/** Training takes its rows of glyphs from the file's order, so the box goes beside its neighbour. */
export function add(file, neighbours, box) {
  const [x, y] = middle(box);
  const nearest = cheapest(neighbours, ({ value }) =>
    Math.hypot(middle(value)[0] - x, 20 * (middle(value)[1] - y)),
  );
  const index = nearest
    ? file.rows.indexOf(nearest) + (middle(nearest.value)[0] <= x ? 1 : 0)
    : file.rows.findLastIndex(({ value }) => value.page < box.page) + 1;
  const value = { label: "?", whole_line: nearest?.value.whole_line ?? false, ...box };
  const row = file.insert(index, value);
  change([[row, { value, state: "drawn" }]]);
  return row;
}

export function split(row, picture, across) {
  const parts = cut(picture, row.value, across);
  if (!parts) return row;
  const size = across ? height : width;
  const labels = divided(row.value.label, size(parts[0]) / (size(parts[0]) + size(parts[1])));
  const values = parts.map((part, side) => ({ ...part, label: labels[side] }));
  const second = row.file.insert(row.file.rows.indexOf(row) + 1, values[1]);
  change([row, second].map((part, side) => guessed(part, values[side], [row])));
  return row;
}

/** `rows` are in the file's order. A gap between two of them goes too. */
export function merge(rows) {
  const [first, ...others] = rows;
  const boxes = rows.map(({ value }) => value);
  const between = rowsBetween(first, rows.at(-1));
  const gaps = between.filter(({ value }) => value.label === " " && !value.whole_line);
  const isRun = between.every((row) => rows.includes(row) || gaps.includes(row));
  const whole_line = boxes.some((box) => box.whole_line);
  const labels = boxes.map((box) => box.label);
  const label = joined(labels, whole_line ? " " : "");
  const merged = { ...first.value, ...around(boxes), label, whole_line };
  change([guessed(first, merged, rows), ...[...others, ...(isRun ? gaps : [])].map(rejected)]);
  return first;
}

/** Whether `next` follows `row` in one line of text: beside it, or over it as a dot or an accent. */
export function isOnOneLine(row, next, usualHeight) {
  const [a, b] = [row.value, next.value];
  const both = around([a, b]);
  const isLevel = height(both) < height(a) + height(b) - Math.min(height(a), height(b)) / 2;
  const isNear =
    width(both) - width(a) - width(b) < 3 * Math.max(height(a), height(b), usualHeight);
  const isEnd = rowsBetween(row, next).some(({ value }) => value.label === "\t");
  const isStacked = !a.whole_line && height(both) < 2.2 * usualHeight;
  return a.page === b.page && !isEnd && isNear && (isLevel || isStacked);
}

function rowsBetween(first, last) {
  const { rows } = first.file;
  return rows.slice(rows.indexOf(first), rows.indexOf(last)).filter(isLive);
}
