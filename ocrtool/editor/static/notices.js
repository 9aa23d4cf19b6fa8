// What the user must know: whether all is saved, and what went wrong.

import { events } from "./document.js";
import { $, el } from "./dom.js";
import { close, documents } from "./workspace.js";

const button = (text, onclick) => el("button", { onclick }, text);
const notice = (text, ...buttons) =>
  el("div", { className: "notice" }, el("span", {}, text), ...buttons);

const failures = el("div");
const complaints = new Map();
$("#notices").append(failures);

export function complain({ message }) {
  complaints.get(message)?.remove();
  const shown = notice(
    message,
    button("Dismiss", () => shown.remove()),
  );
  complaints.set(message, shown);
  $("#notices").append(shown);
}

function failure(file, reload) {
  const { message, isConflict } = file.error;
  const download = () => el("a", { href: `documents/${file.key}/copy`, download: "" }).click();
  const discard = () => (close(file), reload());
  return notice(
    `${message} — your last edits to ${file.name} are not saved.`,
    !isConflict && button("Try again", () => file.save()),
    button("Download my version", download),
    button("Drop them and load the file", discard),
  );
}

/** `reload` shows the current view afresh. */
export function watchSaving(reload) {
  events.addEventListener("saving", () => {
    const failed = [...documents].filter((file) => file.error);
    const isBusy = [...documents].some((file) => !file.isSaved);
    $("#saving").textContent = failed.length ? "Not saved" : isBusy ? "Saving…" : "All edits saved";
    $("#saving").classList.toggle("doubt", failed.length > 0);
    failures.replaceChildren(...failed.map((file) => failure(file, reload)));
  });
  addEventListener("beforeunload", (event) => {
    if ([...documents].some((file) => file.error || file.isExposed)) event.preventDefault();
  });
  addEventListener("unhandledrejection", (event) => complain(event.reason));
}
