// The images, and the documents that are open for them.

import { limiter, post } from "./api.js";
import { Document } from "./document.js";
import { announce } from "./events.js";
import { forget } from "./history.js";
import { workspace } from "./memory.js";
import { isLive, isProposal } from "./states.js";

export const { images } = workspace;
images.forEach((image, number) => {
  Object.assign(image, { number, files: {}, openings: {}, saves: { boxes: 0, lines: 0 } });
});

export const documents = new Set();
export const imageNamed = (name) => images.find((image) => image.name === name);

const OTHER = { boxes: "lines", lines: "boxes" };
const [opening, judging] = [limiter(2), limiter(1)];
let proposer = 0; // counts the models that have made the proposals

/**
 * The image's document of "boxes" or "lines". Opening may take the model seconds, so it is not
 * begun, and the result is undefined, if `isWanted()` has become false while it waited its turn.
 */
export async function open(image, kind, isWanted = () => true) {
  const known = image.files[kind];
  if (known?.isSaved && !known.isEdited && known.rows.some(isProposal)) {
    // Boxes are proposed from the image's transcript if it has one, and lines from its boxes.
    await image.files[OTHER[kind]]?.settled();
    if (!known.isEdited && known.source < image.saves[OTHER[kind]] && isWanted()) close(known);
  }
  return (
    image.files[kind] ??
    image.openings[kind] ??
    opening(() => (isWanted() ? (image.files[kind] ?? load(image, kind)) : undefined))
  );
}

function load(image, kind) {
  async function fetchRows() {
    await image.files[OTHER[kind]]?.settled();
    const [source, model] = [image.saves[OTHER[kind]], proposer];
    const opened = await post(`images/${image.number}/${kind}`);
    if (model !== proposer) return fetchRows();
    const file = (image.files[kind] = new Document(image, kind, { ...opened, source }));
    documents.add(file);
    announce("saving");
    return file;
  }
  return (image.openings[kind] ??= fetchRows().finally(() => delete image.openings[kind]));
}

/** So that the next `open` reads the file again. */
export function close(file) {
  if (!documents.delete(file)) return;
  delete file.image.files[file.kind];
  file.dropUnsaved();
  forget(file);
  announce("saving");
}

export const allSettled = () => Promise.all([...documents].map((file) => file.settled()));

/** Closes and gives the documents that another program has changed, unless edits would be lost. */
export async function closeStale() {
  const asked = [...documents];
  const keys = await post("stale", { documents: asked.map((file) => file.key) }).catch(() => []);
  const isStale = (file) => keys.includes(file.key) && documents.has(file);
  if (asked.some(isStale)) announce("leaving");
  const stale = asked.filter((file) => isStale(file) && file.isSaved);
  stale.forEach(close);
  return stale;
}

/** Closes the documents that hold a model's readings or proposals, when another takes over. */
export async function closeProposals() {
  proposer++;
  await allSettled();
  const stale = [...documents].filter(
    (file) => file.kind === "lines" || file.rows.some(isProposal),
  );
  stale.filter((file) => file.isSaved).forEach(close);
}

/** Has the boxes of these documents compared with each other, as training would. */
export function judge(files, proposals, isWanted) {
  return judging(async () => {
    await Promise.all(files.map((file) => file.settled()));
    if (!isWanted()) return;
    const asked = new Map(
      files.flatMap((file) => file.rows.map((row) => [`${file.key} ${row.id}`, [row, row.value]])),
    );
    const verdicts = await post("verdicts", { documents: files.map(({ key }) => key), proposals });
    for (const verdict of verdicts) {
      const [row, value] = asked.get(`${verdict.document} ${verdict.row}`) ?? [{}];
      row.verdict = { ...verdict, value };
    }
  });
}

/** The row's verdict, if it says that the box as it is now is wrong. A person's check counts more. */
export function doubtOf(row) {
  const { verdict, value, state } = row;
  if (verdict?.value !== value || !isLive(row)) return null;
  return verdict.fault || (verdict.likely && state !== "checked") ? verdict : null;
}
