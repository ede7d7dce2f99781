// Where the risk comes from: by position, by tag, by risk factor and by class.

import { field, select } from "../core/controls.js";
import { card, el } from "../core/dom.js";
import { level, percent, titled } from "../core/format.js";
import { bars, figures, table } from "../core/table.js";
import { nameOf } from "../inputs/position_rows.js";

const MOST_ROWS = 30;

/** `by` is "positions", "factors", "classes" or "tag:NAME"; `onChoice` is given another. */
export function contributions({ explanation, risk }, stated, place, amount, by, onChoice) {
  const groupings = [
    explanation.positions && ["positions", "Position"],
    explanation.factors && ["factors", "Risk factor"],
    explanation.classes && ["classes", "Class of risk"],
    ...Object.keys(explanation.tags).map((tag) => [`tag:${tag}`, `Tag: ${tag}`]),
  ].filter(Boolean);
  if (!groupings.length) return null;
  const [chosen, heading] = groupings.find(([name]) => name === by) ?? groupings[0];
  const tag = chosen.startsWith("tag:") ? chosen.slice(4) : null;
  const label = ({ name }, index) =>
    ({ positions: () => nameOf(name, stated[index]), classes: () => titled(name) })[chosen]?.() ??
    name ??
    "Without this tag";
  const rows = (tag === null ? explanation[chosen] : explanation.tags[tag])
    .map((row, index) => ({ ...row, ...row.risk[place], name: label(row, index) }))
    .sort((one, other) => Math.abs(other.component_var) - Math.abs(one.component_var));
  const figure = risk[place];
  const total = {
    name: "Portfolio",
    component_var: figure.var,
    component_es: figure.es,
    value: rows.reduce((sum, row) => sum + row.value, 0),
  };
  const column = (title, name) => typeof rows[0]?.[name] === "number" && figures(title, name, amount);
  const saved =
    tag === null
      ? chosen === "positions" && explanation.diversification
      : explanation.tag_diversification[tag];
  const notes = [
    "Components add up to the portfolio's figure; a negative one is a hedge.",
    saved && rows.length > 1 && `Diversification saves ${amount(saved[place].var)} of VaR.`,
  ];
  return card(
    `Contributions at ${level(figure.confidence)}`,
    notes.filter(Boolean).join(" "),
    groupings.length > 1 &&
      el("div.group", field("Group by", select("group by", groupings, chosen, onChoice))),
    table(
      [
        [heading, (row) => row.name],
        column("Component VaR", "component_var"),
        figures("Share", (row) => (figure.var ? row.component_var / figure.var : null), percent),
        bars(rows, (row) => row.component_var),
        column("Component ES", "component_es"),
        column("Value", "value"),
        column("Stand-alone VaR", "stand_alone_var"),
        column("Incremental VaR", "incremental_var"),
        chosen === "factors" && ["Class", (row) => row.risk_class && titled(row.risk_class), "text"],
      ],
      rows,
      { most: MOST_ROWS, total },
    ),
  );
}
