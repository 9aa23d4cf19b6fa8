// Looking at the pixels in a box, to cut it where its glyphs part and to fit it round them.

import { around, cheapest, grown, height, holds, width } from "./geometry.js";

const LEAST_CONTRAST = 32; // grey levels
const RIM = 4; // pixels round a box, which tell the paper from the ink

/** The ink pixels of `box` in `picture`, each as a box. */
function inkIn(picture, box) {
  const page = { left: 0, bottom: 0, right: picture.naturalWidth, top: picture.naturalHeight };
  const { left, bottom, right, top } = grown(box, RIM);
  const area = {
    left: Math.max(left, 0),
    bottom: Math.max(bottom, 0),
    right: Math.min(right, page.right),
    top: Math.min(top, page.top),
  };
  const [across, down] = [width(area), height(area)];
  if (across < 1 || down < 1) return [];
  const context = new OffscreenCanvas(across, down).getContext("2d");
  context.drawImage(picture, -area.left, area.top - page.top);
  const grays = context.getImageData(0, 0, across, down).data.filter((_, index) => index % 4 === 0);
  const sorted = grays.toSorted();
  if (sorted.at(-1) - sorted[0] < LEAST_CONTRAST) return [];
  const threshold = (sorted[0] + sorted.at(-1)) / 2;
  const sides = { dark: [], light: [] };
  let lightRim = 0;
  grays.forEach((gray, index) => {
    const [x, y] = [area.left + (index % across), area.top - 1 - Math.floor(index / across)];
    const pixel = { left: x, bottom: y, right: x + 1, top: y + 1 };
    if (holds(box, [x + 0.5, y + 0.5])) sides[gray < threshold ? "dark" : "light"].push(pixel);
    else lightRim += gray < threshold ? -1 : 1;
  });
  return lightRim < 0 ? sides.light : sides.dark;
}

export function fitted(picture, box) {
  const ink = inkIn(picture, box);
  return ink.length ? { ...box, ...around(ink) } : box;
}

/** The left and right parts of a box, or with `across` the upper and lower; none if it is too small. */
export function cut(picture, box, across) {
  const [low, high] = across ? ["bottom", "top"] : ["left", "right"];
  const ink = inkIn(picture, box);
  const tight = ink.length ? around(ink) : box;
  const size = tight[high] - tight[low];
  if (size < 2) return null;
  const profile = new Array(size).fill(0);
  for (const pixel of ink) profile[pixel[low] - tight[low]]++;
  // Any gap beats any cut through ink. Glyphs end in thin strokes, so the middle is favoured.
  const cost = (at) =>
    (profile[at] + (profile[at] ? 1 : 0.001)) * (1 + 30 * (at / size - 0.5) ** 2);
  const at = tight[low] + cheapest([...profile.keys()].slice(1), cost);
  const parts = [ink.filter((pixel) => pixel[low] < at), ink.filter((pixel) => pixel[low] >= at)];
  const halves = [
    { ...box, [high]: at },
    { ...box, [low]: at },
  ].map((half, side) => (parts[side].length ? { ...half, ...around(parts[side]) } : half));
  return across ? halves.reverse() : halves;
}
