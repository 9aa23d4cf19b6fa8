// Edits that never reached their file: finding their rows in a new opening of it, or spelling them.

import { EDGES } from "./geometry.js";
import { isLabel, isLive, isSame } from "./states.js";

const BOX_FIELDS = ["label", "page", "whole_line", ...EDGES];
const keyOf = (value) => JSON.stringify(value, BOX_FIELDS);

/**
 * The `changes` that make the `edits` of `Document.unsaved` on `file`, and the edits that are
 * `unmatched` because their rows have changed since.
 */
export function matched(file, edits) {
  const byValue = Map.groupBy(file.rows, ({ value }) => keyOf(value));
  const [changes, unmatched] = [new Map(), []];
  const isFree = (row) => !changes.has(row) && row.state !== "absent";
  for (const edit of edits) {
    const { now, earlier, places, after } = edit;
    const alike = [now, ...earlier].flatMap(({ value }) => byValue.get(keyOf(value)) ?? []);
    const isPlaced = (row) => isSame(row.places, places);
    let row = alike.filter(isFree).find(isPlaced);
    if (places) {
      // Another model proposes other text for a line, and may find a label in another place.
      row ??= file.rows.find((row) => isFree(row) && isPlaced(row) && !isLabel(row));
      row ??= earlier.some(isLabel) ? alike.filter(isFree).find(isLabel) : undefined;
    } else if (!row && !earlier.some(isLabel)) {
      if (!isLive(now)) continue;
      const before = byValue.get(keyOf(after))?.[0];
      row = file.insert(
        after && !before ? file.rows.length : file.rows.indexOf(before) + 1,
        now.value,
      );
    }
    if (row) {
      changes.set(row, now);
      byValue.set(keyOf(now.value), [row, ...(byValue.get(keyOf(now.value)) ?? [])]);
    } else if (isLive(now)) unmatched.push(edit);
  }
  return { changes: [...changes], unmatched };
}

/** As the lines of a box file or a transcript. */
export function spelt(rows) {
  const line = ({ value }) => {
    if (typeof value === "string") return `${value}\n`;
    const numbers = [...EDGES.map((edge) => value[edge]), value.page].join(" ");
    return value.whole_line
      ? `WordStr ${numbers} #${value.label}\n`
      : `${value.label} ${numbers}\n`;
  };
  return rows.map(line).join("");
}
