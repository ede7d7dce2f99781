// Several models backtested on the same days, side by side.

import { SERIES_COLOURS, line } from "../core/charts.js";
import { button, checkbox, form, submitButton } from "../core/controls.js";
import { badge, card, el, fill } from "../core/dom.js";
import { amounts, fixed, isInWeights, level, modelName, money, percent, titled } from "../core/format.js";
import { warningList } from "../core/notices.js";
import { Panel } from "../core/panel.js";
import { kept } from "../core/storage.js";
import { figures, table } from "../core/table.js";
import { defaultModelOf } from "../inputs/model.js";
import { inputs, onChange, withInputs } from "../inputs/state.js";
import { lightOf, negated, periodOf, pnlChart, significance, testsOf } from "./backtest_parts.js";
import { caption, levelPicker, view } from "./frame.js";
import { periodControls, periodFields } from "./period.js";

const USUAL_BENCHMARKS = ["historical", "filtered_historical", "riskmetrics"];

export function compareView() {
  const [period, pickLevel, chips] = [
    periodControls(),
    levelPicker("compare", () => panel.redraw()),
    el("div.stack"),
  ];
  const state = kept("compare", { benchmarks: USUAL_BENCHMARKS, models: [] });

  const isKept = (model) => state.models.some((each) => isSame(each, model));

  function models() {
    const { model, catalog } = inputs;
    const others = catalog.methods.filter(({ name }) => state.benchmarks.includes(name)).map(defaultModelOf);
    const all = [model, ...state.models, ...others];
    const named = {};
    for (const each of all.filter((one, place) => all.findIndex((other) => isSame(one, other)) === place)) {
      const plain = others.includes(each) ? titled(each.method) : modelName(each);
      let name = plain;
      for (let number = 2; name in named; number++) name = `${plain} (${number})`;
      named[name] = each;
    }
    return named;
  }

  function change(edit) {
    edit();
    drawChips();
    panel.refresh();
  }

  function drawChips() {
    const benchmark = ({ name, summary }) =>
      checkbox(
        name,
        titled(name),
        state.benchmarks.includes(name),
        (on) =>
          change(
            () =>
              (state.benchmarks = on
                ? [...state.benchmarks, name]
                : state.benchmarks.filter((each) => each !== name)),
          ),
        summary,
      );
    const keptChip = (model, place) =>
      checkbox(`kept ${place}`, modelName(model), true, () =>
        change(() => (state.models = state.models.toSpliced(place, 1))),
      );
    const keep = () => change(() => isKept(inputs.model) || state.models.push(inputs.model));
    fill(
      chips,
      el("p", el("strong", modelName(inputs.model)), " against:"),
      el(
        "div.chips",
        { role: "group", "aria-label": "Benchmark methods" },
        state.models.map(keptChip),
        inputs.catalog.methods.filter(({ name }) => name !== "copula").map(benchmark),
      ),
      el(
        "p.hint",
        "The benchmark methods take the same window. To compare two copulas, ",
        button("keep the present model", keep, { class: "link" }),
        " and then change it.",
      ),
    );
  }

  const panel = new Panel({
    name: "compare",
    question: () =>
      withInputs(({ portfolio, model, ...rest }) => {
        const named = models();
        const body = {
          ...rest,
          portfolios: { portfolio },
          models: named,
          ...periodFields(Object.values(named)),
        };
        return { path: "backtest-comparisons", job: true, body };
      }),
    render: (comparison, { body }) =>
      results(comparison, body.portfolios.portfolio, pickLevel(comparison.results[0].levels)),
    invitation: "Run the comparison to backtest these models on the same days and rank them.",
  });
  onChange(({ model }) => model && drawChips());
  drawChips();
  const controls = form(
    () => panel.run(),
    el(
      "div.toolbar",
      { "data-pointer": "/models" },
      chips,
      period.element,
      submitButton("Run the comparison"),
    ),
  );
  return { ...view("Compare models", [panel], controls, panel.element), enter: period.draw };
}

function isSame(one, other) {
  const text = (model) => JSON.stringify(model, (_, value) => value ?? undefined);
  return text(one) === text(other);
}

function results({ results: backtests, ranking, warnings }, portfolio, { place, control }) {
  const { confidence, expected_exceedances, es } = backtests[0].levels[place];
  const rows = ranking
    .filter((entry) => entry.confidence === confidence)
    .map((entry) => {
      const index = backtests.findIndex(({ model }) => model === entry.model);
      return {
        ...entry,
        ...backtests[index].levels[place],
        colour: SERIES_COLOURS[index % SERIES_COLOURS.length],
      };
    });
  const amount = money(portfolio, es[0]);
  const swatch = ({ colour, model }) => [el("i.swatch", { style: `background: ${colour}` }), model];
  const shared = new Set(warnings.map(({ message }) => message));
  const own = backtests.flatMap(({ model, warnings: all }) =>
    all
      .filter(({ message }) => !shared.has(message))
      .map((warning) => ({ ...warning, message: `${model}: ${warning.message}` })),
  );
  return [
    caption(periodOf(backtests[0]), control),
    warningList([...warnings, ...own]),
    card(
      `Ranking at ${level(confidence)}`,
      `By pinball loss; lower is better. ${fixed(expected_exceedances, 1)} exceedances are expected. A p-value above 0.05 says that these days cannot tell the model from the best.`,
      table(
        [
          ["Model", swatch],
          figures("Rank", (row) => row.pinball.rank),
          ["Verdict", (row) => el("span", { title: row.verdict.reason }, badge(row.verdict.outcome)), "text"],
          ["Light", (row) => badge(lightOf(row).zone ?? "none"), "text"],
          figures("Exceedances", "exceedances"),
          figures("Rate", "exceedance_ratio", percent),
          figures("Mean VaR", (row) => row.var.reduce((sum, each) => sum + each, 0) / row.var.length, amount),
          figures("Pinball loss", (row) => row.pinball.loss, amounts(rows[0].pinball.loss)),
          ["p against best", (row) => significance(row.pinball.diebold_mariano)],
          figures("Rank with ES", (row) => row.fissler_ziegel.rank),
        ],
        rows,
      ),
    ),
    card(
      `P&L against each model's ${level(confidence)} VaR`,
      null,
      pnlChart(
        "Daily P&L and each model's VaR",
        backtests[0],
        (days) =>
          rows.map((row) => line(row.model, days, negated(row.var), { color: row.colour, width: 1.4 })),
        isInWeights(portfolio),
      ),
    ),
    card(
      "Tests side by side",
      "p-values; one below 0.05 speaks against the model.",
      table(
        [
          ["Test", (test) => el("span", { title: test.asks }, test.name)],
          ...rows.map((row) => [swatch(row), ({ key }) => significance(row.tests[key])]),
        ],
        testsOf(rows[0]),
      ),
    ),
  ];
}
