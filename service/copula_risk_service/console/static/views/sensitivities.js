// Deltas, DV01s and the other sensitivities of the present portfolio. They need no model.

import { card, el, tile } from "../core/dom.js";
import { amounts, significant } from "../core/format.js";
import { warningList } from "../core/notices.js";
import { Panel } from "../core/panel.js";
import { bars, figures, table } from "../core/table.js";
import { nameOf } from "../inputs/position_rows.js";
import { groupingTags, withInputs } from "../inputs/state.js";
import { caption, view } from "./frame.js";

const MOST_ROWS = 30;
const sum = (group, name) => Object.values(group).reduce((total, each) => total + each[name], 0);
const MEASURES = [
  ["Cash delta", (part) => sum(part.series, "cash_delta"), "Each series' delta times its level, summed"],
  ["DV01", (part) => sum(part.curves, "dv01"), "For a rise of a basis point in every yield"],
  ["CS01", (part) => part.cs01, "For a basis point of credit spread"],
  ["Vega", (part) => part.vega, "For a point of volatility"],
  ["Theta", (part) => part.theta, "For a calendar day"],
];

export function sensitivitiesView() {
  const panel = new Panel({
    question: () =>
      withInputs(({ history_id, portfolio }) => ({
        path: "sensitivities",
        body: { history_id, portfolio, tags: groupingTags(portfolio) },
      })),
    render: (report, { body }) => results(report, body.portfolio),
  });
  return view("Sensitivities", [panel], panel.element);
}

function results({ as_of, portfolio_value, total, positions, tags, warnings }, portfolio) {
  const largest = (size) =>
    [total, ...positions].reduce((most, part) => Math.max(most, Math.abs(size(part))), 0);
  const measures = MEASURES.filter(([, size]) => largest(size) > 0);
  const byPart = (title, heading, parts) =>
    card(
      title,
      null,
      table(
        [
          [heading, (row) => row.name ?? "Without this tag"],
          figures("Value", "value", amounts(largest((part) => part.value))),
          ...measures.map(([name, size]) => figures(name, size, amounts(largest(size)))),
        ],
        parts,
        { most: MOST_ROWS, total: { ...total, name: "Portfolio" } },
      ),
    );
  return [
    caption([
      as_of && `As of ${as_of}`,
      `A gain${portfolio.currency ? ` in ${portfolio.currency}` : ""} is positive`,
      `Portfolio value ${significant(portfolio_value)}`,
    ]),
    warningList(warnings),
    el(
      "div.tiles",
      measures.map(([name, size, note]) => tile(name, amounts(largest(size))(size(total)), note)),
    ),
    el("div.columns", bySeries(total.series), Object.entries(total.curves).map(keyRates)),
    byPart(
      "By position",
      "Position",
      positions.map((part, place) => ({ ...part, name: nameOf(part.name, portfolio.positions[place]) })),
    ),
    Object.entries(tags).map(([tag, parts]) => byPart(`By ${tag}`, tag, parts)),
  ];
}

function bySeries(series) {
  const rows = Object.entries(series)
    .map(([name, own]) => ({ name, ...own }))
    .sort((one, other) => Math.abs(other.cash_delta) - Math.abs(one.cash_delta));
  if (!rows.length) return null;
  const columns = [
    ["Series", (row) => row.name],
    figures("Cash delta", "cash_delta", amounts(rows[0].cash_delta)),
    bars(rows, (row) => row.cash_delta),
    figures("Delta", "delta", significant),
    figures("Gamma", "gamma", significant),
  ];
  return card(
    "By series",
    "Delta and gamma are derivatives in the series' level.",
    table(columns, rows, { most: MOST_ROWS }),
  );
}

function keyRates([curve, { dv01, key_rates }]) {
  const rows = Object.entries(key_rates).map(([name, dv01]) => ({ name, dv01 }));
  const amount = amounts(Math.max(...rows.map((row) => Math.abs(row.dv01))));
  const columns = [
    ["Pillar", (row) => row.name],
    figures("DV01", "dv01", amount),
    bars(rows, (row) => row.dv01),
  ];
  return card(
    `Key rates of ${curve}`,
    "For a rise of a basis point in one quoted yield.",
    table(columns, rows, { total: { name: "All", dv01 } }),
  );
}
