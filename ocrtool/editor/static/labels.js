// What a label may be, and how labels divide and join.

const UNWRITABLE = /[\p{Cc}\p{Cs}\ufeff\ufffe\uffff]/u;
const RIGHT_TO_LEFT = /[\p{Script=Arabic}\p{Script=Hebrew}\p{Script=Syriac}\p{Script=Thaana}]/u;

export const isGlyphLabel = (text) => /^\S+$/.test(text) && !UNWRITABLE.test(text);

/** The gaps between words and the ends of lines are rows too, but are not shown. */
export const isGap = (box) => !box.whole_line && !box.label.trim();

/** As one line of a file can hold it. */
export const asLine = (text) => text.replace(new RegExp(UNWRITABLE, "gu"), " ").trim();

export function codePoints(text) {
  const code = (letter) => letter.codePointAt(0).toString(16).toUpperCase().padStart(4, "0");
  return [...text].map((letter) => `U+${code(letter)}`).join(" ");
}

/** How a letter is shown alone: a mark on a dotted circle, and an invisible one by its code. */
export function faceOf(letter) {
  if (/^\p{Cf}$/u.test(letter)) return codePoints(letter);
  return /^\p{M}/u.test(letter) ? `◌${letter}` : letter;
}

/** The labels of the two parts of a box, from left to right. The first has `share` of its size. */
export function divided(label, share) {
  const symbols = [...new Intl.Segmenter().segment(label)].map(({ segment }) => segment);
  if (symbols.length < 2) return [label, label];
  const leftwards = RIGHT_TO_LEFT.test(label);
  const wanted = Math.round(symbols.length * (leftwards ? 1 - share : share));
  const count = Math.min(Math.max(wanted, 1), symbols.length - 1);
  const parts = [symbols.slice(0, count), symbols.slice(count)].map((part) => part.join("").trim());
  return leftwards ? parts.reverse() : parts;
}

/** Of labels from left to right. */
export function joined(labels, separator) {
  return (labels.some((label) => RIGHT_TO_LEFT.test(label)) ? labels.toReversed() : labels).join(
    separator,
  );
}

export const isRightToLeft = (text) => RIGHT_TO_LEFT.test(text);
