// The pieces of a backtest's report that a comparison shows too.

import { COLOURS, chart, dots, timeline } from "../core/charts.js";
import { badge, el } from "../core/dom.js";
import { counted, pValue, titled } from "../core/format.js";
import { datum } from "../core/table.js";

const TESTS = {
  binomial: ["Binomial", "Is the count of exceedances right?"],
  kupiec: ["Kupiec", "Is their rate right?"],
  christoffersen_independence: ["Christoffersen", "Does one exceedance make the next likelier?"],
  conditional_coverage: ["Conditional coverage", "Are the rate and independence both right?"],
  time_between_failures: ["Time between failures", "Are the waits between them as they should be?"],
  dynamic_quantile: ["Dynamic quantile", "Can exceedances be predicted?"],
  mcneil_frey: ["McNeil-Frey", "Are losses beyond VaR as large as ES says?"],
  acerbi_szekely: ["Acerbi-Székely", "Does ES cover their number and size?"],
  acerbi_szekely_conditional: ["Acerbi-Székely, conditional", "Does ES cover their size?"],
  du_escanciano: ["Du-Escanciano", "Do losses lie too deep in the tail?"],
  du_escanciano_conditional: ["Du-Escanciano, conditional", "Do deep losses cluster?"],
};

/** The tests that have a p-value, as `{key, name, asks}`. */
export function testsOf({ tests }) {
  const keys = Object.keys(tests).filter((key) => "p_value" in tests[key]);
  return keys.map((key) => ({ key, name: TESTS[key]?.[0] ?? titled(key), asks: TESTS[key]?.[1] }));
}

/** A p-value, marked where it rejects at 5% or at 1%. */
export function significance(test) {
  const p = test?.p_value ?? null;
  if (p === null || p >= 0.05) return el("span", { title: test?.reason }, datum(p, pValue));
  return badge(p < 0.01 ? "fail" : "warn", datum(p, pValue));
}

/** Basel's light is that of the last 250 forecasts; a shorter backtest has only that of all its days. */
export function lightOf({ tests }) {
  return tests.traffic_light_250.zone ? tests.traffic_light_250 : tests.traffic_light;
}

export function periodOf({ dates, forecasts, horizon_days, refit_every }) {
  return [
    `${counted(forecasts, "forecast")} of ${counted(horizon_days, "day")}`,
    dates && `${dates[0]} to ${dates.at(-1)}`,
    `Refitted every ${counted(refit_every, "day")}`,
  ];
}

/** P&L day by day, under the traces that `over(days)` gives. */
export function pnlChart(description, { dates, pnl }, over, inWeights = false) {
  const { days, axis } = timeline(dates, pnl.length);
  const outcomes = dots("P&L", days, pnl, { color: COLOURS.muted, size: pnl.length > 1500 ? 3 : 4 });
  return chart(description, [outcomes, ...over(days)], {
    height: 300,
    hovermode: "x unified",
    x: axis,
    y: inWeights ? { tickformat: "~%", hoverformat: ".2%" } : { tickformat: ",~r", hoverformat: ",.5~r" },
  });
}

/** VaR and ES are losses, and are drawn among the negative P&L. */
export function negated(losses) {
  return losses.map((loss) => -loss);
}
