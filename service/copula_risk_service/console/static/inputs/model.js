// The model picker. Its choices and their options all come from the catalog.

import { button, checkbox, field, numberInput, select, textInput } from "../core/controls.js";
import { el, fill } from "../core/dom.js";
import { titled } from "../core/format.js";
import { inputs, onChange, update } from "./state.js";

const MARGIN_PARTS = [
  ["volatility", "volatilities"],
  ["distribution", "innovations"],
  ["mean", "means"],
];

// What any method may be told about the history, in the form of the catalog's options.
const HISTORY_OPTIONS = [
  {
    name: "gaps",
    default: null,
    json_schema: { enum: ["fill", "drop"] },
    description: "Fill each series' missing days, or drop the days that any series lacks.",
  },
  {
    name: "proxies",
    default: null,
    json_schema: {},
    description: 'The series to fill another from: {"NEWCO": "SECTOR"}',
  },
  {
    name: "ignore",
    default: null,
    json_schema: {},
    description: 'Changes to treat as missing: [{"series": "A", "date": "2024-06-26"}]',
  },
];

/** The part of the present model that says which days are used. */
export function windowSpec() {
  const { window, gaps, proxies, ignore } = inputs.model;
  return { window, gaps, proxies, ignore };
}

/** A method of the catalog with its defaults, on the present window. */
export function defaultModelOf({ name, options }) {
  const defaults = options.map((option) => [option.name, option.default]);
  return { method: name, ...Object.fromEntries(defaults), ...windowSpec() };
}

