// All changes go through here, so that one undo serves every view.

import { announce } from "./document.js";

let done = [];
let undone = [];

export const canUndo = () => done.length > 0;
export const canRedo = () => undone.length > 0;

/** `changes` are [row, value] pairs. Steps in a row with the same `gesture` are undone as one. */
export function change(changes, gesture) {
  const step = changes
    .map(([row, after]) => ({ row, before: row.value, after }))
    .filter(({ before, after }) => JSON.stringify(before) !== JSON.stringify(after));
  if (!step.length) return;
  if (gesture && done.at(-1)?.gesture === gesture) done.at(-1).step.push(...step);
  else done.push({ step, gesture });
  undone = [];
  apply(step, "after");
}

/** These two return the rows that they changed. */
export const undo = () => move(done, undone, (step) => apply(step.toReversed(), "before"));
export const redo = () => move(undone, done, (step) => apply(step, "after"));

export function forget(file) {
  const isOther = ({ step }) => step.every(({ row }) => row.file !== file);
  done = done.filter(isOther);
  undone = undone.filter(isOther);
}

function move(from, to, act) {
  const step = from.pop()?.step;
  if (!step) return [];
  to.push({ step });
  act(step);
  return step.map(({ row }) => row);
}

function apply(step, side) {
  for (const edit of step) edit.row.file.set(edit.row, edit[side]);
  for (const file of new Set(step.map(({ row }) => row.file))) file.save();
  announce("change");
}
