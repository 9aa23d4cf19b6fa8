// Starts the page: the views, their tabs, and the panels that fold in a narrow window.

import * as boxes from "./boxes_view.js";
import * as classes from "./classes_view.js";
import { keyName } from "./dom.js";
import * as lines from "./lines_view.js";
import { recall } from "./memory.js";
import { current, go, views } from "./navigation.js";
import { hint } from "./notices.js";
import "./palette.js";
import { offerUnsaved } from "./saving.js";
import * as train from "./train_view.js";
import "./undo.js";
import { images } from "./workspace.js";

Object.assign(views, { boxes, classes, lines, train });
for (const tab of document.querySelectorAll("[data-view]"))
  tab.onclick = () => go(tab.dataset.view);

// A click on a button leaves the keys where they were.
addEventListener("mousedown", (event) => event.target.closest("button") && event.preventDefault());
addEventListener("click", (event) => {
  const drawer = event.target.closest("[data-drawer]")?.dataset.drawer;
  for (const list of document.querySelectorAll(".list")) {
    list.classList.toggle("open", list.id === drawer && !list.classList.contains("open"));
  }
  const isAdrift = document.activeElement === document.body && getSelection().isCollapsed;
  if (isAdrift && current === "boxes") boxes.field();
});
addEventListener("keydown", (event) => {
  if (keyName(event) !== "Ctrl+S") return;
  event.preventDefault();
  hint("Every edit is saved as you make it.");
});

const has = (kind) => images.some((image) => image.has[kind]);
const usual = has("lines") && !has("boxes") ? "lines" : "boxes";
go([location.hash.slice(1), recall("view").name, usual].find((name) => Object.hasOwn(views, name)));
offerUnsaved();
