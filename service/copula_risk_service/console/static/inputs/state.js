// The inputs that every view shares.

import { kept, recall } from "../core/storage.js";

const MOST_TAGS = 5;
const MOST_TAG_VALUES = 60;

export const inputs = {
  catalog: null,
  history: null, // a stored history with its values; null while a file is unread or in doubt
  portfolio: { positions: [] },
  model: null,
  confidence: [0.99, 0.975],
  horizon_days: 1,
  paths: 65536,
};

Object.assign(
  inputs,
  recall("inputs", () => ({ ...inputs, catalog: undefined, history: undefined })),
);

/** By id, the names of the files that this tab has opened. The service knows a history by its content alone. */
export const historyNames = kept("history names", { sample: "Sample: ECB reference rates" });

export function historyName(id) {
  return historyNames[id] ?? `History ${id.slice(0, 8)}`;
}

const listeners = [];

/** `listener` is given the changes. */
export function onChange(listener) {
  listeners.push(listener);
}

export function update(changes) {
  Object.assign(inputs, changes);
  for (const listener of listeners) listener(changes);
}

/** A view hands a `portfolio`, a `model` or a `stored` history to the section that edits it. */
export function offer(offered) {
  for (const listener of listeners) listener({ offered });
}

/** The series of the history that the positions hold, with the pillars of their curves. */
export function heldSeries() {
  const {
    series,
    history: { curves },
  } = inputs.history;
  const names = inputs.portfolio.positions.flatMap(({ asset, curve }) =>
    Object.hasOwn(curves, curve) ? Object.keys(curves[curve].pillars) : asset,
  );
  return [...new Set(names).intersection(new Set(series))];
}

/** The tags that sort the positions into a few groups, as a desk does and an ISIN does not. */
export function groupingTags({ positions }) {
  const names = new Set(positions.flatMap(({ tags }) => Object.keys(tags ?? {})));
  const counts = [...names].map((name) => [name, new Set(positions.map(({ tags }) => tags?.[name])).size]);
  return counts
    .filter(([, count]) => count <= MOST_TAG_VALUES && (count > 1 || positions.length === 1))
    .sort(([, one], [, other]) => one - other)
    .slice(0, MOST_TAGS)
    .map(([name]) => name);
}

/** What `build` makes of the fields of a risk request, or else a sentence on what is missing. */
export function withInputs(build) {
  const { history, portfolio, model, confidence, horizon_days, paths } = inputs;
  if (!history)
    return "The figures follow once the file is read. If it raises a question, that is under Data.";
  if (!portfolio.positions.length) return "Add a position to begin.";
  const weights = portfolio.positions.filter(({ weight }) => weight !== undefined && weight !== null).length;
  if (!portfolio.value && weights > 0 && weights < portfolio.positions.length)
    return "Some positions are weights and some are not. Under Positions, say what the weights are fractions of.";
  if (!confidence.length) return "Choose a confidence level.";
  return build({ history_id: history.id, portfolio, model, confidence, horizon_days, simulation: { paths } });
}
