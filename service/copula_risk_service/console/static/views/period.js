// The days that a backtest covers, and how often it refits. Backtests and comparisons share them.

import { field, numberInput, select, textInput } from "../core/controls.js";
import { el, fill } from "../core/dom.js";
import { fixed } from "../core/format.js";
import { kept } from "../core/storage.js";
import { heldSeries, inputs, update } from "../inputs/state.js";

const FIRST_WINDOW = 250; // of an expanding backtest, where the history has days to spare
const SPANS = [
  ...[250, 500, 1000].map((days) => [days, `Last ${fixed(days)} days`]),
  ["all", "All the history"],
  ["between", "Between two days"],
];

const period = kept("period", { span: 500, refit_every: 20 });

/** `{element, draw}`; draw it whenever its view comes into sight, as the other view may have changed it. */
export function periodControls() {
  const element = el("div.group");
  const set = (changes) => {
    Object.assign(period, changes);
    update({});
  };
  const setSpan = (span) => {
    set({ span });
    draw();
  };
  const day = (name) => {
    const onChange = (value) => set({ [name]: value });
    const undated = inputs.history && !inputs.history.first_date;
    return undated
      ? numberInput(name, period[name], onChange)
      : textInput(name, period[name], onChange, { type: "date" });
  };
  function draw() {
    const between = period.span === "between";
    fill(
      element,
      field("Period", select("span", SPANS, period.span, setSpan), { pointer: between ? null : "/start" }),
      between && [
        field("From", day("start"), { pointer: "/start" }),
        field("To", day("end"), { pointer: "/end" }),
      ],
      field(
        "Days between fits",
        numberInput("refit", period.refit_every, (refit_every = "") => set({ refit_every })),
        { pointer: "/refit_every" },
      ),
    );
  }
  return { element, draw };
}

/** The request's fields. A span is shortened to what the history leaves after the longest window. */
export function periodFields(models) {
  const { span, refit_every, start, end } = period;
  if (span === "between") return { refit_every, start, end };
  const { dates, kind, series } = inputs.history.history;
  if (!series) return { refit_every, start: roughStart(span) };
  const rows = pricedRows();
  const changes = kind.endsWith("returns") ? rows.length : rows.length - 1;
  const fewest = inputs.catalog.limits.min_observations;
  const firstWindow = changes > FIRST_WINDOW + fewest ? FIRST_WINDOW : fewest;
  const earliest = Math.max(...models.map(({ window }) => (Number.isInteger(window) ? window : firstWindow)));
  const before = Math.max(span === "all" ? 0 : changes - span, earliest);
  // Where the window decides, the service knows the first day better.
  if (before >= changes || (before === earliest && firstWindow === FIRST_WINDOW)) return { refit_every };
  return { refit_every, start: dates ? dates[rows.at(before - changes)] : before };
}

/** For a history that came without its dates: so many weekdays before its end. */
function roughStart(span) {
  const { last_date, rows } = inputs.history;
  if (span === "all" || span > rows / 2) return undefined;
  if (!last_date) return rows - span;
  return new Date(Date.parse(last_date) - span * 1.4 * 86_400_000).toISOString().slice(0, 10);
}

/** The rows on which every series held has a value. */
function pricedRows() {
  const columns = heldSeries().map((name) => inputs.history.history.series[name]);
  return Array.from({ length: inputs.history.rows }, (_, row) => row).filter((row) =>
    columns.every((values) => values[row] !== null),
  );
}
