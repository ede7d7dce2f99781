// How well the model fits: volatility, the QQ plot, residuals against the copula, and the parameters.

import { COLOURS, chart, dots, line, timeline } from "../core/charts.js";
import { field, select } from "../core/controls.js";
import { card, el, fill } from "../core/dom.js";
import { counted, fixed, modelName } from "../core/format.js";
import { warningList } from "../core/notices.js";
import { Panel } from "../core/panel.js";
import { kept } from "../core/storage.js";
import { withInputs } from "../inputs/state.js";
import { checks, jointParameters, marginParameters } from "./fit_tables.js";
import { caption, view } from "./frame.js";

const DIAGNOSTICS = [
  "descriptive_statistics",
  "ljung_box",
  "kolmogorov_smirnov",
  "qq_points",
  "volatility_path",
  "rank_correlations",
  "tail_dependence",
  "copula_sample",
];

export function diagnosticsView() {
  const pickers = el("div.toolbar", { hidden: true });
  const state = kept("diagnostics", { wanted: [] });

  function pairAmong(names) {
    const { wanted } = state;
    const first = names.includes(wanted[0]) ? wanted[0] : names[0];
    const others = names.filter((name) => name !== first);
    return [first, others.includes(wanted[1]) ? wanted[1] : others[0]].filter((name) => name !== undefined);
  }

  // The risk request names the very fit that the other views use, whatever series its instruments need.
  async function ask(request, call) {
    const path = `models/${(await call(request)).model_id}`;
    const pair = pairAmong((await call({ path })).series);
    const report = await call({
      path,
      query: { diagnostics: DIAGNOSTICS.join(","), diagnostic_series: pair },
    });
    // Each card says for itself what the model lacks.
    return {
      ...report,
      pair,
      warnings: report.warnings.filter(({ code }) => code !== "diagnostic_unavailable"),
    };
  }

  function render(report) {
    const { series, pair } = report;
    const picker = (label, place, names) =>
      field(
        label,
        select(
          label,
          names.map((name) => [name]),
          pair[place],
          (name) => {
            state.wanted = pair.with(place, name);
            panel.refresh();
          },
        ),
      );
    fill(
      pickers,
      picker("Series", 0, series),
      pair.length > 1 &&
        picker(
          "Paired with",
          1,
          series.filter((name) => name !== pair[0]),
        ),
    );
    pickers.hidden = false;
    return results(report);
  }

  const panel = new Panel({
    question: () => withInputs((body) => ({ path: "risk", body, wanted: state.wanted })),
    ask,
    render,
  });
  return view("Fit diagnostics", [panel], pickers, panel.element);
}

function results(report) {
  const [name] = report.pair;
  const margin = Object.hasOwn(report.margins, name) ? report.margins[name] : null;
  const lack = margin
    ? `${name} does not move in this window.`
    : "This method fits no margin to single series.";
  return [
    caption([
      report.as_of && `As of ${report.as_of}`,
      counted(report.days, "daily change"),
      modelName(report.model),
    ]),
    warningList(report.warnings),
    volatility(name, report.diagnostics.volatility_path, lack),
    el("div.columns", qqPlot(name, report.diagnostics.qq_points?.[name], lack), copulaSample(report)),
    el(
      "div.columns",
      margin && marginParameters(name, margin),
      el("div.stack", checks(name, margin, report.diagnostics), jointParameters(report)),
    ),
  ];
}

function volatility(name, paths, lack) {
  const [title, path] = [`Volatility of ${name}`, paths?.series[name]];
  if (!path) return card(title, lack);
  const { days, axis } = timeline(paths.dates, path.changes.length);
  const band = (sign) =>
    line(
      "± 2 volatilities",
      days,
      path.volatility.map((each) => 2 * sign * each),
      { color: COLOURS.main, width: 1.3 },
    );
  const traces = [
    line("Daily change", days, path.changes, { color: COLOURS.muted, width: 0.7 }),
    band(1),
    { ...band(-1), showlegend: false },
  ];
  const note = "Each day's change, as a decimal, and the volatility that was forecast for it.";
  return card(
    title,
    note,
    chart(title, traces, { height: 250, hovermode: "x unified", x: axis, y: { hoverformat: ".3~r" } }),
  );
}

function qqPlot(name, points, lack) {
  const title = `QQ plot of ${name}`;
  if (!points) return card(title, lack);
  const ends = [points.theoretical[0], points.theoretical.at(-1)];
  const traces = [
    line("Perfect fit", ends, ends, { color: COLOURS.muted, width: 1 }),
    dots("Residuals", points.theoretical, points.observed, { color: COLOURS.main, size: 5 }),
  ];
  const layout = {
    height: 320,
    x: { title: "Quantile of the fitted distribution", hoverformat: ".2f" },
    y: { title: "Residual", hoverformat: ".2f" },
  };
  return card(
    title,
    "Points near the line mean that the distribution fits the residuals.",
    chart(title, traces, layout),
  );
}

function copulaSample({ copula, pair, diagnostics: { copula_sample: sample } }) {
  const title = "Residuals against the fitted copula";
  if (!copula) return card(title, "This method has no copula.");
  if (pair.length < 2 || !pair.every((name) => sample?.observed[name]))
    return card(title, "This needs two series that move.");
  const cloud = (name, scores, color) =>
    dots(name, scores[pair[0]], scores[pair[1]], { color, size: 4, opacity: 0.55 });
  const traces = [
    cloud("Drawn from the copula", sample.simulated, COLOURS.second),
    cloud("Residuals", sample.observed, COLOURS.main),
  ];
  const [x, y] = pair.map((name) => ({ title: name, hoverformat: ".2f" }));
  const note = `The last ${fixed(traces[0].x.length)} days as normal scores, and as many draws for the next day.`;
  return card(title, note, chart(title, traces, { height: 320, x, y }));
}
