// An open box file or transcript. Every change is sent at once, and waits for no earlier answer.

import { post } from "./api.js";

/** "change" when a row changes, and "saving" when a document's state does. */
export const events = new EventTarget();
export const announce = (name) => events.dispatchEvent(new Event(name));

export class Document {
  #unconfirmed = [];
  #confirmed = 0;
  #added = 0;
  #request;
  error = null; // why the last save failed
  isExposed = false; // closing the tab now would cut the last save short

  /** A row has an `id` and a `value`, which is null while the row is not in the file. */
  constructor(image, kind, opened) {
    Object.assign(this, opened, { image, kind, savesBefore: image.saves });
    for (const row of this.rows) Object.assign(row, { file: this, isSent: row.value !== null });
  }

  get isSaved() {
    return !this.#request && !this.error;
  }

  get hasUnsavedEdits() {
    return this.#unconfirmed.length > 0;
  }

  /** A row without a value yet, at `index`. */
  insert(index) {
    const row = { id: `new ${this.#added++}`, value: null, file: this, isSent: false };
    this.rows.splice(index, 0, row);
    return row;
  }

  set(row, value) {
    const edit = { row: row.id, value };
    if (!row.isSent) {
      edit.after = this.rows.slice(0, this.rows.indexOf(row)).findLast((r) => r.isSent)?.id;
    }
    Object.assign(row, { value, isSent: true });
    this.#unconfirmed.push(edit);
  }

  /** Sends all edits that are unconfirmed; the server passes over those that it has. */
  save() {
    const request = this.#send().then(
      () => null,
      (error) => error,
    );
    this.#request = request;
    announce("saving");
    return request.then((error) => {
      if (this.#request !== request) return;
      this.#request = null;
      Object.assign(this, { error, isExposed: false });
      announce("saving");
    });
  }

  async settled() {
    while (this.#request) await this.#request;
  }

  async #send() {
    const fields = { first: this.#confirmed, edits: [...this.#unconfirmed] };
    const address = `documents/${this.key}`;
    await post(address, fields, true).catch(() => {
      this.isExposed = true; // it may have been too large to outlive the tab
      return post(address, fields);
    });
    const confirmed = Math.max(fields.first + fields.edits.length, this.#confirmed);
    this.#unconfirmed.splice(0, confirmed - this.#confirmed);
    this.#confirmed = confirmed;
    this.draft = false;
    this.image[this.kind] = true;
    this.image.saves++;
  }
}
