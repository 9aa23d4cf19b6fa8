// One line: its picture over its text, and what is known about it.

import { crop } from "./crops.js";
import { badge, el, fitText, isolated } from "./dom.js";
import { grown, height, width } from "./geometry.js";
import { asLine, isRightToLeft } from "./labels.js";
import { isLive, stateBadge } from "./states.js";

const SURE = 85; // a confidence
const STRIP_HEIGHTS = [30, 56]; // screen pixels: a picture that would be lower is wrapped
const MOST_STRIPS = 6; // of one printed line

export const textOf = (row) => (isLive(row) ? row.value : "");

/** Parts of `place` that fit a card `room` pixels wide. They overlap, so no letter is only cut. */
function strips(place, room, leftwards) {
  const whole = grown(place, Math.ceil(height(place) / 8));
  const wanted = (STRIP_HEIGHTS[0] * width(whole)) / height(whole) / room;
  const count = Math.min(Math.max(Math.ceil(wanted), 1), MOST_STRIPS);
  const overlap = count > 1 ? Math.round(height(whole) / 2) : 0;
  const step = Math.ceil((width(whole) - overlap) / count);
  const parts = Array.from({ length: count }, (_, index) => {
    const left = whole.left + index * step;
    return { ...whole, left, right: left + step + overlap };
  });
  return leftwards ? parts.reverse() : parts;
}

export function cardOf(row, scroller) {
  const room = Math.min(scroller.clientWidth, 1000) - 80;
  const leftwards = isRightToLeft(row.value || row.reading);
  const pictures = row.places
    .flatMap((place) => strips(place, room, leftwards))
    .map((place) => {
      // Its size is known before it arrives, so that nothing moves under the pointer.
      const scale = Math.min(STRIP_HEIGHTS[1] / height(place), room / width(place), 2);
      const size = { width: width(place) * scale, height: height(place) * scale };
      return crop(scroller, row.file.image, { ...place, outline: row.outline }, size);
    });
  const text = el("textarea", { dir: "auto", rows: 1, spellcheck: false, ariaLabel: "Text" });
  const card = el(
    "div",
    { className: "card line", row },
    pictures.length
      ? el("div", { className: "strips", dir: leftwards ? "rtl" : "ltr" }, ...pictures)
      : el("p", { className: "doubt" }, "This text was not found in the image."),
    el("div", { className: "fitted" }, text),
    el(
      "div",
      { className: "row quiet" },
      el("span", { className: "facts" }),
      isolated(row.file.image.name, "source"),
      el("button", { className: "not-text", tabIndex: -1, title: "Ctrl+K" }),
    ),
  );
  return describe(card, row);
}

/** `isTyped` spares the field if it says what the row does, with a space at its end perhaps. */
export function describe(card, row, isTyped = false) {
  const text = card.querySelector("textarea");
  if (!(isTyped && asLine(text.value) === textOf(row)) && text.value !== textOf(row)) {
    text.value = textOf(row);
  }
  fitText(text);
  card.dataset.state = row.state;
  text.placeholder = isLive(row) ? "" : "Not text";
  card.querySelector(".not-text").textContent = isLive(row) ? "Not text" : "It is text";
  const isOpen = isLive(row) && row.state !== "checked";
  const differs = isLive(row) && row.reading && row.reading !== row.value.trim();
  const facts = [
    stateBadge(row),
    isOpen && badge(`${Math.round(row.confidence)}% sure`, row.confidence < SURE ? "doubt" : ""),
    differs && el("span", {}, "The model reads: ", isolated(row.reading)),
  ];
  card.querySelector(".facts").replaceChildren(...facts.filter(Boolean));
  return card;
}
