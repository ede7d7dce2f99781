// Edits a list of positions or trades: linear ones in rows, and any instrument as JSON.

import { button, form, numberInput, select, submitButton, textInput } from "../core/controls.js";
import { readableJson } from "../core/curl.js";
import { el, fill, showDialog } from "../core/dom.js";
import { counted, fixed, significant, titled } from "../core/format.js";
import { notice } from "../core/notices.js";
import { inputs } from "./state.js";

const SIZES = [
  ["value", "value"],
  ["quantity", "units"],
  ["weight", "weight"],
];
const MOST_ROWS = 50;
const MOST_CHOICES = 300; // beyond this, a name is typed

/** A name that is not among `names` is shown, and marked as wrong. */
export function assetPicker(name, names, chosen, onChange, attributes = {}) {
  const mark = (asset) => (control.ariaInvalid = names.length && !names.includes(asset) ? "true" : null);
  const choose = (asset = "") => {
    onChange(asset);
    mark(asset);
  };
  const offered = names.includes(chosen) ? names : [chosen, ...names];
  const onchange = ({ target }) => choose(target.value.trim());
  const control =
    names.length > MOST_CHOICES
      ? textInput(name, chosen, () => {}, { ...attributes, onchange })
      : select(
          name,
          offered.map((each) => [each]),
          chosen,
          choose,
          attributes,
        );
  mark(chosen);
  return control;
}

/**
 * `noun` is "Position" or "Trade". `tags` lists the values that each required tag may take.
 * `onChange` is given the new list after every edit; `editJson` opens the list as JSON.
 */
export function positionRows({ noun, pointer, positions, assets, tags = {}, onChange, editJson }) {
  const element = el("div.stack", { "data-pointer": pointer });

  function change(list, redraw) {
    onChange((positions = list));
    if (redraw) draw();
  }

  function row(position, place) {
    const label = `${noun} ${place + 1}`;
    const named = (what) => ({ "aria-label": `${label} ${what}` });
    const edit = (changes) => change(positions.with(place, { ...positions[place], ...changes }));
    const remove = () => {
      change(positions.toSpliced(place, 1), true);
      element.querySelector(".actions button").focus();
    };
    const removal = button("×", remove, { class: "remove", "aria-label": `Remove ${label.toLowerCase()}` });
    const given = SIZES.map(([name]) => name).filter(
      (name) => position[name] !== undefined && position[name] !== null,
    );
    if ((position.type ?? "linear") !== "linear" || given.length !== 1) {
      return el(
        "div.position",
        { "data-pointer": `${pointer}/${place}` },
        button(described(position), editJson, { class: "instrument", title: "Edit as JSON" }),
        removal,
      );
    }
    let [size] = given;
    const setSize = (chosen) => {
      edit({ [size]: undefined, [chosen]: positions[place][size] });
      size = chosen;
    };
    const kind = select(`${label} kind`, SIZES, size, setSize, named("is stated as"));
    const setAmount = (amount = "", text) => {
      if (text?.endsWith("%") && size !== "weight") {
        kind.selectedIndex = SIZES.findIndex(([name]) => name === "weight");
        setSize("weight");
      }
      edit({ [size]: amount });
    };
    // An error points at whichever field holds the size.
    const amount = numberInput(`${label} size`, position[size], setAmount, {
      ...named("size"),
      percent: () => size === "weight",
      "data-pointer": `${pointer}/${place}`,
    });
    const tag = ([name, values]) =>
      select(
        `${label} tag ${name}`,
        [[undefined, `Choose: ${name}`], ...values.map((value) => [value, `${name}: ${value}`])],
        position.tags?.[name],
        (value) => edit({ tags: { ...positions[place].tags, [name]: value } }),
        { ...named(name), class: "tag" },
      );
    return el(
      "div.position",
      assetPicker(
        `${label} asset`,
        assets,
        position.asset,
        (asset) => edit({ asset, stated_price: undefined }),
        { ...named("asset"), "data-pointer": `${pointer}/${place}/asset` },
      ),
      amount,
      kind,
      removal,
      Object.entries(tags).map(tag),
    );
  }

  function add() {
    const asset = assets.find((name) => !positions.some((each) => each.asset === name)) ?? assets[0];
    const size = SIZES.find(([name]) => positions.at(-1)?.[name] !== undefined)?.[0] ?? "value";
    change([...positions, { asset, [size]: 0 }], true);
    [...element.querySelectorAll(".position")].at(-1).firstChild.focus();
  }

  function draw() {
    const hidden = positions.length - MOST_ROWS;
    return fill(
      element,
      positions.slice(0, MOST_ROWS).map(row),
      hidden > 0 && el("p.hint", `And ${counted(hidden, "other")}, which the JSON shows.`),
      el(
        "div.actions",
        button(`Add a ${noun.toLowerCase()}`, add, { disabled: hidden >= 0 || !assets.length }),
        button("Edit as JSON", editJson),
      ),
    );
  }

  return draw();
}

