// A fitted model's parameters, and the tests on its residuals.

import { badge, card, el, facts } from "../core/dom.js";
import { fixed, significant, titled } from "../core/format.js";
import { figures, table } from "../core/table.js";
import { significance } from "./backtest_parts.js";

function likelihood({ log_likelihood, aic, bic }, label = "Log-likelihood") {
  return [
    [label, log_likelihood],
    ["AIC", aic],
    ["BIC", bic],
  ].map(([term, value]) => [term, value === null ? null : fixed(value, 1)]);
}

export function marginParameters(name, margin) {
  const { mean, volatility: recursion, distribution } = margin.model;
  return card(
    `Margin of ${name}`,
    `${titled(mean)} mean, ${titled(recursion)} volatility, ${titled(distribution)} innovations.`,
    table(
      [
        ["Parameter", ([parameter]) => parameter.replaceAll("_", " ")],
        figures("Estimate", ([, value]) => value, significant),
        figures(
          "Standard error",
          ([parameter]) => margin.standard_errors[parameter] ?? null,
          (error) => significant(error, 2),
        ),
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

export function checks(name, margin, { ljung_box, kolmogorov_smirnov, descriptive_statistics }) {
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
    ["Kolmogorov-Smirnov", "Do the residuals follow the fitted distribution?", kolmogorov_smirnov?.[name]],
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
          figures(
            "Statistic",
            ([, , test]) => test.statistic,
            (value) => significant(value, 3),
          ),
          ["p-value", ([, , test]) => significance(test)],
        ],
        rows,
      ),
  );
}

/** Those of the copula, or of a method without one. Of a matrix, only the chosen series' entries are shown. */
export function jointParameters({ copula, parameters, series, pair, diagnostics }) {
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
    table([["Parameter", ([name]) => name], figures("Estimate", ([, value]) => value, significant)], rows),
    copula && facts(likelihood(copula)),
  );
}
