// VaR and ES, the distribution of P&L, and where the risk comes from.

import { COLOURS, chart } from "../core/charts.js";
import { card, el, table, tile } from "../core/dom.js";
import { amounts, counted, fixed, level, modelName, percent, significant } from "../core/format.js";
import { warningList } from "../core/notices.js";
import { Panel } from "../core/panel.js";
import { described } from "../inputs/position_rows.js";
import { withInputs } from "../inputs/state.js";
import { caption, levelPicker, view } from "./frame.js";

const MOST_CONTRIBUTIONS = 30;
const MOST_FACTORS = 6;
const MANY_POSITIONS = 200; // beyond this, stand-alone and incremental figures are slow

export function riskView() {
  const pickLevel = levelPicker(() => panel.redraw());
  const panel = new Panel({
    question: () =>
      withInputs((body) => ({ path: "risk", body: { ...body, explain: explainSpec(body.portfolio) } })),
    render: (report, { body }) => results(report, body.portfolio, pickLevel(report.risk)),
  });
  return view("Value-at-Risk and Expected Shortfall", [panel], panel.element);
}

function explainSpec({ positions }) {
  return positions.length > MANY_POSITIONS ? { components_only: true } : {};
}

function results(report, { currency, positions }, { place, control }) {
  const { risk, explanation } = report;
  const [figure, amount] = [risk[place], amounts(risk[place].es)];
  const error = (value) =>
    value === null
      ? "No Monte Carlo error: nothing is simulated"
      : `± ${significant(value, 2)} Monte Carlo standard error`;
  return [
    caption(
      [
        report.as_of && `As of ${report.as_of}`,
        `Loss over ${counted(report.horizon_days, "day")}${currency ? ` in ${currency}` : ""}`,
        `Portfolio value ${amount(report.portfolio_value)}`,
        modelName(report.model),
      ],
      control,
    ),
    warningList(report.warnings),
    el(
      "div.tiles",
      risk.map((each) => [
        tile(`VaR ${level(each.confidence)}`, amount(each.var), error(each.var_se)),
        tile(`ES ${level(each.confidence)}`, amount(each.es), error(each.es_se)),
      ]),
    ),
    explanation.histogram && distribution(explanation.histogram, figure, amount),
    explanation.positions && contributions(explanation, positions, place, figure, amount),
    report.market_risk && marketRisk(report.market_risk, place, amount),
    explanation.worst_scenarios && worstScenarios(explanation.worst_scenarios, amount),
  ];
}

function distribution({ edges, probabilities, below, above }, figure, amount) {
  const centres = probabilities.map((_, bin) => (edges[bin] + edges[bin + 1]) / 2);
  const bars = {
    type: "bar",
    x: centres,
    y: probabilities,
    marker: { color: centres.map((pnl) => (pnl < -figure.var ? COLOURS.loss : COLOURS.soft)) },
    customdata: centres.map((_, bin) => `${amount(edges[bin])} to ${amount(edges[bin + 1])}`),
    hovertemplate: "%{customdata}: %{y:.2%}<extra></extra>",
  };
  const marks = [
    { name: "VaR", loss: figure.var, color: COLOURS.ink, dash: "solid", xanchor: "left" },
    { name: "ES", loss: figure.es, color: COLOURS.loss, dash: "dash", xanchor: "right" },
  ];
  const beyond =
    below + above > 0 &&
    `Off the chart: ${percent(below, 2)} of outcomes to the left, ${percent(above, 2)} to the right.`;
  return card(
    "P&L distribution",
    beyond,
    chart("Histogram of P&L, with VaR and ES marked", [bars], {
      height: 250,
      bargap: 0.08,
      margin: { l: 36, r: 8, t: 8, b: 22 },
      x: { showgrid: false, zeroline: false, tickformat: ",~r" },
      y: { tickformat: "~%" },
      shapes: marks.map(({ loss, color, dash }) => ({
        type: "line",
        x0: -loss,
        x1: -loss,
        yref: "paper",
        y0: 0,
        y1: 1,
        line: { color, dash, width: 1.4 },
      })),
      annotations: marks.map(({ name, loss, color, xanchor }) => ({
        text: `${name} ${level(figure.confidence)}<br><b>${amount(loss)}</b>`,
        x: -loss,
        yref: "paper",
        y: 1,
        yanchor: "top",
        xanchor,
        align: xanchor,
        borderpad: 5,
        showarrow: false,
        font: { color },
      })),
    }),
  );
}

