// Starts the page, and holds what all views share: the tabs, undo and redo.

import * as boxes from "./boxes_view.js";
import * as classes from "./classes_view.js";
import { events } from "./document.js";
import { $, keyName } from "./dom.js";
import { canRedo, canUndo, redo, undo } from "./history.js";
import * as lines from "./lines_view.js";
import { current, go, views } from "./navigation.js";
import { watchSaving } from "./notices.js";
import * as train from "./train_view.js";
import { closeStale, workspace } from "./workspace.js";

Object.assign(views, { boxes, classes, lines, train });
for (const tab of document.querySelectorAll("[data-view]"))
  tab.onclick = () => go(tab.dataset.view);

/** What is undone is shown, so that nothing changes unseen. */
function travel(step) {
  const rows = step();
  if (!rows.length) return;
  const row = rows.find((row) => row.value) ?? rows[0];
  if (!views[current].reveal?.(row)) go(row.file.kind, { image: row.file.image, row });
}

function showHistory() {
  $("#undo").disabled = !canUndo();
  $("#redo").disabled = !canRedo();
}

$("#undo").onclick = () => travel(undo);
$("#redo").onclick = () => travel(redo);
addEventListener("keydown", (event) => {
  const step = { "Ctrl+Z": undo, "Ctrl+Y": redo, "Ctrl+Shift+Z": redo }[keyName(event)];
  if (step && !event.target.matches("form input, [type=search]")) {
    event.preventDefault();
    travel(step);
  }
});
events.addEventListener("saving", showHistory);
showHistory();

watchSaving(() => go(current));
addEventListener("focus", async () => (await closeStale()) && go(current));

const has = (kind) => workspace.images.some((image) => image[kind]);
const wanted = location.hash.slice(1);
go(Object.hasOwn(views, wanted) ? wanted : has("lines") && !has("boxes") ? "lines" : "boxes");
