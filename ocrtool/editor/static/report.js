// What training found, with a link from each finding to its box or line.

import { showCrops } from "./api.js";
import { badge, counted, el, isolated } from "./dom.js";
import { go } from "./navigation.js";
import { workspace } from "./workspace.js";

const MOST = 100; // findings of one kind

const card = (title, ...content) =>
  el("section", { className: "card" }, el("h2", {}, title), ...content);
const finding = (...content) => el("div", { className: "finding" }, ...content);
const pair = ({ label, likely }) =>
  el("b", {}, isolated(label || "∅"), " → ", isolated(likely || "∅"));
const place = ({ source, line }) => source.split(/[\\/]/).at(-1) + (line ? `:${line}` : "");

/** The report's cards. `useModel` handles the button that puts the new model to work. */
export function reportOf(report, useModel) {
  const crops = [];

  function link(item, isBrief = false) {
    const image = workspace.images[item.image];
    if (!image) return place(item);
    const img = item.box && el("img", { alt: "" });
    if (img) crops.push({ image: item.image, place: item.box, img });
    const isBoxFile = /\.box$/i.test(item.source);
    const onclick = () =>
      go(isBoxFile ? "boxes" : "lines", { image, box: item.box, line: item.line });
    const content = [img, !(img && isBrief) && ` ${place(item)}`];
    return el("button", { className: "link", title: place(item), onclick }, ...content);
  }

  function confusion(item) {
    const own = report.mistakes.filter((m) => m.label === item.label && m.likely === item.likely);
    const onclick = () => go("lines", { find: item.label });
    // A network's mistakes have no place of their own.
    const lines =
      !own.length &&
      item.label &&
      el("button", { className: "link", onclick }, "lines that hold it");
    return finding(
      pair(item),
      badge(`${item.count}×`),
      lines,
      ...own.slice(0, MOST).map((m) => link(m, true)),
    );
  }

  function section(id, title, items, render, otherwise) {
    const more = items.length > MOST && `… and ${(items.length - MOST).toLocaleString("en")} more`;
    const note = el("p", { className: "quiet" }, items.length ? more : otherwise);
    const shown = card(title, ...items.slice(0, MOST).map(render), note.textContent && note);
    return Object.assign(shown, { id, hidden: !items.length && !otherwise });
  }

  const suspect = (item) =>
    finding(item.likely ? pair(item) : el("b", {}, isolated(item.label)), link(item));
  const skip = (item) => finding(link(item), item.cause);
  const cards = [
    summary(report, useModel),
    section("suspects", "Likely wrong labels", report.suspects, suspect, "None."),
    section("confusions", "Confusions", report.confusions, confusion, report.setAside && "None."),
    section("skipped", "Skipped", report.skipped, skip),
  ];
  showCrops(crops);
  return cards;
}

function summary({ path, classes, samples, setAside, accuracy, engine, notes, text }, useModel) {
  const unit = engine === "network" ? "character" : "sample";
  const measured = setAside
    ? `of ${counted(setAside, unit)} set aside were read right`
    : "The accuracy is not measured, since no class has five samples.";
  const figure = setAside && el("span", { id: "accuracy" }, `${(100 * accuracy).toFixed(1)}%`);
  const use = el("button", { onclick: useModel }, "Let it propose boxes and lines");
  return card(
    isolated(path),
    el("div", { className: "row" }, figure, el("span", { className: "gap" }, measured), use),
    el("p", { className: "quiet" }, `${counted(classes, "class")} from ${counted(samples, unit)}.`),
    ...notes.map((note) => el("p", {}, `Note: ${note}`)),
    el(
      "details",
      {},
      el("summary", { className: "quiet" }, "The whole report"),
      el("pre", {}, text),
    ),
  );
}