function contributions({ positions, diversification }, stated, place, figure, amount) {
  // The API numbers an instrument that has no id; its terms say more.
  const nameOf = ({ name }, each) =>
    each.id || (each.type ?? "linear") === "linear" ? name : described(each);
  const rows = positions.map((row, index) => ({
    ...row,
    ...row.risk[place],
    name: nameOf(row, stated[index]),
  }));
  const shown = rows
    .toSorted((one, other) => Math.abs(other.component_var) - Math.abs(one.component_var))
    .slice(0, MOST_CONTRIBUTIONS);
  const total = {
    name: el("strong", "Portfolio"),
    component_var: figure.var,
    component_es: figure.es,
    value: rows.reduce((sum, row) => sum + row.value, 0),
  };
  const column = (heading, name) =>
    rows[0][name] !== null && [heading, (row) => (name in row ? amount(row[name]) : "")];
  const [low, high] = [Math.min, Math.max].map((extreme) =>
    extreme(0, ...shown.map((row) => row.component_var)),
  );
  const bar = ({ component_var: size }) => {
    const [left, width] = [Math.min(size, 0) - low, Math.abs(size)].map(
      (length) => (100 * length) / (high - low || 1),
    );
    return el(
      "div.share",
      el(size < 0 ? "span.hedge" : "span", { style: `margin-left: ${left}%; width: ${width}%` }),
    );
  };
  const notes = [
    "Components add up to the portfolio's figure; a negative one is a hedge.",
    diversification &&
      rows.length > 1 &&
      `Diversification saves ${amount(diversification[place].var)} of VaR.`,
    rows.length > shown.length && `These are the ${shown.length} largest of ${fixed(rows.length)} positions.`,
  ];
  return card(
    `Contributions at ${level(figure.confidence)}`,
    notes.filter(Boolean).join(" "),
    table(
      [
        ["Position", (row) => row.name],
        column("Value", "value"),
        column("Component VaR", "component_var"),
        ["Share", (row) => percent(row.component_var / figure.var)],
        ["", (row) => row !== total && bar(row), "bar"],
        column("Component ES", "component_es"),
        column("Stand-alone VaR", "stand_alone_var"),
        column("Incremental VaR", "incremental_var"),
      ],
      [...shown, total],
    ),
  );
}

function marketRisk(parts, place, amount) {
  const rows = [
    ["General", parts.general],
    ["Specific", parts.specific],
    ["Total", parts.total],
  ];
  return card(
    "Market risk against the numeraire",
    null,
    table(
      [
        ["Risk", ([name]) => name],
        ["VaR", ([, figures]) => amount(figures[place].var)],
        ["ES", ([, figures]) => amount(figures[place].es)],
      ],
      rows,
    ),
  );
}

function worstScenarios(scenarios, amount) {
  const moves = (group, write) =>
    Object.keys(scenarios[0][group]).map((name) => [name, (row) => write(row[group][name])]);
  const factors = [
    ...moves("simple_returns", (move) => percent(move, 2)),
    ...moves("changes", (move) => significant(move, 3)),
  ];
  const note =
    factors.length > MOST_FACTORS &&
    `The moves of the first ${MOST_FACTORS} of ${fixed(factors.length)} risk factors.`;
  return card(
    "Worst scenarios",
    note,
    table(
      [
        ["Scenario", (row) => row.end ?? String(scenarios.indexOf(row) + 1)],
        ["P&L", (row) => amount(row.pnl)],
        ...factors.slice(0, MOST_FACTORS),
      ],
      scenarios,
    ),
  );
}
