// Edits a list of stress tests. Each is kept as the API takes it, and is named by what it does.

import { button, field, numberInput, select, textInput } from "../core/controls.js";
import { card, el, fill } from "../core/dom.js";
import { counted, level } from "../core/format.js";
import { kept } from "../core/storage.js";
import { assetPicker } from "../inputs/position_rows.js";
import { heldSeries, inputs, onChange } from "../inputs/state.js";

const KINDS = [
  ["shocks", "Shock: the rest stay"],
  ["conditional_shocks", "Shock: the rest follow"],
  ["replay", "Replay a period"],
  ["stressed_window", "VaR fitted to a period"],
  ["scale", "Scale the model"],
];
const UNITS = { simple_return: "Move", change: "Change in price", basis_points: "Basis points" };

export function stressEditor(onEdit) {
  const state = kept("stress tests", { tests: null, history: null }); // null until the user edits them
  const rows = el("div.stack", { "data-pointer": "/tests" });
  const current = () => (state.history === inputs.history.id && state.tests) || startingTests();

  function set(tests, redraw) {
    Object.assign(state, { tests, history: inputs.history.id });
    if (redraw) draw();
    onEdit();
  }

  function row(test, place) {
    const [[kind, terms]] = Object.entries(test);
    const label = `Test ${place + 1}`;
    const edit = (change, redraw) =>
      set(current().with(place, { [kind]: change(current()[place][kind]) }), redraw);
    const controls = Array.isArray(terms) ? shockFields : kind === "scale" ? scaleFields : periodFields;
    return el(
      "div.group.entry",
      { role: "group", "aria-label": label, "data-pointer": `/tests/${place}` },
      field(
        label,
        select(label, KINDS, kind, (other) => set(current().with(place, startingTest(other)), true)),
      ),
      controls(terms, edit, label),
      button("×", () => set(current().toSpliced(place, 1), true), {
        class: "remove",
        "aria-label": `Remove ${label.toLowerCase()}`,
      }),
    );
  }

  function draw() {
    const add = () => set([...current(), startingTest("shocks")], true);
    fill(rows, inputs.history && [current().map(row), el("div.actions", button("Add a test", add))]);
  }

  onChange(
    ({ history, portfolio }) => (history !== undefined || portfolio) && rows.checkVisibility() && draw(),
  );
  return {
    element: card("Tests", "Each is applied by itself. Write a move as -20% or -0.2.", rows),
    tests: () => current().map((test) => ({ name: described(test).slice(0, 200), ...test })),
    draw,
  };
}

function startingTests() {
  return [startingTest("shocks"), { replay: { worst_days: 1 } }, startingTest("replay")];
}

function startingTest(kind) {
  const { curves } = inputs.history.history;
  const curve = inputs.portfolio.positions.find((each) => Object.hasOwn(curves, each.curve))?.curve;
  const shocks = [shockOf(curve ?? heldSeries()[0] ?? inputs.history.series[0])];
  const terms = {
    replay: { worst_days: 10 },
    stressed_window: { worst_days: 250 },
    scale: { volatility: 2 },
  };
  return { [kind]: terms[kind] ?? shocks };
}

function shockOf(name) {
  const { curves, kind, kinds } = inputs.history.history;
  if (Object.hasOwn(curves, name)) return { curve: name, basis_points: 100 };
  const sizes = { rates: { basis_points: 100 }, absolute_prices: { change: -1 } };
  return {
    series: name,
    ...(sizes[Object.hasOwn(kinds, name) ? kinds[name] : kind] ?? { simple_return: -0.1 }),
  };
}

function unitOf(shock) {
  return Object.keys(UNITS).find((unit) => unit in shock);
}

function shockFields(shocks, edit, label) {
  const targets = [...Object.keys(inputs.history.history.curves), ...inputs.history.series];
  const retarget = (place) => (name) =>
    edit((all) => {
      const [fresh, unit] = [shockOf(name), unitOf(all[place])];
      return all.with(place, unit in fresh ? { ...fresh, [unit]: all[place][unit] } : fresh);
    }, true);
  const one = (shock, place) => {
    const unit = unitOf(shock);
    const resize = (size = "") => edit((all) => all.with(place, { ...all[place], [unit]: size }));
    return [
      field(
        "Series",
        assetPicker(`${label} series ${place}`, targets, shock.series ?? shock.curve, retarget(place)),
      ),
      field(
        UNITS[unit],
        numberInput(`${label} size ${place}`, shock[unit], resize, { percent: unit === "simple_return" }),
      ),
    ];
  };
  const free = () =>
    [...heldSeries(), ...targets].find(
      (name) => !shocks.some((each) => (each.series ?? each.curve) === name),
    );
  return [
    shocks.map(one),
    shocks.length < targets.length &&
      button("Add a series", () => edit((all) => [...all, shockOf(free())], true), { name: `${label} add` }),
    shocks.length > 1 &&
      button("Drop the last", () => edit((all) => all.slice(0, -1), true), { name: `${label} drop` }),
  ];
}

function periodFields(period, edit, label) {
  const { first_date, last_date } = inputs.history;
  const isDated = "start" in period;
  const choices = [[false, "The worst"], ...(first_date ? [[true, "Between two days"]] : [])];
  const choose = (dated) =>
    edit(() => (dated ? { start: first_date, end: last_date } : { worst_days: 10 }), true);
  const setter =
    (name) =>
    (value = "") =>
      edit((terms) => ({ ...terms, [name]: value }));
  const day = (title, name) =>
    field(title, textInput(`${label} ${name}`, period[name], setter(name), { type: "date" }));
  return [
    field("Period", select(`${label} period`, choices, isDated, choose)),
    isDated
      ? [day("From", "start"), day("To", "end")]
      : field("Days", numberInput(`${label} days`, period.worst_days, setter("worst_days"))),
  ];
}

function scaleFields(scale, edit, label) {
  const input = (title, name, attributes) =>
    field(
      title,
      numberInput(
        `${label} ${name}`,
        scale[name],
        (value) => edit((terms) => ({ ...terms, [name]: value })),
        attributes,
      ),
    );
  return [
    input("Volatility times", "volatility", { placeholder: "1" }),
    input("Correlations toward 1 by", "correlation_toward_one", { placeholder: "0%", percent: true }),
  ];
}

function described({ shocks, conditional_shocks, replay, stressed_window, scale }) {
  const move = (shock) => {
    const size = shock[unitOf(shock)];
    const written = { simple_return: level(size), basis_points: `${size} bp`, change: size }[unitOf(shock)];
    return `${shock.series ?? shock.curve} ${size > 0 ? "+" : ""}${written}`;
  };
  const days = ({ start, end, worst_days }) =>
    start
      ? `${start} to ${end}`
      : worst_days === 1
        ? "the worst day"
        : `the worst ${counted(Number(worst_days), "day")}`;
  if (shocks) return shocks.map(move).join(", ");
  if (conditional_shocks) return `${conditional_shocks.map(move).join(", ")}, and the rest follow`;
  if (replay) return `Replay of ${days(replay)}`;
  if (stressed_window) return `Fitted to ${days(stressed_window)}`;
  const closer = scale.correlation_toward_one
    ? `, correlations ${level(scale.correlation_toward_one)} toward 1`
    : "";
  return `Volatility × ${scale.volatility ?? 1}${closer}`;
}
