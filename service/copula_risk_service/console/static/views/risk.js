// VaR and ES, the distribution of P&L, and where the risk comes from.

import { COLOURS, chart } from "../core/charts.js";
import { card, el, tile } from "../core/dom.js";
import { counted, isInWeights, level, modelName, money, percent, significant } from "../core/format.js";
import { warningList } from "../core/notices.js";
import { Panel } from "../core/panel.js";
import { kept } from "../core/storage.js";
import { figures, table } from "../core/table.js";
import { groupingTags, withInputs } from "../inputs/state.js";
import { contributions } from "./contributions.js";
import { caption, levelPicker, view } from "./frame.js";

const MOST_CONTRIBUTORS = 3;
const MANY_POSITIONS = 200; // beyond this, stand-alone and incremental figures are slow

export function riskView() {
  const pickLevel = levelPicker("risk", () => panel.redraw());
  const grouping = kept("contributions", { by: "positions" });
  const regroup = (by) => {
    grouping.by = by;
    panel.redraw();
  };
  const panel = new Panel({
    question: () =>
      withInputs((body) => ({ path: "risk", body: { ...body, explain: explainSpec(body.portfolio) } })),
    // Some methods have no contributions, and refuse to give them by tag.
    ask: (request, call) =>
      call(request).catch((problem) => {
        if (!problem.errors?.[0].pointer.startsWith("/explain/tags")) throw problem;
        return call({
          ...request,
          body: { ...request.body, explain: { ...request.body.explain, tags: [] } },
        });
      }),
    render: (report, { body }) =>
      results(report, body.portfolio, pickLevel(report.risk), grouping.by, regroup),
  });
  return view("Value-at-Risk and Expected Shortfall", [panel], panel.element);
}

function explainSpec(portfolio) {
  return { tags: groupingTags(portfolio), components_only: portfolio.positions.length > MANY_POSITIONS };
}

function results(report, portfolio, { place, control }, by, regroup) {
  const { risk, explanation } = report;
  const { currency, positions, value } = portfolio;
  const [figure, amount, inWeights] = [risk[place], money(portfolio, risk[place].es), isInWeights(portfolio)];
  const note = (loss, error) => [
    value && `${percent(loss / value, 2)} of ${amount(value)}. `,
    error === null
      ? "Nothing is simulated"
      : `± ${inWeights ? `${significant(100 * error, 2)}%` : significant(error, 2)} Monte Carlo standard error`,
  ];
  return [
    caption(
      [
        report.as_of && `As of ${report.as_of}`,
        `Loss over ${counted(report.horizon_days, "day")}${currency ? ` in ${currency}` : ""}`,
        inWeights ? "In percent of the portfolio" : `Portfolio value ${amount(report.portfolio_value)}`,
        modelName(report.model),
      ],
      control,
    ),
    warningList(report.warnings),
    el(
      "div.tiles",
      risk.map((each) => [
        tile(`VaR ${level(each.confidence)}`, amount(each.var), note(each.var, each.var_se)),
        tile(`ES ${level(each.confidence)}`, amount(each.es), note(each.es, each.es_se)),
      ]),
    ),
    explanation.histogram && distribution(explanation.histogram, figure, amount, inWeights),
    contributions(report, positions, place, amount, by, regroup),
    report.market_risk && marketRisk(report.market_risk, place, amount),
    explanation.worst_scenarios && worstScenarios(explanation.worst_scenarios, amount),
  ];
}

function distribution({ edges, probabilities, below, above }, figure, amount, inWeights) {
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
      x: { showgrid: false, zeroline: false, tickformat: inWeights ? "~%" : ",~r" },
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
        figures("VaR", ([, risk]) => risk[place].var, amount),
        figures("ES", ([, risk]) => risk[place].es, amount),
      ],
      rows,
    ),
  );
}

function worstScenarios(scenarios, amount) {
  const move = ({ simple_returns, changes }, name) => {
    if (Object.hasOwn(simple_returns, name)) return ` (${percent(simple_returns[name], 1)})`;
    return Object.hasOwn(changes, name) ? ` (${significant(changes[name], 3)})` : "";
  };
  const largest = (heading, group, remark = () => "") => {
    const one = (row, { name, pnl }, place) => [
      place > 0 && "; ",
      el("span.unbroken", `${name}${remark(row, name)} ${amount(pnl)}`),
    ];
    const cell = (row) => row[group].slice(0, MOST_CONTRIBUTORS).map((each, place) => one(row, each, place));
    return (
      scenarios.some((row) => row[group]?.length) && [heading, (row) => el("span.prose", cell(row)), "text"]
    );
  };
  return card(
    "Worst scenarios",
    "With the positions and the risk factors that lose the most in each. A factor's own move is in brackets.",
    table(
      [
        ["Scenario", (row) => row.end ?? String(scenarios.indexOf(row) + 1)],
        figures("P&L", "pnl", amount),
        largest("Largest positions", "largest_positions"),
        largest("Largest factors", "largest_factors", move),
      ],
      scenarios,
    ),
  );
}
