// Making elements. Strings only ever become text nodes, so labels and names cannot become markup.

export const $ = (selector) => document.querySelector(selector);

export function el(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter(Boolean));
  return element;
}

/** Text of any direction, which leaves what is round it in order. */
export const isolated = (text, className = "") => el("bdi", { className }, text);

export const badge = (text, kind = "") => el("span", { className: `badge ${kind}` }, `${text}`);

export const emptyNote = (text) => el("p", { className: "empty" }, text);

export function counted(count, noun) {
  const plural = noun + (/[sx]$/.test(noun) ? "es" : "s");
  return `${count.toLocaleString("en")} ${count === 1 ? noun : plural}`;
}

/** A `textarea` in a `.fitted` parent is as high as its text, which the parent holds a copy of. */
export function fitText(textarea) {
  textarea.parentElement.dataset.text = textarea.value;
}

/** Whether half of `element` is within `scroller`, or it fills half of that. */
export function isInSight(element, scroller) {
  const [own, room] = [element, scroller].map((each) => each.getBoundingClientRect());
  const seen = Math.min(own.bottom, room.bottom) - Math.max(own.top, room.top);
  return seen > 0 && seen >= Math.min(own.height, room.height) / 2;
}

/** Whether a key types something, as against being a command. */
export const isTypingKey = (event) =>
  !keyName(event).startsWith("Ctrl") && /^(.|Dead|Process)$/u.test(event.key);

/** "Ctrl+Shift+ArrowLeft". Cmd counts as Ctrl, and AltGr, which types letters, as nothing. */
export function keyName(event) {
  const isLetter = [...event.key].length === 1;
  if (event.isComposing || (isLetter && event.altKey)) return "";
  // On a Greek or Russian keyboard, shortcuts go by the key's place.
  const latin = /^[\x20-\x7e]$/.test(event.key) ? event.key : event.code.replace("Key", "");
  const held = [
    (event.ctrlKey || event.metaKey) && "Ctrl",
    event.altKey && "Alt",
    event.shiftKey && (!isLetter || /^[a-z]$/i.test(latin)) && "Shift",
  ];
  return [...held.filter(Boolean), isLetter ? latin.toUpperCase() : event.key].join("+");
}

/** Fills a container with long lists a batch at a time, as they are scrolled into view. */
export class LazyList {
  #items = [];
  #observer;

  /** `render` makes the elements for some items. */
  constructor(container, batch, render) {
    Object.assign(this, { container, batch, render });
    this.#observer = new IntersectionObserver(
      (entries) => entries.at(-1).isIntersecting && this.reach(container.children.length),
      { root: container.parentElement, rootMargin: "600px" },
    );
  }

  show(items, otherwise) {
    this.#items = items;
    this.#observer.disconnect();
    this.container.replaceChildren(...(items.length ? [] : [emptyNote(otherwise)]));
    this.container.parentElement.scrollTop = 0;
    this.reach(0);
  }

  /** Gives the list another end. The items that have elements must stay as they are. */
  extend(items) {
    const count = this.#items.length ? this.container.children.length : 0;
    if (!count && items.length) this.container.replaceChildren();
    this.#items = items;
    this.reach(count);
  }

  /** The element of the item at `index`, if there is such an item. */
  reach(index) {
    if (!(index in this.#items)) return undefined;
    const { children } = this.container;
    if (index >= children.length) {
      const fresh = this.render(this.#items.slice(children.length, index + this.batch));
      for (const element of fresh) this.container.append(element);
      this.#observer.disconnect();
      this.#observer.observe(this.container.lastElementChild);
    }
    return children[index];
  }
}
