// Which view is shown. Every move goes through `go`, and a later move cancels an earlier one.
//
// A view has `show(target, isCurrent)`, which may take its time but must change nothing once
// `isCurrent()` is false. A view that edits also has `point(rows)`, which brings rows into sight
// or says that it cannot, and `field()`, which focuses and gives the field that takes letters.

import { $ } from "./dom.js";
import { announce } from "./events.js";
import { remember } from "./memory.js";

export const views = {};
export let current = "";
let moves = 0;

/** A target that shows again what is shown now. */
export const here = () => ({ view: current, ...views[current].place?.() });

/** Whether it arrived, rather than being overtaken. */
export async function go(name, target = {}) {
  announce("leaving");
  const own = ++moves;
  if (location.hash !== `#${name}`) {
    history[current ? "pushState" : "replaceState"](null, "", `#${name}`);
  }
  if (name !== current) {
    current = name;
    remember("view", { name });
    for (const tab of document.querySelectorAll("[data-view]")) {
      tab.ariaCurrent = `${tab.dataset.view === name}`;
      $(`#${tab.dataset.view}`).hidden = tab.dataset.view !== name;
    }
    document.body.dataset.showing = name;
  }
  const view = $(`#${name}`);
  view.ariaBusy = "true";
  try {
    await views[name].show(target, () => own === moves);
  } finally {
    if (own === moves || name !== current) view.ariaBusy = "false";
  }
  return own === moves;
}

addEventListener("popstate", () => {
  const name = location.hash.slice(1);
  if (Object.hasOwn(views, name) && name !== current) go(name);
});

// A field of a view that was just hidden keeps the focus until the next frame.
for (const name of ["keydown", "beforeinput"]) {
  const ignore = (event) => {
    if (!event.target.closest?.("main[hidden]")) return;
    event.preventDefault();
    event.stopPropagation();
  };
  addEventListener(name, ignore, true);
}
