// All changes go through here, so that one undo serves every view.

import { announce } from "./events.js";
import { here } from "./navigation.js";
import { contentOf, isSame } from "./states.js";

/** A step has its `edits`, { before, after } by row, and the `place` where they were made. */
const steps = { undo: [], redo: [] };

/** `changes` are [row, content] pairs. Changes in a row with the same `gesture` are one step. */
export function change(changes, gesture) {
  changes = changes.filter(([row, content]) => !isSame(contentOf(row), content));
  if (!changes.length) return;
  const isGoingOn = gesture && steps.undo.at(-1)?.gesture === gesture;
  const step = isGoingOn ? steps.undo.pop() : { edits: new Map(), gesture, place: here() };
  for (const [row, after] of changes) {
    const before = step.edits.get(row)?.before ?? contentOf(row);
    if (isSame(before, after)) step.edits.delete(row);
    else step.edits.set(row, { before, after });
  }
  if (step.edits.size) steps.undo.push(step);
  steps.redo = [];
  apply(changes);
}

/** The step that "undo" or "redo" would take, if there is one. */
export const nextStep = (direction) => steps[direction].at(-1);

export function takeStep(direction) {
  const { edits, place } = steps[direction].pop();
  const [opposite, side] = direction === "undo" ? ["redo", "before"] : ["undo", "after"];
  steps[opposite].push({ edits, place });
  if (steps.undo.length) steps.undo.at(-1).gesture = undefined; // nothing more joins it
  apply([...edits].map(([row, edit]) => [row, edit[side]]));
}

export function forget(file) {
  for (const [direction, own] of Object.entries(steps)) {
    for (const { edits } of own) {
      for (const row of edits.keys()) if (row.file === file) edits.delete(row);
    }
    steps[direction] = own.filter(({ edits }) => edits.size);
  }
}

function apply(changes) {
  for (const [row, content] of changes) row.file.set(row, content);
  const rows = changes.map(([row]) => row);
  for (const file of new Set(rows.map((row) => row.file))) file.save();
  announce("change", rows);
  announce("saving");
}