export function described(position) {
  const { type = "linear", asset, curve, maturity, expiry, notional, quantity, value, weight } = position;
  const size = notional ?? quantity ?? value ?? weight;
  const end = maturity ?? expiry;
  return (
    [
      position.id ?? (type === "linear" ? null : titled(String(type) || "?")),
      asset ?? (position.id ? null : curve),
      typeof end === "number" ? `${end}y` : end,
      typeof size === "number" && (Number.isInteger(size) ? fixed(size) : significant(size)),
    ]
      .filter((part) => part || part === 0)
      .join(" · ") || "Empty"
  );
}

/** The API numbers an instrument that has no id; its terms say more. */
export function nameOf(reported, position) {
  return position.id || (position.type ?? "linear") === "linear" ? reported : described(position);
}

/** The API spells out every field; the nulls and empty ones would only clutter the JSON. */
export function withoutDefaults(spec) {
  const isEmpty = (value) => value === null || (typeof value === "object" && !Object.keys(value).length);
  return JSON.parse(JSON.stringify(spec, (name, value) => (name && isEmpty(value) ? undefined : value)));
}

/** Edits a value as text. What `onDone` throws is shown, and the dialog stays open. */
export function jsonDialog(title, value, onDone, ...help) {
  const text = el("textarea", { rows: 16, spellcheck: "false", "aria-label": "JSON" }, readableJson(value));
  const fault = el("div");
  showDialog(title, (close) => {
    const apply = () => {
      try {
        onDone(JSON.parse(text.value));
        close();
      } catch (error) {
        fill(fault, notice("bad", error.message));
      }
    };
    return form(apply, text, fault, help, el("div.actions", submitButton("Apply"), button("Cancel", close)));
  });
}

/** Edits `{positions, ...}`, or a bare list, as text. `onDone` is given an object with `positions`. */
export function editAsJson(title, value, onDone) {
  const help = el("div.hint");
  const explain = (instrument) => fill(help, instrument && fieldsOf(instrument));
  const types = [
    [null, "Show the fields of an instrument…"],
    ...inputs.catalog.instruments.map((each) => [each, titled(each.name)]),
  ];
  const picker = select("instrument", types, null, explain, { "aria-label": "Instrument" });
  jsonDialog(title, value, (edited) => onDone(asPortfolio(edited)), picker, help);
}

function fieldsOf({ name, summary, options }) {
  const item = ({ name, required, description, json_schema: schema }) =>
    el(
      "li",
      el("code", name),
      required && " (required)",
      description && `: ${description}`,
      schema.enum && ` One of ${schema.enum.join(", ")}.`,
    );
  const requiredFirst = options.toSorted((one, other) => other.required - one.required);
  return [el("p", summary), el("ul", el("li", el("code", `"type": "${name}"`)), requiredFirst.map(item))];
}

function asPortfolio(value) {
  const portfolio = Array.isArray(value) ? { positions: value } : value;
  const isObject = (each) => each !== null && typeof each === "object" && !Array.isArray(each);
  if (!Array.isArray(portfolio?.positions) || !portfolio.positions.every(isObject)) {
    throw new Error(
      'Give a list of positions, such as [{"asset": "USD", "value": 1000}], or an object with that list as "positions".',
    );
  }
  return portfolio;
}
