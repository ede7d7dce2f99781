// How well the model fits: volatility, the QQ plot, residuals against the copula, and the parameters.

import { COLOURS, chart, dots, line, timeline } from "../core/charts.js";
import { field, select } from "../core/controls.js";
import { badge, card, el, facts, fill, table } from "../core/dom.js";
import { counted, fixed, modelName, significant, titled } from "../core/format.js";
import { warningList } from "../core/notices.js";
import { Panel } from "../core/panel.js";
import { withInputs } from "../inputs/state.js";
import { significance } from "./backtest_parts.js";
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
  let wanted = [];

  function pairAmong(names) {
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
            wanted = pair.with(place, name);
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
    question: () => withInputs((body) => ({ path: "risk", body, wanted })),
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
    x: { title: "Quantile of the fitted law", hoverformat: ".2f" },
    y: { title: "Residual", hoverformat: ".2f" },
  };
  return card(
    title,
    "Points near the line mean that the law fits the residuals.",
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

function likelihood({ log_likelihood, aic, bic }, label = "Log-likelihood") {
  return [
    [label, log_likelihood],
    ["AIC", aic],
    ["BIC", bic],
  ].map(([term, value]) => [term, value === null ? null : fixed(value, 1)]);
}

function marginParameters(name, margin) {
  const { mean, volatility: recursion, distribution } = margin.model;
  return card(
    `Margin of ${name}`,
    `${titled(mean)} mean, ${titled(recursion)} volatility, ${titled(distribution)} innovations.`,
    table(
      [
        ["Parameter", ([parameter]) => parameter.replaceAll("_", " ")],
        ["Estimate", ([, value]) => significant(value)],
        ["Standard error", ([parameter]) => significant(margin.standard_errors[parameter], 2)],
      ],
      Object.entries(margin.parameters),
    ),
    facts([
      ["Fit", badge(margin.status, margin.status.replaceAll("_", " "))],
      ["Next day's volatility", significant(margin.forecast.volatility, 3)],
      ...likelihood(margin, margin.quasi_likelihood ? "Quasi-log-likelihood" : undefined),
    ]),
  );
}

function checks(name, margin, { ljung_box, kolmogorov_smirnov, descriptive_statistics }) {
  const rows = [
    [
      "Ljung-Box",
      margin ? "Is autocorrelation left in the residuals?" : "Are the raw changes autocorrelated?",
      ljung_box?.[name]?.residuals,
    ],
    [
      "Ljung-Box on squares",
      margin ? "Is volatility clustering left in them?" : "Does their volatility cluster?",
      ljung_box?.[name]?.squared_residuals,
    ],
    ["Kolmogorov-Smirnov", "Do the residuals follow the fitted law?", kolmogorov_smirnov?.[name]],
  ].filter(([, , test]) => test);
  const { standard_deviation, skewness, excess_kurtosis } = descriptive_statistics[name];
  const note = `Its changes have a deviation of ${significant(standard_deviation, 3)}, skewness ${fixed(skewness, 2)} and excess kurtosis ${fixed(excess_kurtosis, 1)}.`;
  return card(
    `Tests on ${name}`,
    note,
    rows.length > 0 &&
      table(
        [
          ["Test", ([test, asks]) => [test, el("span.hint", asks)]],
          ["Statistic", ([, , test]) => significant(test.statistic, 3)],
          ["p-value", ([, , test]) => significance(test)],
        ],
        rows,
      ),
  );
}

/** Those of the copula, or of a method without one. Of a matrix, only the chosen series' entries are shown. */
function jointParameters({ copula, parameters, series, pair, diagnostics }) {
  const entry = (matrix, names) =>
    pair.length > 1 ? matrix?.[names.indexOf(pair[0])]?.[names.indexOf(pair[1])] : undefined;
  const ofPair = (group, name) => group && entry(group[name], group.series);
  const names = copula?.series ?? parameters.series ?? series;
  const own = names.indexOf(pair[0]);
  const entries = (name, value) => {
    if (!Array.isArray(value)) return [[name, value]];
    if (value.length !== names.length) return [];
    // A copula's list need not follow the series, and its matrix has ones on the diagonal.
    if (copula) return [[`${name} of the pair`, entry(value, names)]];
    return [
      [`${name} of ${pair[0]}`, value[own]?.[own] ?? value[own]],
      [`${name} of the pair`, entry(value, names)],
    ];
  };
  const rows = [
    ...Object.entries(copula?.parameters ?? parameters).flatMap(([name, value]) =>
      entries(name.replaceAll("_", " "), value),
    ),
    ["Kendall's τ of the pair", ofPair(diagnostics.rank_correlations, "kendall")],
    ["lower tail dependence of the pair", ofPair(diagnostics.tail_dependence, "lower")],
    ["upper tail dependence of the pair", ofPair(diagnostics.tail_dependence, "upper")],
  ].filter(([, value]) => typeof value === "number");
  if (!rows.length) return null;
  return card(
    copula ? `${titled(copula.family)} copula` : "Parameters",
    [
      pair.length > 1 && `The pair is ${pair.join(" and ")}.`,
      copula?.log_likelihood === null && "This copula has no likelihood.",
    ]
      .filter(Boolean)
      .join(" ") || null,
    table(
      [
        ["Parameter", ([name]) => name],
        ["Estimate", ([, value]) => significant(value)],
      ],
      rows,
    ),
    copula && facts(likelihood(copula)),
  );
}
