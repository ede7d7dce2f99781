// The inputs that every view shares.

export const inputs = {
  catalog: null,
  history: null, // a stored history with its values; null while a file is unread or in doubt
  portfolio: { positions: [] },
  model: null,
  confidence: [0.99, 0.975],
  horizon_days: 1,
  paths: 65536,
};

const listeners = [];

/** `listener` is given the changes. */
export function onChange(listener) {
  listeners.push(listener);
}

export function update(changes) {
  Object.assign(inputs, changes);
  for (const listener of listeners) listener(changes);
}

/** What `build` makes of the fields of a risk request, or else a sentence on what is missing. */
export function withInputs(build) {
  const { history, portfolio, model, confidence, horizon_days, paths } = inputs;
  if (!history)
    return "The figures follow once the file is read. If it raises a question, that is under Data.";
  if (!portfolio.positions.length) return "Add a position to begin.";
  if (!confidence.length) return "Choose a confidence level.";
  return build({ history_id: history.id, portfolio, model, confidence, horizon_days, simulation: { paths } });
}
