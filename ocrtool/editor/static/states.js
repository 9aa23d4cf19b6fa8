// A row is a box or a line, with a `value` and a `state`. The states are listed in formats/review_rows.py.

import { badge, counted } from "./dom.js";
import { isGap } from "./labels.js";

/** Such a row is in the label file, and so is trained on. */
export const isLabel = ({ state }) => state === "saved" || state === "checked";
export const isProposal = ({ state }) => state === "proposed" || state === "drawn";
export const isLive = (row) => isLabel(row) || isProposal(row);

export const contentOf = ({ value, state }) => ({ value, state });
export const isSame = (a, b) => JSON.stringify(a) === JSON.stringify(b);

// These make the [row, content] pairs that `change` takes.
export const checked = (row, value = row.value) => [row, { value, state: "checked" }];
/** Shaping a box says nothing about its label, so a proposal is not accepted by it. */
export const reshaped = (row, value) => [
  row,
  { value, state: isProposal(row) ? "drawn" : row.state },
];
export const accepted = (row) => [row, { value: row.value, state: "saved" }];
export const rejected = (row) => [row, { value: row.value, state: "rejected" }];

/** How many rows of a document are in each state. */
export function tally({ kind, rows }) {
  const counts = {};
  for (const { value, state } of rows) {
    if (kind === "lines" || !isGap(value)) counts[state] = (counts[state] ?? 0) + 1;
  }
  return counts;
}

export function totals({ checked = 0, saved = 0, proposed = 0, drawn = 0, rejected = 0 }) {
  const proposals = proposed + drawn;
  return {
    checked,
    labels: checked + saved,
    proposals,
    rejected,
    all: checked + saved + proposals,
  };
}

/** "3 of 40 lines checked, 30 only proposed" */
export function progress(counts, noun) {
  const { checked, all, proposals } = totals(counts);
  const rest = proposals ? `, ${proposals.toLocaleString("en")} only proposed` : "";
  return `${checked.toLocaleString("en")} of ${counted(all, noun)} checked${rest}`;
}

const BADGES = {
  proposed: ["proposed", "proposed"],
  drawn: ["label not accepted", "proposed"],
  saved: ["not checked"],
  checked: ["checked", "good"],
  rejected: ["not text"],
};

export const stateBadge = ({ state }) => badge(...BADGES[state]);
