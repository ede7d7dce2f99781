// The model picker. Its choices and their options all come from the catalog.

import { button, checkbox, field, numberInput, select, textInput } from "../core/controls.js";
import { el, fill } from "../core/dom.js";
import { titled } from "../core/format.js";
import { inputs, update } from "./state.js";

const MARGIN_PARTS = [
  ["volatility", "volatilities"],
  ["distribution", "innovations"],
  ["mean", "means"],
];

/** A method of the catalog with its defaults, on the present window. */
export function defaultModelOf({ name, options }) {
  const defaults = options.map((option) => [option.name, option.default]);
  return { method: name, ...Object.fromEntries(defaults), window: inputs.model.window };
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
    const onChange = (chosen) => set(part, { [name]: chosen });
    if (schema.type === "boolean")
      return el(
        "div.field",
        { "data-pointer": pointer },
        checkbox(pointer, titled(name), value ?? usual, onChange, description),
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
          schema.enum.map((each) => [each, titled(each)]),
          value ?? usual,
          onChange,
          attributes,
        ),
        { pointer },
      );
    if (["integer", "number"].includes(schema.type))
      return field(titled(name), numberInput(pointer, value, onChange, attributes), { pointer });
    const json = textInput(
      pointer,
      JSON.stringify(value),
      (text) => onChange(text && jsonOrText(text)),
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
      ],
      options
        .filter(({ name }) => !["margins", "copula", "estimation", "window"].includes(name))
        .map((option) => optionField(null, option)),
    );
    details.hidden = !more.hasChildNodes();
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

  replace(catalog.default_model);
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
