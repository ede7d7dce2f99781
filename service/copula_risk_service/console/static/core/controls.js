// Form controls. Each has a `name`, by which it keeps the focus when its section is drawn again.

import { el } from "./dom.js";

/** `pointer` is the JSON Pointer of what it sets, so that an error about that appears here. */
export function field(label, control, { pointer, hint, wide } = {}) {
  return el(
    wide ? "div.field.wide" : "div.field",
    { "data-pointer": pointer },
    el("label", el("span", label), control),
    hint && el("p.hint", hint),
  );
}

export function button(text, onclick, attributes = {}) {
  return el("button", { type: "button", name: text, onclick, ...attributes }, text);
}

export function submitButton(text) {
  return el("button.primary", { type: "submit", name: text }, text);
}

export function form(onSubmit, ...content) {
  const onsubmit = (event) => {
    event.preventDefault();
    onSubmit();
  };
  return el("form", { onsubmit }, content);
}

/** A choice is `[value, label, tooltip]`; its value may be of any type. */
export function select(name, choices, chosen, onChange, attributes = {}) {
  return el(
    "select",
    { name, onchange: (event) => onChange(choices[event.target.selectedIndex][0]), ...attributes },
    choices.map(([value, label, title]) =>
      el("option", { selected: value === chosen, title }, label ?? value),
    ),
  );
}

export function textInput(name, value, onChange, attributes = {}) {
  const oninput = (event) => onChange(event.target.value.trim() || undefined);
  return el("input", { name, value, oninput, autocomplete: "off", spellcheck: "false", ...attributes });
}

/**
 * With `percent`, "40%" is read as 0.4, and 0.4 is written as "40%". It may be a function, for a field whose
 * unit changes. `onChange` is also given the text.
 */
export function numberInput(name, value, onChange, { percent = false, ...attributes } = {}) {
  const isShare = typeof percent === "function" ? percent : () => percent;
  const digits = (each) => each.toLocaleString("en-US", { maximumSignificantDigits: 17 });
  const written = (each) =>
    typeof each !== "number" ? each : isShare() ? `${digits(shifted(each, 2))}%` : digits(each);
  const read = (text) => readNumber(text, Boolean(percent));
  // Written out afresh, so that the user sees how it was read.
  const onblur = ({ target }) => (target.value = written(read(target.value.trim())));
  return textInput(name, written(value), (text) => onChange(text && read(text), text), {
    class: "number",
    onblur,
    ...attributes,
  });
}

const NUMBER = /^[-+]?([1-9]\d{0,2}(,\d{3})+(\.\d*)?|\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** What is not plainly a number, such as "1,5", stays text: the API then refuses it, where we might misread it. */
function readNumber(text, takesPercent) {
  const isPercent = takesPercent && text.endsWith("%");
  const plain = (isPercent ? text.slice(0, -1).trim() : text).replace("−", "-");
  const number = NUMBER.test(plain) ? Number(plain.replaceAll(",", "")) : NaN;
  return Number.isFinite(number) ? shifted(number, isPercent ? -2 : 0) : text;
}

/** The same digits with the point moved, which 0.07 * 100 does not give. */
function shifted(number, places) {
  const [mantissa, exponent] = number.toExponential().split("e");
  return Number(`${mantissa}e${Number(exponent) + places}`);
}

export function checkbox(name, label, checked, onChange, title) {
  const onchange = (event) => onChange(event.target.checked);
  return el(
    "label.check",
    { title },
    el("input", { type: "checkbox", name, checked, onchange }),
    el("span", label),
  );
}

/** One of a few, all in sight. Nothing is shown if there is no choice to make. */
export function segments(name, choices, chosen, onChange) {
  if (choices.length < 2) return null;
  const segment = ([value, label]) =>
    button(label, () => onChange(value), {
      name: `${name} ${label}`,
      "aria-pressed": String(value === chosen),
    });
  return el("div.segments", { role: "group", "aria-label": name }, choices.map(segment));
}

export function fileButton(label, onFiles, { multiple = false } = {}) {
  const onchange = ({ target }) => {
    const files = [...target.files];
    target.value = ""; // or the same file, saved again, could not be chosen twice
    if (files.length) onFiles(files);
  };
  return el("label.button", label, el("input.unseen", { type: "file", name: label, multiple, onchange }));
}

/** Files dropped on `target` go to `onFiles`, unless something inside it has taken them. */
export function acceptDrops(target, onFiles) {
  const handle = (type, dragging, then) =>
    target.addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      const mine = !event.defaultPrevented;
      event.preventDefault();
      target.classList.toggle("dragging", mine && dragging);
      if (mine) then?.([...event.dataTransfer.files]);
    });
  handle("dragover", true);
  handle("dragleave", false);
  handle("drop", false, (files) => files.length && onFiles(files));
}
