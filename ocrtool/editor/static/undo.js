// Undo and redo. The rows of a step are brought into sight first, and only then changed.

import { $, keyName } from "./dom.js";
import { announce, on } from "./events.js";
import { nextStep, takeStep } from "./history.js";
import { current, go, views } from "./navigation.js";

const KEYS = { "Ctrl+Z": "undo", "Ctrl+Y": "redo", "Ctrl+Shift+Z": "redo" };
let waiting = []; // what was asked for while a page was loading

async function travel(direction) {
  announce("leaving");
  const step = nextStep(direction);
  if (!step) return false;
  const rows = [...step.edits.keys()];
  if (!views[current].point?.(rows)) {
    const hasArrived = await go(step.place.view, { ...step.place, rows });
    if (!hasArrived || nextStep(direction) !== step || !views[current].point(rows)) return false;
  }
  takeStep(direction);
  views[current].point(rows);
  return true;
}

async function ask(direction) {
  if (waiting.push(direction) > 1) return;
  try {
    while (waiting.length && (await travel(waiting[0]))) waiting.shift();
  } finally {
    waiting = [];
  }
}

for (const direction of ["undo", "redo"]) {
  const button = $(`#${direction}`);
  button.onclick = () => ask(direction);
  on("saving", () => (button.disabled = !nextStep(direction)));
}

addEventListener("keydown", (event) => {
  const direction = KEYS[keyName(event)];
  if (!direction || event.target.matches("form input, [type=search]")) return;
  event.preventDefault();
  // A held key must not run on after it is let go.
  if (!(event.repeat && waiting.length)) ask(direction);
});
