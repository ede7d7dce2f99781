// Stress tests of the present portfolio: shocks, replays and stressed VaR.

import { card, el } from "../core/dom.js";
import { counted, level, modelName, money } from "../core/format.js";
import { warningList } from "../core/notices.js";
import { Panel } from "../core/panel.js";
import { figures, table } from "../core/table.js";
import { nameOf } from "../inputs/position_rows.js";
import { withInputs } from "../inputs/state.js";
import { caption, levelPicker, view } from "./frame.js";
import { stressEditor } from "./stress_editor.js";

const MANY_POSITIONS = 2000;

export function stressView() {
  const [editor, pickLevel] = [
    stressEditor(() => panel.refresh()),
    levelPicker("stress", () => panel.redraw()),
  ];
  const panel = new Panel({
    question: () =>
      withInputs((body) => {
        const tests = editor.tests();
        if (!tests.length) return "Add a test to begin.";
        return {
          path: "stress-tests",
          body: { ...body, tests, by_position: body.portfolio.positions.length <= MANY_POSITIONS },
        };
      }),
    render: (report, { body }) => results(report, body.portfolio, pickLevel(report.risk)),
  });
  return { ...view("Stress tests", [panel], panel.element, editor.element), enter: editor.draw };
}

function results(report, portfolio, { place, control }) {
  const figure = report.risk[place];
  const amount = money(portfolio, figure.es);
  const own = report.results.flatMap(({ name, warnings }) =>
    warnings.map((warning) => ({ ...warning, message: `${name}: ${warning.message}` })),
  );
  const split = report.results.filter(({ positions }) => positions);
  const measure = (heading, name) =>
    figures(`${heading} ${level(figure.confidence)}`, (row) => row.risk?.[place][name], amount);
  const period = ({ period }) =>
    period?.start && (period.days === 1 ? period.start : `${period.start} to ${period.end}`);
  return [
    caption(
      [
        report.as_of && `As of ${report.as_of}`,
        `VaR over ${counted(report.horizon_days, "day")}`,
        modelName(report.model),
      ],
      control,
    ),
    warningList([...report.warnings, ...own]),
    card(
      "Results",
      "P&L is negative for a loss. Under a conditional shock it is the mean over the paths.",
      table(
        [
          ["Test", (row) => row.name],
          figures("P&L", (row) => row.pnl ?? undefined, amount),
          measure("VaR", "var"),
          measure("ES", "es"),
          ["Period", (row) => el("span.unbroken", period(row)), "text"],
        ],
        report.results,
        { total: { name: "Without stress", risk: report.risk } },
      ),
    ),
    split.length > 0 &&
      card(
        "P&L by position",
        null,
        table(
          [
            ["Position", (index) => nameOf(split[0].positions[index].name, portfolio.positions[index])],
            ...split.map(({ name, positions }) => figures(name, (index) => positions[index].pnl, amount)),
          ],
          [...portfolio.positions.keys()].sort(
            (one, other) => split[0].positions[one].pnl - split[0].positions[other].pnl,
          ),
          { most: 12 },
        ),
      ),
  ];
}
