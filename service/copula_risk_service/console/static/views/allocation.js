// The best weights for the present positions: the least ES, or the highest expected utility.

import { button, checkbox, field, form, numberInput, select, submitButton } from "../core/controls.js";
import { card, el, fill, tile } from "../core/dom.js";
import { counted, level, modelName, percent } from "../core/format.js";
import { warningList } from "../core/notices.js";
import { Panel } from "../core/panel.js";
import { kept } from "../core/storage.js";
import { bars, figures, table } from "../core/table.js";
import { nameOf } from "../inputs/position_rows.js";
import { inputs, offer, withInputs } from "../inputs/state.js";
import { caption, view } from "./frame.js";

const OBJECTIVES = [
  ["min_es", "Least ES"],
  ["max_utility", "Highest utility"],
];
const SIZED_TYPES = ["linear", "cash", "savings_account"];

export function allocationView() {
  const settings = kept("allocation", { objective: "min_es", risk_aversion: 3, short_sales: false });
  const fields = el("div.group.inline");
  const set = (changes) => {
    Object.assign(settings, changes);
    panel.refresh();
  };
  const input = (label, name, attributes) =>
    field(
      label,
      numberInput(name, settings[name], (value) => set({ [name]: value }), attributes),
      { pointer: `/${name}` },
    );

  function draw() {
    const setObjective = (objective) => {
      set({ objective });
      draw();
    };
    fill(
      fields,
      field("Objective", select("objective", OBJECTIVES, settings.objective, setObjective)),
      settings.objective === "min_es"
        ? input("Least expected return", "min_expected_return", { percent: true, placeholder: "None" })
        : input("Risk aversion", "risk_aversion"),
      input("Least weight", "min_weight", { percent: true, placeholder: "None" }),
      input("Greatest weight", "max_weight", { percent: true, placeholder: "None" }),
      el(
        "div.field",
        checkbox("short sales", "Allow short sales", settings.short_sales, (short_sales) =>
          set({ short_sales }),
        ),
      ),
    );
  }

  const panel = new Panel({
    name: "allocation",
    question: () =>
      withInputs(({ confidence, portfolio, ...rest }) => {
        const unused = settings.objective === "min_es" ? "risk_aversion" : "min_expected_return";
        const choices = { ...portfolio, positions: distinct(portfolio.positions) };
        const body = {
          ...rest,
          portfolio: choices,
          confidence: confidence.includes(0.99) ? 0.99 : confidence[0],
          ...settings,
          [unused]: undefined,
        };
        return { path: "allocations", body };
      }),
    render: (report, { body }) => results(report, body.portfolio),
    invitation: "Find the weights that would be best for the present positions, whatever their sizes now.",
  });
  draw();
  const controls = form(() => panel.run(), el("div.toolbar", fields, submitButton("Find the weights")));
  return view("Allocation", [panel], controls, panel.element);
}

/** Two lots of one asset are one choice. */
function distinct(positions) {
  const key = (each, place) => ((each.type ?? "linear") === "linear" ? each.asset : place);
  return [...new Map(positions.map((each, place) => [key(each, place), each])).values()];
}

/** The API calls an instrument without an id by its type and place, as in "swap 0". */
function nameIn({ positions }, name) {
  const position = positions.find(({ type }, place) => `${type} ${place}` === name);
  return position ? nameOf(name, position) : name;
}

function results(report, portfolio) {
  const [figure] = report.fresh_risk ?? report.risk;
  const rows = Object.entries(report.weights).map(([name, weight]) => ({
    name: nameIn(portfolio, name),
    weight,
  }));
  const basis = report.fresh_risk
    ? "Of wealth, on fresh scenarios"
    : "Of wealth, on the days that chose the weights";
  // An object puts names such as 7203 first, so its order is not always the positions'.
  const weightOf = ({ id, asset }) => report.weights[id ?? asset];
  const canAdopt = portfolio.positions.every(
    (each) => SIZED_TYPES.includes(each.type ?? "linear") && weightOf(each) !== undefined,
  );
  const adopt = () => {
    const positions = portfolio.positions.map(({ quantity, value, stated_price, ...rest }) => ({
      ...rest,
      weight: Number(weightOf(rest).toFixed(6)),
    }));
    offer({ portfolio: { ...inputs.portfolio, positions } });
    location.hash = "#risk";
  };
  return [
    caption([
      report.as_of && `As of ${report.as_of}`,
      `Over ${counted(report.horizon_days, "day")}`,
      modelName(report.model),
    ]),
    warningList(report.warnings),
    el(
      "div.tiles",
      tile(`VaR ${level(figure.confidence)}`, percent(figure.var, 2), basis),
      tile(`ES ${level(figure.confidence)}`, percent(figure.es, 2), basis),
      tile("Expected return", percent(report.expected_return, 3), "Over the horizon"),
      report.certainty_equivalent !== null &&
        tile(
          "Certainty equivalent",
          percent(report.certainty_equivalent, 3),
          "The sure return of equal utility",
        ),
    ),
    card(
      "Weights",
      null,
      table(
        [
          ["Position", (row) => row.name],
          figures("Weight", "weight", percent),
          bars(rows, (row) => row.weight),
        ],
        rows.toSorted((one, other) => other.weight - one.weight),
        { most: 50 },
      ),
      canAdopt && el("div.actions", button("Use these weights", adopt)),
    ),
  ];
}
