// Pictures of parts of an image. Each is fetched when it comes near the window.

import { limiter, post } from "./api.js";
import { el } from "./dom.js";
import { complain } from "./notices.js";

const wanted = new WeakMap(); // img -> { image, place }
const observers = new Map(); // by the element that scrolls
const inTurn = limiter(1);

/** An `img` for `place` in `image`, to be put within `scroller`. */
export function crop(scroller, image, place, properties = {}) {
  if (!observers.has(scroller)) {
    observers.set(
      scroller,
      new IntersectionObserver(load, { root: scroller, rootMargin: "900px" }),
    );
  }
  const img = el("img", { alt: "", draggable: false, ...properties });
  wanted.set(img, { image, place });
  observers.get(scroller).observe(img);
  return img;
}

function load(entries, observer) {
  const near = entries.filter((entry) => entry.isIntersecting).map((entry) => entry.target);
  near.forEach((img) => observer.unobserve(img));
  for (const [image, own] of Map.groupBy(near, (img) => wanted.get(img).image)) {
    inTurn(async () => {
      const shown = own.filter((img) => img.isConnected);
      if (!shown.length) return;
      const places = shown.map((img) => wanted.get(img).place);
      const sources = await post(`images/${image.number}/crops`, { places });
      shown.forEach((img, index) => (sources[index] ? (img.src = sources[index]) : img.remove()));
    }).catch((error) => error.isGone || complain(error)); // a save tells of a server that is gone
  }
}