export function modelSection() {
  const { catalog } = inputs;
  const [fields, more] = [el("div.fields"), el("div.fields")];
  const details = el("details", el("summary", "More options"), more);
  const named = (group, name) => catalog[group].find((choice) => choice.name === name);

  /** Sets fields of the model, or of its `part`. */
  function set(part, changes) {
    const { model } = inputs;
    update({ model: part ? { ...model, [part]: { ...model[part], ...changes } } : { ...model, ...changes } });
  }

  function replace(model) {
    update({ model });
    draw();
  }

  function choose(label, pointer, choices, chosen, onChoice, extras) {
    const offered = choices.map(({ name, summary }) => [name, titled(name), summary]);
    if (chosen === undefined) offered.unshift([undefined, "Default"]);
    const title = choices.find(({ name }) => name === chosen)?.summary;
    return field(label, select(pointer, offered, chosen, onChoice, { title }), { pointer, ...extras });
  }

  function optionField(part, { name, description, json_schema: schema, default: usual }) {
    const pointer = ["/model", part, name].filter(Boolean).join("/");
    const value = (part ? inputs.model[part] : inputs.model)[name] ?? undefined;
    const onEdit = (chosen) => set(part, { [name]: chosen });
    if (schema.type === "boolean")
      return el(
        "div.field",
        { "data-pointer": pointer },
        checkbox(pointer, titled(name), value ?? usual, onEdit, description),
      );
    const attributes = {
      title: description,
      placeholder: usual === null ? ({ window: "All days" }[name] ?? "Automatic") : JSON.stringify(usual),
    };
    if (schema.enum)
      return field(
        titled(name),
        select(
          pointer,
          [
            ...(usual === null ? [[null, "Automatic"]] : []),
            ...schema.enum.map((each) => [each, titled(each)]),
          ],
          value ?? usual,
          onEdit,
          attributes,
        ),
        { pointer },
      );
    if (["integer", "number"].includes(schema.type))
      return field(titled(name), numberInput(pointer, value, onEdit, attributes), { pointer });
    const json = textInput(
      pointer,
      JSON.stringify(value),
      (text) => onEdit(text && jsonOrText(text)),
      attributes,
    );
    return field(`${titled(name)}, as JSON`, json, { pointer, wide: true });
  }

  function marginOptions(margins) {
    const options = MARGIN_PARTS.flatMap(([part, group]) => named(group, margins[part])?.options ?? []);
    return [...new Map(options.map((option) => [option.name, option])).values()];
  }

  function setMargins(changes) {
    const margins = { ...inputs.model.margins, ...changes };
    const read = [...MARGIN_PARTS.map(([part]) => part), ...marginOptions(margins).map(({ name }) => name)];
    replace({ ...inputs.model, margins: Object.fromEntries(read.map((name) => [name, margins[name]])) });
  }

  /** What the default copula sets beyond its family's own options, each to be switched off or on. */
  function refinements({ options }) {
    const offered = ["family", "dynamics", ...options.map(({ name }) => name)];
    return Object.entries(catalog.default_model.copula)
      .filter(([name, usual]) => usual && !offered.includes(name))
      .map(([name, usual]) =>
        el(
          "div.field",
          { "data-pointer": `/model/copula/${name}` },
          checkbox(name, titled(name), Boolean(inputs.model.copula[name]), (on) =>
            set("copula", { [name]: on ? usual : undefined }),
          ),
        ),
      );
  }

  function setFamily(family) {
    const { copula, estimation } = inputs.model;
    const { dynamics, estimations } = named("copulas", family);
    const kept = (value, allowed) => (allowed.includes(value) ? value : allowed[0]);
    replace({
      ...inputs.model,
      copula: { family, dynamics: kept(copula.dynamics, dynamics) },
      estimation: kept(estimation, estimations),
    });
  }

  function setMethod(method) {
    replace(defaultModelOf(named("methods", method)));
  }

  function draw() {
    const { method, margins, copula, estimation } = inputs.model;
    const family = copula && named("copulas", copula.family);
    const ofFamily = (group) => catalog[group].filter(({ name }) => family[group].includes(name));
    const { summary, options } = named("methods", method);
    const own = (name) => options.find((option) => option.name === name);
    fill(
      more,
      margins && [
        marginField(MARGIN_PARTS[2]),
        marginOptions(margins).map((option) => optionField("margins", option)),
      ],
      family && [
        choose("Estimation", "/model/estimation", ofFamily("estimations"), estimation, (chosen) =>
          replace({ ...inputs.model, estimation: chosen }),
        ),
        family.options.map((option) => optionField("copula", option)),
        refinements(family),
      ],
      options
        .filter(({ name }) => !["margins", "copula", "estimation", "window"].includes(name))
        .map((option) => optionField(null, option)),
      HISTORY_OPTIONS.filter(({ name }) => !own(name)).map((option) => optionField(null, option)),
    );
    fill(
      fields,
      choose("Method", "/model/method", catalog.methods, method, setMethod),
      optionField(null, own("window")),
      !family && el("p.hint.wide", summary),
      family && [
        choose("Copula", "/model/copula/family", catalog.copulas, copula.family, setFamily),
        choose("Dynamics", "/model/copula/dynamics", ofFamily("dynamics"), copula.dynamics, (dynamics) =>
          set("copula", { dynamics }),
        ),
        el("p.hint.wide", family.summary),
      ],
      margins && MARGIN_PARTS.slice(0, 2).map(marginField),
    );
  }

  function marginField([part, group]) {
    return choose(
      titled(part),
      `/model/margins/${part}`,
      catalog[group],
      inputs.model.margins[part],
      (name) => setMargins({ [part]: name }),
    );
  }

  onChange(({ offered, history }) => {
    if (offered?.model) replace(offered.model);
    // What was said of another history's series does not apply to this one.
    const { ignore, proxies } = inputs.model;
    const names = [
      ...(Array.isArray(ignore) ? ignore.map((each) => each?.series) : []),
      ...Object.keys(proxies ?? {}),
    ];
    if (history && names.some((name) => !history.series.includes(name)))
      replace({ ...inputs.model, ignore: undefined, proxies: undefined });
  });
  // A model that was kept over a reload may be one that this service no longer has.
  const { method, copula } = inputs.model ?? {};
  replace(
    named("methods", method) && (!copula || named("copulas", copula.family))
      ? inputs.model
      : catalog.default_model,
  );
  const heading = el(
    "div.heading",
    el("h2", "Model"),
    button("Use the default", () => replace(catalog.default_model), { class: "link" }),
  );
  return el(
    "section",
    { "aria-label": "Model", "data-pointer": "/model" },
    heading,
    el("div.stack", fields, details),
  );
}

/** Text that is not JSON is sent as it is, for the API to refuse beside the field. */
function jsonOrText(text) {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}
