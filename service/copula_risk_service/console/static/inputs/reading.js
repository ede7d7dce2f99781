// How a file was read, and the options that settle what a file cannot say for itself.

import { button, field, form, select, submitButton, textInput } from "../core/controls.js";
import { el, facts } from "../core/dom.js";
import { titled } from "../core/format.js";
import { notice, problemNotice, wording } from "../core/notices.js";

const CHOICES = {
  date_order: { dmy: "Day first", mdy: "Month first", ymd: "Year first" },
  decimal: { point: "Decimal point", comma: "Decimal comma" },
  separator: { comma: "Comma", semicolon: "Semicolon", tab: "Tab", pipe: "Pipe", space: "Space" },
  unit: { percent: "Percent", decimal: "Decimals" },
  size: { quantity: "Units", value: "Money", weight: "Weights" },
  compounding: {
    annual: "Annual",
    semiannual: "Semiannual",
    quarterly: "Quarterly",
    continuous: "Continuous",
  },
};
const QUESTIONS = {
  date_order: "Which comes first in the dates?",
  decimal: "Which mark sets off the decimals?",
  separator: "What separates the cells?",
  size: "What are the sizes?",
  unit: "Are these percent or decimals?",
};
const LISTS = { skip: "Swaps; XYZ", rename: "BRK.B->BRK-B" }; // with an example of each
const LAYOUTS = {
  wide: "A column per series",
  ohlc: "Open, high, low, close",
  multi_header: "Several header rows",
  long: "Long format",
};

export const TABLE_OPTIONS = [
  "date_order",
  "decimal",
  "separator",
  "encoding",
  "sheet",
  "header_row",
  "last_row",
  "missing",
];

export function question(title, detail, answers) {
  return notice("caution", el("strong", title), el("p", detail), el("div.actions", answers));
}

/** A refusal, with the option that settles it if there is one. `reread` takes the options to change. */
export function refusal(problem, reread, options = {}) {
  const [error = {}] = problem.errors ?? [];
  const { pointer = "", detail, code } = error;
  const option = pointer.match(/^\/options\/(\w+)/)?.[1];
  if (!option) return problemNotice(problem, () => reread({}));
  if (option in CHOICES) {
    // For dates, the message names the orders that are possible.
    const possible = ([value]) => code !== "ambiguous_date_order" || detail.includes(`'${value}'`);
    const answers = Object.entries(CHOICES[option]).filter(possible);
    return question(
      QUESTIONS[option] ?? titled(option),
      wording(error),
      answers.map(([value, label]) => button(label, () => reread({ [option]: value }))),
    );
  }
  return question("The file needs a hint", detail, optionsForm([option], options, reread));
}

export function optionsForm(names, options, reread) {
  const changes = {};
  const control = (name) => {
    const isList = name in LISTS;
    const set = (value) =>
      (changes[name] = isList
        ? value
            ?.split(";")
            .map((each) => each.trim())
            .filter(Boolean)
        : value);
    return name in CHOICES
      ? select(name, [[undefined, "Automatic"], ...Object.entries(CHOICES[name])], options[name], set)
      : textInput(name, isList ? options[name]?.join("; ") : options[name], set, {
          placeholder: LISTS[name] ?? "Automatic",
        });
  };
  return form(
    () => reread(changes),
    el(
      "div.fields",
      names.map((name) => field(titled(name), control(name))),
    ),
    submitButton("Read again"),
  );
}

export function account(file) {
  const format = [
    file.format === "text" ? file.encoding : titled(file.format),
    file.separator && `${file.separator}-separated`,
    file.sheet,
  ];
  const columns = Object.entries(file.columns ?? {}).map(([header, filled]) => `${header} → ${filled}`);
  return facts([
    ["File", file.file],
    ["Format", format.filter(Boolean).join(", ")],
    ["Layout", LAYOUTS[file.layout] ?? file.layout],
    ["Lines", file.first_row && `${file.first_row} to ${file.last_row}`],
    ["Dates", file.date_format && (CHOICES.date_order[file.date_format] ?? titled(file.date_format))],
    ["Numbers", CHOICES.decimal[file.decimal]],
    ["Column", file.field],
    ["Columns", columns.join(", ")],
  ]);
}

/** A `details` that stays as the user left it when it is drawn again. */
export function disclosure(title, open = false) {
  const content = el("div.stack");
  return { element: el("details", { open }, el("summary", title), content), content };
}
