// Warnings and errors, in the view that met them and beside the input that caused them.

import { apiKey } from "./api.js";
import { button } from "./controls.js";
import { el } from "./dom.js";
import { counted, listed, titled } from "./format.js";
import { askForKey } from "./key.js";

// A warning has no pointer, so its code tells which input to change. Any other stays with the figures.
const CAUSES = [
  [
    /^(doubtful_(kind|unit)|(price|rate)_jump|rows_dropped|long_gap|not_daily|stale_price|as_of_earlier)$/,
    "/history_id",
  ],
  [
    /^(position_.*|doubtful_(strike|rate|volatility)|beyond_last_pillar|value_unused)$/,
    "/portfolio/positions",
  ],
  [/^(.*_fallback|.*_at_bound|bekk_.*|short_history|pairs_treated_alike)$/, "/model"],
];

// The API's advice names fields of its own; this is the same advice for the page.
const KIND_ADVICE = "Say what the values are, under Data.";
const REWORDINGS = {
  non_positive_price: [
    /To model it.*/,
    `${KIND_ADVICE} They may be returns, or prices that can be negative.`,
  ],
  implausible_kind: [/Set 'kind'.*/, KIND_ADVICE],
  implausible_unit: [/(: set 'unit'.*|\.)$/, `. ${KIND_ADVICE}`],
  doubtful_unit: [/(: set 'unit'.*|\.)$/, `. ${KIND_ADVICE}`],
  price_jump: [/list it in 'model.ignore'/g, "ignore it under Histories"],
  doubtful_kind: [/ Set 'kind'.*/, ""],
  ambiguous_date_order: [
    /Set 'date_order' to (.*)/,
    (_, choices) => `It may be ${choices.replace(/'\w+' for /g, "")}`,
  ],
};
// The API counts positions from 0, and the page from 1.
const NUMBERED = /\b(Position|Trade) (\d+)(?= \()/g;
const NARROW = matchMedia("(max-width: 860px)");
const FOLDS = {
  warning: { tone: "caution", noun: "warning", open: !NARROW.matches },
  info: { tone: "neutral", noun: "note", open: false },
};

/** The words of a warning or an error. */
export function wording({ code, message, detail = message }) {
  const text = code in REWORDINGS ? detail.replace(...REWORDINGS[code]) : detail;
  return text.replace(NUMBERED, (_, noun, place) => `${noun} ${Number(place) + 1}`);
}

export function notice(tone, ...content) {
  return el(`div.notice.${tone}`, { role: tone === "bad" ? "alert" : null }, content);
}

/** A fold for each severity. Each stays as the user last left one like it. */
export function warningList(warnings) {
  const bySeverity = Object.groupBy(warnings, ({ severity }) => (severity === "info" ? "info" : "warning"));
  return Object.entries(FOLDS).map(([severity, fold]) => {
    if (!bySeverity[severity]) return null;
    const items = [...new Set(bySeverity[severity].map(wording))];
    const codes = [...new Set(bySeverity[severity].map(({ code }) => code.replaceAll("_", " ")))];
    const onclick = ({ currentTarget }) => (fold.open = !currentTarget.parentNode.open);
    return el(
      `details.notice.${fold.tone}`,
      { open: fold.open },
      el("summary", { onclick }, el("strong", counted(items.length, fold.noun)), `: ${listed(codes, 4)}`),
      el(
        "ul",
        items.map((words) => el("li", words)),
      ),
    );
  });
}

export function problemNotice(problem, retry) {
  if (problem.status === 401 || problem.status === 403) {
    const unknown = apiKey.get()
      ? "The service does not know this API key."
      : "This service needs an API key.";
    return notice(
      "bad",
      el("p", problem.status === 401 ? unknown : problem.message),
      button("Enter a key", () => askForKey()),
    );
  }
  const lines = (problem.errors ?? [{ detail: problem.message }]).map((error) => {
    const place = /^(Position|Trade) \d+ \(/.test(error.detail) ? null : placeName(error.pointer ?? "");
    return el("li", place && el("strong", `${place}: `), wording(error));
  });
  const ours =
    problem.status === 500 && el("p", `The service's log has the cause under request ${problem.requestId}.`);
  return notice("bad", el("ul", lines), ours, retry && problem.status !== 422 && button("Try again", retry));
}

/** "/portfolio/positions/1/value" is "Position 2, value", and "/model/window" is "Model, window". */
function placeName(pointer) {
  const compared = pointer.match(/^\/models\/([^/]+)/)?.[1];
  if (compared) return compared.replaceAll("~1", "/").replaceAll("~0", "~");
  const path = pointer
    .replace(/^.*\/(position|trade|limit|test)s\/(\d+)/, (_, noun, place) => `/${noun} ${Number(place) + 1}`)
    .replace(/^\/history_id.*/, "/data")
    .replace(/^\/(options|path)\//, "/");
  const [head, ...rest] = path.split("/").filter(Boolean);
  return head && [titled(head), ...rest].join(", ").replaceAll("_", " ");
}

/** Puts each error or warning beside the nearest input that has a `data-pointer`. Returns what takes them away. */
export function placeBesideCauses({ errors = [], warnings = [] }) {
  const inputs = [...document.querySelectorAll("[data-pointer]")].filter((each) => each.checkVisibility());
  const place = (pointer, text, tone) => {
    const [cause] = inputs
      .filter((each) => `${pointer}/`.startsWith(`${each.dataset.pointer}/`))
      .sort((one, other) => other.dataset.pointer.length - one.dataset.pointer.length);
    // A row's controls have pointers of their own, and its notes stand beneath it.
    const isControl = cause?.matches("input, select");
    const control = isControl ? cause : cause?.querySelector(":scope > label > :is(input, select)");
    const marks = tone === "bad" && control && !control.ariaInvalid;
    if (marks) control.ariaInvalid = "true";
    const note = (isControl ? cause.closest(".position") : cause)?.appendChild(el(`p.beside.${tone}`, text));
    return () => {
      note?.remove();
      if (marks) control.ariaInvalid = null;
    };
  };
  const removals = [
    // A comparison holds the one portfolio under a name.
    ...errors.map((error) =>
      place(error.pointer.replace(/^\/portfolios\/[^/]+/, "/portfolio"), wording(error), "bad"),
    ),
    ...CAUSES.flatMap(([codes, pointer]) =>
      warnings
        .filter(({ code, severity }) => severity !== "info" && codes.test(code))
        .slice(0, 2)
        .map((warning) => place(pointer, wording(warning), "caution")),
    ),
  ];
  return () => removals.forEach((remove) => remove());
}
