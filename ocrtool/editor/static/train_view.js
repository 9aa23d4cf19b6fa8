// Starting and watching a training run.

import { get, post } from "./api.js";
import { $, counted } from "./dom.js";
import { reportOf } from "./report.js";
import { closeDrafts, documents, workspace } from "./workspace.js";

const POLL = 300; // milliseconds

const form = $("#training");
const { model, engine, minutes, extend } = form.elements;
let ownName; // of the model that this page trained last, which it replaces without asking
let timer;

export async function show() {
  const has = (kind) => workspace.images.some((image) => image[kind]);
  if (!ownName && has("lines") && !has("boxes") && workspace.torch) {
    engine.value = "network";
    extend.checked = true;
  }
  describe();
  watch(await get("training"));
}

function describe() {
  const { images, torch } = workspace;
  const labelled = images.filter((image) => image.boxes || image.lines).length;
  const others = images.length - labelled;
  const isNetwork = engine.value === "network";
  $("#base-model").textContent = workspace.model;
  $("#minutes").hidden = !isNetwork;
  $("#material").textContent = [
    `From ${counted(labelled, "image")} with saved boxes or lines.`,
    others ? `Left out: ${counted(others, "image")} with neither.` : "",
    isNetwork && !torch ? "A network needs PyTorch: install ocrtool's extra 'train'." : "",
  ].join(" ");
}

function watch(status) {
  const isRunning = status.state === "running";
  const progress = form.querySelector("progress");
  Object.assign(progress, { hidden: !isRunning, max: status.total ?? 1, value: status.done ?? 0 });
  $("#start").disabled = isRunning;
  $("#stop").hidden = !isRunning;
  const told = { running: `${status.stage}…`, failed: status.error, stopped: "Stopped." };
  $("#stage-name").textContent = told[status.state] ?? "";
  $("#stage-name").className = status.state === "failed" ? "doubt" : "quiet";
  $("#report").replaceChildren(...(status.state === "done" ? reportOf(status, useModel) : []));
  clearTimeout(timer);
  if (isRunning) timer = setTimeout(async () => watch(await get("training")), POLL);
}

async function useModel({ target }) {
  await post("training/use");
  workspace.model = (await get("workspace")).model;
  closeDrafts();
  describe();
  Object.assign(target, { disabled: true, textContent: "It now proposes boxes and lines" });
}

async function start(replace) {
  await Promise.all([...documents].map((file) => file.settled()));
  const unsaved = [...documents].find((file) => file.error);
  if (unsaved) return { state: "failed", error: `${unsaved.name} has edits that are not saved.` };
  const limit = engine.value === "network" && minutes.value ? minutes.valueAsNumber : null;
  const job = { name: model.value, engine: engine.value, extend: extend.checked, minutes: limit };
  try {
    const status = await post("training", { ...job, replace });
    ownName = job.name;
    return status;
  } catch (error) {
    if (error.isConflict && confirm(`${error.message}. Replace it?`)) return start(true);
    return { state: "failed", error: error.message };
  }
}

engine.onchange = () => {
  extend.checked = engine.value === "network"; // a few scans are too few for a new network
  describe();
};
form.onsubmit = async (event) => {
  event.preventDefault();
  watch({ state: "running", stage: "starting" });
  clearTimeout(timer);
  watch(await start(model.value === ownName));
};
$("#stop").onclick = async () => watch(await post("training/stop"));
