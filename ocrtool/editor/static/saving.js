// Whether all is saved, and the ways on when it is not. No edit is dropped unless the user says so.

import { request } from "./api.js";
import { $, counted, el } from "./dom.js";
import { announce, on } from "./events.js";
import { change } from "./history.js";
import { onRemoved, store, stored } from "./memory.js";
import { current, go } from "./navigation.js";
import { complain, notify, withdraw } from "./notices.js";
import { matched, spelt } from "./recovery.js";
import { contentOf, isLabel, isSame } from "./states.js";
import { close, closeStale, documents, imageNamed, open } from "./workspace.js";

const RETRY = 3000; // milliseconds
let failed = [];
const warned = new Set();

function download(name, content) {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  el("a", { href, download: name }).click();
}

/** The server keeps the file's form. Without it, the rows are written plainly. */
async function downloadVersion(file) {
  const copy = file.error?.isConflict && request(`documents/${file.key}/copy`).catch(() => null);
  const response = await copy;
  if (response) download(file.name, await response.blob());
  else download(file.name.replace(/\.xml$/i, ".txt"), spelt(file.rows.filter(isLabel)));
}

function showFailure(file) {
  const { message, isConflict, isGone } = file.error;
  const again = `Run the same 'ocrtool edit' command with --port ${location.port}`;
  const goOn = file.isKept
    ? `This browser keeps them. ${again}, and its page will offer to save them.`
    : "This browser cannot keep them, so download them before you close the page.";
  const lead = isGone ? "The editor does not answer." : `${message}.`;
  const text = `${lead} Your last edits to ${file.name} are not saved. ${isGone ? goOn : ""}`;
  const redo = async () => {
    announce("leaving");
    const [name, { unsaved }] = [`unsaved ${crypto.randomUUID()}`, file];
    store(name, unsaved);
    close(file);
    await recover(name, unsaved);
  };
  notify(file, text, {
    ...(isConflict ? { "Redo them on the new file": redo } : { "Try again": () => file.retry() }),
    "Download my version": () => downloadVersion(file),
    ...(!isGone && { "Drop them and load the file": () => (close(file), go(current)) }),
  });
}

on("saving", () => {
  failed.filter((file) => !file.error || !documents.has(file)).forEach(withdraw);
  failed = [...documents].filter((file) => file.error);
  failed.forEach(showFailure);
  const isBusy = [...documents].some((file) => !file.isSaved);
  $("#saving").textContent = failed.length ? "Not saved" : isBusy ? "Saving…" : "All edits saved";
  $("#saving").classList.toggle("doubt", failed.length > 0);
  documents.forEach(warnOfSharing);
});

function warnOfSharing({ name, image, sharers }) {
  if (!sharers.length || warned.has(name)) return;
  warned.add(name);
  const own = image.name.split(/[\\/]/).at(-1) + name.slice(name.search(/\.(box|gt\.txt|xml)$/i));
  notify(
    name,
    `${name} holds the labels of both ${image.name} and ${sharers.join(" and ")}, so an edit to ` +
      `one changes the other. If it is for ${image.name} alone, rename it to ${own}.`,
  );
}

/** Makes the edits of an earlier opening on the file as it is now, as one step to undo. */
async function recover(name, unsaved) {
  const file = await open(imageNamed(unsaved.image), unsaved.kind).catch(complain);
  if (!file) return offer(name, unsaved);
  const { changes, unmatched } = matched(file, unsaved.rows);
  const rows = changes.map(([row]) => row);
  await go(file.kind, rows.length ? { rows } : {});
  if (!documents.has(file)) return offer(name, unsaved);
  change(changes);
  const rest = { ...unsaved, rows: unmatched };
  store(name, unmatched.length ? rest : undefined);
  withdraw(name);
  if (unmatched.length) offer(name, rest, "cannot be made, since the file has changed there");
}

function offer(name, unsaved, fault) {
  const [edits, isOne] = [counted(unsaved.rows.length, "edit"), unsaved.rows.length === 1];
  const text = spelt(unsaved.rows.map(({ now }) => now).filter(isLabel));
  const cause = fault ?? `from an earlier visit ${isOne ? "was" : "were"} not saved`;
  notify(name, `${edits} to ${unsaved.name} ${cause}.`, {
    ...(!fault && { "Save them now": () => (withdraw(name), recover(name, unsaved)) }),
    "Download them": () => download(`${unsaved.name}.edits.txt`, text),
    "Drop them": () => (store(name, undefined), withdraw(name)),
  });
}

/** Offers the edits that were not confirmed when a page closed, unless they did arrive. */
export async function offerUnsaved() {
  for (const [name, unsaved] of stored("unsaved ")) {
    const image = imageNamed(unsaved.image);
    if (!image) {
      offer(name, unsaved, `cannot be made, since there is no ${unsaved.image}`);
      continue;
    }
    const file = await open(image, unsaved.kind).catch(() => null);
    const found = file && matched(file, unsaved.rows);
    const isThere = ([row, content]) => isSame(contentOf(row), content);
    if (found && !found.unmatched.length && found.changes.every(isThere)) store(name, undefined);
    else offer(name, unsaved);
  }
}

setInterval(
  () => failed.filter((file) => file.error?.isGone).forEach((file) => file.retry()),
  RETRY,
);

onRemoved((name) => {
  const file = failed.find(({ journal }) => journal === name);
  if (!file) return;
  close(file);
  go(current);
  notify(name, `Another tab has taken over your edits to ${file.name}. Go on there.`);
});

addEventListener("focus", async () => {
  const stale = await closeStale();
  if (!stale.length) return;
  go(current);
  const names = [...new Set(stale.map((file) => file.name))].join(", ");
  notify("stale", `Another program or tab changed ${names}. You now see that version.`);
});
addEventListener("beforeunload", (event) => {
  announce("leaving");
  if ([...documents].some((file) => !file.isKept)) event.preventDefault();
});
addEventListener("pagehide", () => {
  announce("leaving");
  for (const file of documents) file.flush();
});
addEventListener("unhandledrejection", (event) => complain(event.reason));
