// The images, and the documents that are open for them.

import { get, post } from "./api.js";
import { Document, announce } from "./document.js";
import { forget } from "./history.js";

/** Each of its `images` has a `name`, and `boxes` and `lines` say which files it has. */
export const workspace = await get("workspace");
workspace.images.forEach((image, number) => Object.assign(image, { number, opened: {}, saves: 0 }));

export const documents = new Set();

/** `kind` is "boxes" or "lines". */
export function open(image, kind) {
  image.opened[kind] ??= post(`images/${image.number}/${kind}`).then(
    (opened) => {
      const file = new Document(image, kind, opened);
      documents.add(file);
      return file;
    },
    (error) => {
      delete image.opened[kind];
      throw error;
    },
  );
  return image.opened[kind];
}

/** So that the next `open` reads the file again. */
export function close(file) {
  delete file.image.opened[file.kind];
  documents.delete(file);
  forget(file);
  announce("saving");
}

/** Closes the documents whose files another program has changed, unless edits would be lost. */
export async function closeStale() {
  const count = documents.size;
  for (const file of [...documents]) {
    const isStale = await get(`documents/${file.key}`).then(
      () => false,
      (error) => error.isConflict,
    );
    if (isStale && !file.hasUnsavedEdits) close(file);
  }
  return documents.size < count;
}

/** Closes the proposals that were never saved, when there is something better to make them from. */
export function closeDrafts(isOutdated = () => true) {
  for (const file of documents) {
    if (file.draft && !file.hasUnsavedEdits && file.isSaved && isOutdated(file)) close(file);
  }
}

/** Has the boxes of these documents compared with each other, as training would. */
export async function judge(files) {
  await Promise.all(files.map((file) => file.settled()));
  const asked = new Map(
    files.flatMap((file) => file.rows.map((row) => [`${file.key} ${row.id}`, [row, row.value]])),
  );
  for (const verdict of await post("verdicts", { documents: files.map((file) => file.key) })) {
    const [row, value] = asked.get(`${verdict.document} ${verdict.row}`) ?? [{}];
    row.verdict = { ...verdict, value };
  }
}

/** The row's verdict, if it says that the box as it is now is wrong. */
export function doubtOf({ verdict, value }) {
  return verdict?.value === value && (verdict?.likely || verdict?.fault) ? verdict : null;
}
