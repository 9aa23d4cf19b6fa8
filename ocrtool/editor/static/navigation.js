// Which view is shown. A view has `show(target)`, and may have `reveal(rows)` for undo.

import { $ } from "./dom.js";
import { closeDrafts } from "./workspace.js";

export const views = {};
export let current = "";

export function go(name, target = {}) {
  current = name;
  // Boxes are proposed from the image's transcript if it has one, and lines from its boxes.
  closeDrafts((draft) => draft.savesBefore < draft.image.saves);
  for (const tab of document.querySelectorAll("[data-view]")) {
    tab.ariaCurrent = `${tab.dataset.view === name}`;
    $(`#${tab.dataset.view}`).hidden = tab.dataset.view !== name;
  }
  history.replaceState(null, "", `#${name}`);
  return views[name].show(target);
}
