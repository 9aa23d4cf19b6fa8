// An open label file. Every change is sent at once, or as soon as the save before it is answered.

import { limiter, post } from "./api.js";
import { announce } from "./events.js";
import { store } from "./memory.js";
import { contentOf, tally } from "./states.js";

const PATIENCE = 30_000; // milliseconds that a save may take
const inTurn = limiter(2);

export class Document {
  #unconfirmed = []; // { row, before, edit }
  #confirmed = 0; // the number of edits that are saved
  #added = 0;
  #saving = null;
  journal = `unsaved ${crypto.randomUUID()}`; // the name under which the browser stores its edits
  error = null; // why the last save failed
  isKept = true; // whether the browser has stored the edits that are not saved
  isEdited = false;

  /** `kind` is "boxes" or "lines". */
  constructor(image, kind, opened) {
    Object.assign(this, opened, { image, kind });
    for (const row of this.rows) Object.assign(row, { file: this, isSent: true });
    image.has[kind] = opened.exists;
    image.counts[kind] = tally(this);
  }

  get isSaved() {
    return !this.#unconfirmed.length;
  }

  /** A row that is absent as yet, at `index`. */
  insert(index, value) {
    const row = { id: `new ${this.#added++}`, value, state: "absent", file: this, isSent: false };
    this.rows.splice(index, 0, row);
    return row;
  }

  set(row, content) {
    const edit = { row: row.id, ...content };
    if (!row.isSent) edit.after = this.#before(row, (other) => other.isSent)?.id;
    this.#unconfirmed.push({ row, before: contentOf(row), edit });
    Object.assign(row, content, { isSent: true });
    this.isEdited = true;
  }

  save() {
    this.image.counts[this.kind] = tally(this);
    this.#keep();
    this.retry();
  }

  retry() {
    this.#saving ??= this.#sendAll().finally(() => {
      this.#saving = null;
      announce("saving");
    });
  }

  /** When no save is under way. One may have failed. */
  async settled() {
    while (this.#saving) await this.#saving;
  }

  /** For a tab that is closing. The server passes over the edits that it has already. */
  flush() {
    if (!this.isSaved && !this.error) this.#send({ keepalive: true }).catch(() => {});
  }

  /**
   * The edits that are not saved, in a form that fits another opening of the file: for each row,
   * its content `now`, those that the file may have for it, and the value that it comes `after`.
   */
  get unsaved() {
    const edits = Map.groupBy(this.#unconfirmed, ({ row }) => row);
    const rows = this.rows.filter((row) => edits.has(row));
    return {
      image: this.image.name,
      kind: this.kind,
      name: this.name,
      rows: rows.map((row) => {
        const earlier = edits.get(row).map(({ before }) => before);
        const isNew = earlier[0].state === "absent";
        const after = isNew ? this.#before(row, (r) => r.state !== "absent")?.value : undefined;
        return { now: contentOf(row), earlier, places: row.places, after };
      }),
    };
  }

  dropUnsaved() {
    this.#unconfirmed = [];
    this.#keep();
  }

  #before(row, test) {
    return this.rows.slice(0, this.rows.indexOf(row)).findLast(test);
  }

  #keep() {
    this.isKept = store(this.journal, this.isSaved ? undefined : this.unsaved);
  }

  async #sendAll() {
    try {
      while (!this.isSaved)
        await inTurn(() => this.#send({ signal: AbortSignal.timeout(PATIENCE) }));
      this.error = null;
    } catch (error) {
      this.error = error;
    }
  }

  async #send(options) {
    const [first, edits] = [this.#confirmed, this.#unconfirmed.map(({ edit }) => edit)];
    const { exists } = await post(`documents/${this.key}`, { first, edits }, options);
    const confirmed = Math.max(first + edits.length, this.#confirmed);
    this.#unconfirmed.splice(0, confirmed - this.#confirmed);
    this.#confirmed = confirmed;
    this.image.has[this.kind] = exists;
    this.image.saves[this.kind]++;
    this.#keep();
  }
}
