// Copulas fitted to the series of the present portfolio, and ranked.

import { button, checkbox, field, form, select, submitButton } from "../core/controls.js";
import { card, el } from "../core/dom.js";
import { counted, fixed, significant, titled } from "../core/format.js";
import { warningList } from "../core/notices.js";
import { Panel } from "../core/panel.js";
import { kept } from "../core/storage.js";
import { figures, table } from "../core/table.js";
import { windowSpec } from "../inputs/model.js";
import { heldSeries, offer, withInputs } from "../inputs/state.js";
import { significance } from "./backtest_parts.js";
import { caption, view } from "./frame.js";

const CRITERIA = ["bic", "aic", "tail_distance"].map((name) => [name, titled(name)]);

export function copulasView() {
  const settings = kept("copulas", { criterion: "bic", goodness_of_fit: false });
  const setter = (name) => (value) => {
    settings[name] = value;
    panel.refresh();
  };
  const panel = new Panel({
    name: "copulas",
    question: () =>
      withInputs(({ history_id, model: { margins } }) => {
        const series = heldSeries();
        if (series.length < 2) return "A copula joins two series or more. Add a position in another.";
        const model = { margins: margins ?? undefined, ...windowSpec() };
        return { path: "model-comparisons", job: true, body: { history_id, series, model, ...settings } };
      }),
    render: results,
    invitation: "Rank the copulas to see which best describes how the portfolio's series move together.",
  });
  const controls = form(
    () => panel.run(),
    el(
      "div.toolbar",
      field("Rank by", select("criterion", CRITERIA, settings.criterion, setter("criterion"))),
      el(
        "div.field",
        { "data-pointer": "/goodness_of_fit" },
        checkbox("test", "Test the fit (slow)", settings.goodness_of_fit, setter("goodness_of_fit")),
      ),
      submitButton("Rank the copulas"),
    ),
  );
  return view("Copula ranking", [panel], controls, panel.element);
}

function results({ as_of, model, series, days, criterion, ranking, warnings }) {
  const own = ranking.flatMap(({ name, warnings }) =>
    warnings.map((warning) => ({ ...warning, message: `${titled(name)}: ${warning.message}` })),
  );
  const use = ({ name, copula }) =>
    button(
      "Use",
      () => {
        offer({ model: { method: "copula", ...model, copula } });
        location.hash = "#risk";
      },
      { class: "link", name: null, "aria-label": `Use the ${titled(name)} copula` },
    );
  const test = (heading, name) =>
    ranking.some((row) => row.goodness_of_fit) && [
      heading,
      (row) => significance(row.goodness_of_fit?.[name]),
    ];
  const tenths = (value) => fixed(value, 1);
  return [
    caption([
      as_of && `As of ${as_of}`,
      counted(series.length, "series", "series"),
      counted(days, "daily change"),
    ]),
    card(
      `Ranking by ${titled(criterion)}`,
      "Lower is better for BIC, AIC and the distance to the data's own lower tail. All share the same margins.",
      table(
        [
          ["Copula", (row) => titled(row.name)],
          figures("Rank", (row) => row.ranks[criterion]),
          figures("BIC", "bic", tenths),
          figures("AIC", "aic", tenths),
          figures("Tail distance", "tail_distance", (value) => significant(value, 3)),
          figures("Log-likelihood", "log_likelihood", tenths),
          figures("Parameters", "parameter_count"),
          test("p-value of fit", "unweighted"),
          test("p-value in the tails", "tail_weighted"),
          ["", use, "action"],
        ],
        ranking,
      ),
    ),
    warningList([...warnings, ...own]),
  ];
}
