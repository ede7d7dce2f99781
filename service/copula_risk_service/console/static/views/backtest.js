// A rolling backtest of the present portfolio and model.

import { COLOURS, chart, dots, line, timeline } from "../core/charts.js";
import { form, select, submitButton } from "../core/controls.js";
import { badge, card, el, fill, tile, toneOf } from "../core/dom.js";
import {
  counted,
  fixed,
  isInWeights,
  level,
  modelName,
  money,
  percent,
  significant,
  titled,
} from "../core/format.js";
import { warningList } from "../core/notices.js";
import { Panel } from "../core/panel.js";
import { figures, table } from "../core/table.js";
import { withInputs } from "../inputs/state.js";
import { lightOf, negated, periodOf, pnlChart, significance, testsOf } from "./backtest_parts.js";
import { caption, levelPicker, view } from "./frame.js";
import { periodControls, periodFields } from "./period.js";

const MOST_EXCEEDANCES = 10;

export function backtestView() {
  const [period, pickLevel] = [periodControls(), levelPicker("backtest", () => panel.redraw())];
  const panel = new Panel({
    name: "backtest",
    question: () =>
      withInputs((body) => ({
        path: "backtests",
        job: true,
        body: { ...body, ...periodFields([body.model]) },
      })),
    render: (report, { body }) => results(report, body.portfolio, pickLevel(report.levels)),
    invitation:
      "Run the backtest to forecast each past day from the days before it, and test the forecasts against what followed.",
  });
  const controls = form(
    () => panel.run(),
    el("div.toolbar", period.element, submitButton("Run the backtest")),
  );
  return { ...view("Backtest", [panel], controls, panel.element), enter: period.draw };
}

function results(report, portfolio, { place, control }) {
  const shown = report.levels[place];
  const { verdict, exceedances, expected_exceedances, exceedance_ratio } = shown;
  return [
    caption([...periodOf(report), modelName(report.model)], control),
    warningList(report.warnings),
    el(
      "div.tiles",
      tile(
        `Verdict at ${level(shown.confidence)}`,
        badge(verdict.outcome, titled(verdict.outcome)),
        verdict.reason,
      ),
      tile(
        "Exceedances",
        fixed(exceedances),
        `${fixed(expected_exceedances, 1)} expected. That is ${percent(exceedance_ratio, 2)} of forecasts, against ${level(1 - shown.confidence)}.`,
      ),
      trafficLight(shown),
    ),
    card(
      "P&L against VaR",
      null,
      pnlChart(
        "Daily P&L, the VaR lines and the exceedances",
        report,
        (days) => forecastTraces(report, shown, days),
        isInWeights(portfolio),
      ),
    ),
    dependence(report),
    el("div.columns", tests(shown), worstDays(report, shown, portfolio)),
  ];
}

function trafficLight(shown) {
  const [light, whole] = [lightOf(shown), shown.tests.traffic_light];
  const lamps = ["green", "yellow", "red"].map((zone) =>
    el(toneOf(zone) === toneOf(light.zone) ? `i.${toneOf(zone)}` : "i"),
  );
  const notes = [
    light.zone
      ? `${counted(light.exceedances, "exceedance")} in the last ${fixed(light.days)} forecasts.`
      : light.reason,
    light.multiplier && `Capital multiplier ${fixed(light.multiplier, 2)}.`,
    whole.zone && whole.days > light.days && `Over all ${fixed(whole.days)}: ${whole.zone}.`,
  ];
  return tile(
    "Basel traffic light",
    [el("span.lamps", lamps), titled(light.zone ?? "none")],
    notes.filter(Boolean).join(" "),
  );
}

function forecastTraces({ pnl, levels }, shown, days) {
  const at = (values) => shown.exceedance_indices.map((index) => values[index]);
  const style = (each) =>
    each === shown ? { color: COLOURS.main, width: 1.8 } : { color: COLOURS.soft, width: 1.2 };
  return [
    ...levels.map((each) => line(`VaR ${level(each.confidence)}`, days, negated(each.var), style(each))),
    line(`ES ${level(shown.confidence)}`, days, negated(shown.es), {
      color: COLOURS.second,
      width: 1.2,
      dash: "dot",
    }),
    dots("Exceedance", at(days), at(pnl), {
      color: COLOURS.loss,
      size: 9,
      line: { color: "#fff", width: 1 },
    }),
  ];
}

function dependence({ copula_path: path, dates, forecasts }) {
  const title = "Dependence through time";
  if (!path) return card(title, "This method has no copula, so there is no dependence parameter to follow.");
  // "correlation[A, B]" is drawn with "correlation"; parameters of different scales are drawn apart.
  const groups = Map.groupBy(Object.entries(path.parameters), ([name]) => name.split("[")[0]);
  if (!groups.size)
    return card(title, "This copula has no parameter to follow here, as with a single series.");
  const { days, axis } = timeline(dates, forecasts);
  const holder = el("div");
  const draw = (group) => {
    const members = groups.get(group);
    const traces = members.map(([name, values]) => {
      if (name !== group)
        return line(name.slice(group.length).replace(/^\[|\]$/g, ""), days, values, {
          width: 1,
          opacity: 0.5,
        });
      return line(members.length > 1 ? "Mean of the pairs" : titled(name), days, values, {
        color: COLOURS.ink,
        width: 2,
      });
    });
    return fill(
      holder,
      chart(`The copula's ${group} at each forecast`, traces, {
        height: 210,
        hovermode: "x unified",
        showlegend: true,
        x: axis,
        y: { hoverformat: ".3f", nticks: 7 },
      }),
    );
  };
  const names = [...groups.keys()];
  const picker =
    names.length > 1 &&
    select(
      "parameter",
      names.map((name) => [name, titled(name)]),
      names[0],
      draw,
      { class: "corner", "aria-label": "Parameter" },
    );
  const families = [...new Set(path.family)].map(titled).join(", ");
  return card(
    title,
    `${families} copula, as it stood at each forecast. A correlation matrix appears as its mean.`,
    picker,
    draw(names[0]),
  );
}

function tests(shown) {
  const result = ({ key }) => shown.tests[key];
  return card(
    `Tests at ${level(shown.confidence)}`,
    "A p-value below 0.05 speaks against the model.",
    table(
      [
        ["Test", (test) => [test.name, el("span.hint", result(test).reason ?? test.asks)]],
        figures(
          "Statistic",
          (test) => result(test).statistic,
          (value) => fixed(value, 2),
        ),
        ["p-value", (test) => significance(result(test))],
      ],
      testsOf(shown),
    ),
  );
}

function worstDays({ dates, pnl }, shown, portfolio) {
  const excess = (day) => -pnl[day] - shown.var[day];
  const days = shown.exceedance_indices.toSorted((one, other) => excess(other) - excess(one));
  if (!days.length) return card("Largest exceedances", "No loss was above VaR.");
  const amount = money(portfolio, shown.es[days[0]]);
  return card(
    "Largest exceedances",
    "By how far the loss went beyond VaR.",
    table(
      [
        ["Day", (day) => dates?.[day] ?? String(day + 1)],
        figures("Loss", (day) => -pnl[day], amount),
        figures("VaR", (day) => shown.var[day], amount),
        figures("ES", (day) => shown.es[day], amount),
        figures(
          "Loss / VaR",
          (day) => (shown.var[day] > 0 ? -pnl[day] / shown.var[day] : null),
          (ratio) => significant(ratio, 3),
        ),
      ],
      days,
      { most: MOST_EXCEEDANCES },
    ),
  );
}
