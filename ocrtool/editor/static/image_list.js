// The list of images beside the boxes, each with how far its checking has come.

import { $, badge, el, isolated } from "./dom.js";
import { on } from "./events.js";
import { go } from "./navigation.js";
import { sheet } from "./sheet.js";
import { totals } from "./states.js";
import { images } from "./workspace.js";

function mark(image) {
  const { checked, labels, all } = totals(image.counts.boxes);
  if (!image.has.boxes) return badge("new");
  if (!labels) return badge("saved");
  return checked === all ? badge("checked", "good") : badge(`${checked}/${all}`);
}

const buttons = images.map((image) =>
  el("button", { onclick: () => go("boxes", { image }) }, isolated(image.name), mark(image)),
);
for (const button of buttons) $("#images").append(button);
const marked = images.map((image) => [image.has.boxes, image.counts.boxes]);
let shown;

function refresh() {
  for (const { number, has, counts } of images) {
    if (marked[number][0] === has.boxes && marked[number][1] === counts.boxes) continue;
    marked[number] = [has.boxes, counts.boxes];
    buttons[number].lastChild.replaceWith(mark(images[number]));
  }
  if (shown === buttons[sheet.image.number]) return;
  shown?.removeAttribute("aria-current");
  shown = buttons[sheet.image.number];
  shown.ariaCurrent = "true";
  shown.scrollIntoView({ block: "nearest" });
  $("#image-name").textContent = sheet.image.name;
}

on("selected", refresh);
on("saving", refresh);
