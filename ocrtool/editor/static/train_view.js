// Starting and watching a training run. The last report stays until a new model replaces it.

import { get, post } from "./api.js";
import { $, counted, el } from "./dom.js";
import { recall, remember, workspace } from "./memory.js";
import { current, go } from "./navigation.js";
import { reportOf } from "./report.js";
import { isSame, totals } from "./states.js";
import { allSettled, closeProposals, documents, images } from "./workspace.js";

const POLL = 300; // milliseconds

const form = $("#training");
const { model, engine, minutes, base } = form.elements;
const fields = { model, engine, minutes };
let choices = recall("train"); // what the user has put in the form
let report; // the one that is shown
let timer;
let asks = 0; // counts requests, so that a slow answer cannot replace a later one

export async function show() {
  const has = (kind) => images.some((image) => image.has[kind]);
  const isForLines = has("lines") && !has("boxes") && workspace.torch;
  const values = {
    model: "mine",
    engine: isForLines ? "network" : "classic",
    minutes: "",
    ...choices,
  };
  for (const [name, field] of Object.entries(fields)) field.value = values[name];
  describe();
  await watch(get("training"));
}

function describe() {
  const labelled = images.filter(({ has }) => has.boxes || has.lines);
  const proposals = (image, kind) => totals(image.counts[kind]).proposals;
  const sum = (kind) =>
    images.reduce((n, image) => n + (image.has[kind] && proposals(image, kind)), 0);
  const left = [
    labelled.length < images.length && counted(images.length - labelled.length, "image"),
    sum("boxes") && counted(sum("boxes"), "proposed box"),
    sum("lines") && counted(sum("lines"), "proposed line"),
  ].filter(Boolean);
  const isNetwork = engine.value === "network";
  $("#minutes").hidden = !isNetwork;
  $("#material").textContent = [
    `From ${counted(labelled.length, "image")} with saved boxes or lines.`,
    left.length ? `Left out, since nobody has accepted them: ${left.join(", ")}.` : "",
    isNetwork && !workspace.torch
      ? "A network needs PyTorch: install ocrtool's extra 'train'."
      : "",
  ].join(" ");
}

/** A few scans are too few for a new network, so by default it starts from the first model. */
function offerBases(names) {
  const options = [["", "Nothing"], ...names.map((name) => [name, name])];
  if (base.options.length !== options.length) {
    base.replaceChildren(...options.map(([value, text]) => el("option", { value }, text)));
  }
  const usual = engine.value === "network" ? names[0] : "";
  base.value = ["", ...names].includes(choices.base) ? choices.base : usual;
}

function tell(status) {
  const isRunning = status.state === "running";
  const progress = form.querySelector("progress");
  Object.assign(progress, { hidden: !isRunning, max: status.total ?? 1, value: status.done ?? 0 });
  $("#start").disabled = isRunning;
  $("#stop").hidden = !isRunning;
  const told = { running: `${status.stage}…`, failed: status.error, stopped: "Stopped." };
  $("#stage-name").textContent = told[status.state] ?? "";
  $("#stage-name").className = status.state === "failed" ? "doubt" : "quiet";
  $("#report").classList.toggle("earlier", status.state !== "done");
  $("#objections").hidden = status.state !== "asking";
  $("#objections span").textContent = status.objections?.join(" ") ?? "";
  $("#agree").onclick = () => start(status.objections);
  if (status.bases) offerBases(status.bases);
  if (status.report && !isSame(status.report, report)) {
    $("#report").replaceChildren(...reportOf((report = status.report), useModel));
  }
}

/** Shows the status that `request` gives, and follows a run to its end. */
async function watch(request) {
  const own = ++asks;
  clearTimeout(timer);
  const status = await request.catch((error) => ({ state: "failed", error: error.message }));
  if (own !== asks) return;
  tell(status);
  const poll = () => current === "train" && watch(get("training?brief"));
  if (status.state === "running") timer = setTimeout(poll, POLL);
}

function useModel() {
  const use = async () => {
    const status = await post("training/use");
    await closeProposals();
    if (current !== "train") go(current); // the user went on before the answer came
    return status;
  };
  return watch(use());
}

/** `agreed` are the server's objections that the user has set aside. */
function start(agreed) {
  const limit = engine.value === "network" && minutes.value ? minutes.valueAsNumber : null;
  const job = { name: model.value, engine: engine.value, base: base.value, minutes: limit, agreed };
  choices = { ...choices, model: model.value, engine: engine.value };
  remember("train", choices);
  tell({ state: "running", stage: "starting" });
  $("#stop").hidden = true; // there is nothing to stop yet
  const begin = () => {
    const unsaved = [...documents].find((file) => !file.isSaved);
    if (unsaved) throw new Error(`${unsaved.name} has edits that are not saved.`);
    return post("training", job);
  };
  return watch(allSettled().then(begin));
}

form.oninput = ({ target }) => {
  choices = { ...choices, [target.name]: target.value };
  if (target === engine) delete choices.base;
  remember("train", choices);
  $("#objections").hidden = true;
  offerBases([...base.options].slice(1).map((option) => option.value));
  describe();
};
form.onsubmit = (event) => {
  event.preventDefault();
  start([]);
};
$("#disagree").onclick = () => (($("#objections").hidden = true), model.select());
$("#stop").onclick = () => watch(post("training/stop"));
