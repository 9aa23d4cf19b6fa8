// What the parts of the page tell each other.
//
// "change"   rows have changed; the listener gets them
// "saving"   a document has begun or ended saving, or was opened or closed
// "leaving"  the selection or the view is about to change, so what is being typed must be settled
// "selected" the boxes on the stage, their verdicts or their selection have changed

const target = new EventTarget();

export const announce = (name, detail) => target.dispatchEvent(new CustomEvent(name, { detail }));

export const on = (name, listener) => target.addEventListener(name, (e) => listener(e.detail));
