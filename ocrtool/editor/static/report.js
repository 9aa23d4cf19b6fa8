// What training found, with a link from each finding to its box or line.

import { crop } from "./crops.js";
import { $, badge, counted, el, isolated } from "./dom.js";
import { faceOf } from "./labels.js";
import { go } from "./navigation.js";
import { images } from "./workspace.js";

const MOST = 100; // findings of one kind
const USABLE = 0.8; // an accuracy

const card = (title, ...content) =>
  el("section", { className: "card" }, el("h2", {}, title), ...content);
const finding = (...content) => el("div", { className: "finding" }, ...content);
const pair = ({ label, likely }) =>
  el("b", {}, isolated(label || "∅"), " → ", isolated(likely || "∅"));
const place = ({ source, line }) => source.split(/[\\/]/).at(-1) + (line ? `:${line}` : "");

/** The report's cards. `useModel` handles the button that puts the new model to work. */
export function reportOf(report, useModel) {
  function link(item, isBrief = false) {
    const image = images[item.image];
    if (!image) return place(item);
    const img = item.box && crop($("#train .scroll"), image, item.box);
    const isBoxFile = /\.box$/i.test(item.source);
    const onclick = () =>
      go(isBoxFile ? "boxes" : "lines", { image, box: item.box, text: item.text });
    const content = [img, !(img && isBrief) && ` ${place(item)}`];
    return el("button", { className: "link", title: place(item), onclick }, ...content);
  }

  function confusion(item) {
    const own = report.mistakes.filter((m) => m.label === item.label && m.likely === item.likely);
    const onclick = () => go("lines", { find: `"${item.label}"` });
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
  return [
    summary(report, useModel),
    section("suspects", "Likely wrong labels", report.suspects, suspect, "None."),
    section("confusions", "Confusions", report.confusions, confusion, report.setAside && "None."),
    section("skipped", "Skipped", report.skipped, skip),
  ];
}

const percent = (share) => `${(100 * share).toFixed(1)}%`;

/** What keeps the figure from being good news, if anything. */
function faultOf({ accuracy, before, notLearnt }) {
  if (notLearnt.length) return `${counted(notLearnt.length, "letter")} not learnt.`;
  if (before !== null && accuracy <= before && accuracy < 1) return "No better than before.";
  return accuracy < USABLE ? "It does not read well yet." : "";
}

function figures(report) {
  const { accuracy, before, beforeModel, setAside, unit } = report;
  const figure = (id, title, share, caption) =>
    el(
      "div",
      { className: "figure" },
      el("span", { className: "quiet" }, title),
      el("b", { id }, share === null ? "–" : percent(share)),
      el("span", { className: "quiet" }, caption),
    );
  const earlier = beforeModel
    ? `of the labels' characters are read right by ${beforeModel}`
    : "of the test lines' characters are read right by the model that it started from";
  const later = setAside
    ? `of ${counted(setAside, unit)} set aside are read right`
    : "Not measured, since no class has five samples";
  const after = figure("accuracy", "After", accuracy, later);
  if (setAside) after.classList.add(faultOf(report) ? "doubt" : "good");
  const first = figure(
    "before",
    "Before",
    before,
    before === null ? "It started from nothing" : earlier,
  );
  return el("div", { className: "figures" }, first, after);
}

function summary(report, useModel) {
  const { path, classes, samples, unit, notLearnt, untested, notes, text, isProposing } = report;
  const letter = ({ label, right, tried }) =>
    el(
      "span",
      { className: "letter" },
      isolated(faceOf(label)),
      ` read right ${right} of ${tried}`,
    );
  const advice =
    unit === "sample" ? "check their labels, or add samples" : "train longer, or on more of them";
  const fault = report.setAside && faultOf(report);
  const use = isProposing ? "It now proposes boxes and lines" : "Let it propose boxes and lines";
  return card(
    isolated(path),
    figures(report),
    fault &&
      el(
        "p",
        { id: "fault", className: "doubt" },
        fault,
        notLearnt.length && ` Try again: ${advice}.`,
      ),
    notLearnt.length &&
      el(
        "div",
        { id: "not-learnt", className: "finding" },
        ...notLearnt.slice(0, MOST).map(letter),
      ),
    el("p", { className: "quiet" }, `${counted(classes, "class")} from ${counted(samples, unit)}.`),
    untested.length &&
      el(
        "p",
        { className: "quiet" },
        "Too rare to be tested: ",
        isolated(untested.slice(0, MOST).join(" ")),
      ),
    ...notes.map((note) => el("p", {}, `Note: ${note}`)),
    el(
      "div",
      { className: "row" },
      el("button", { id: "use-model", onclick: useModel, disabled: isProposing }, use),
    ),
    el(
      "details",
      {},
      el("summary", { className: "quiet" }, "The whole report"),
      el("pre", {}, text),
    ),
  );
}
