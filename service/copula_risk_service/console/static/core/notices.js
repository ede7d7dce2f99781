// Warnings and errors, in the view that met them and beside the input that caused them.

import { apiKey } from "./api.js";
import { button } from "./controls.js";
import { el } from "./dom.js";
import { titled } from "./format.js";
import { askForKey } from "./key.js";

// A warning has no pointer, so its code tells which input to change. Any other stays with the figures.
const CAUSES = [
  [/^(doubtful_(kind|unit)|(price|rate)_jump|rows_dropped|long_gap|not_daily|as_of_earlier)$/, "/history_id"],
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
  doubtful_kind: [/ Set 'kind'.*/, ""],
  ambiguous_date_order: [
    /Set 'date_order' to (.*)/,
    (_, choices) => `It may be ${choices.replace(/'\w+' for /g, "")}`,
  ],
};
// These tell what was done as a matter of course.
const ROUTINE = [
  "columns_ignored",
  "empty_columns",
  "empty_dates",
  "field_chosen",
  "not_explained",
  "notes_skipped",
];

/** The words of a warning or an error. */
export function wording({ code, message, detail = message }) {
  return code in REWORDINGS ? detail.replace(...REWORDINGS[code]) : detail;
}

export function notice(tone, ...content) {
  return el(`div.notice.${tone}`, { role: tone === "bad" ? "alert" : null }, content);
}

export function warningList(warnings) {
  const byTone = Object.groupBy(warnings, ({ code }) => (ROUTINE.includes(code) ? "neutral" : "caution"));
  const items = (tone) => [...new Set(byTone[tone].map(wording))].map((words) => el("li", words));
  return ["caution", "neutral"].map((tone) => byTone[tone] && notice(tone, el("ul", items(tone))));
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
    const place = placeName(error.pointer ?? "");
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
    .replace(/^.*\/(position|trade|limit)s\/(\d+)/, (_, noun, place) => `/${noun} ${Number(place) + 1}`)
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
    const control =
      tone === "bad" && cause?.querySelector(":scope > label > :is(input, select), :scope > input");
    if (control) control.setAttribute("aria-invalid", "true");
    const note = cause?.appendChild(el(`p.beside.${tone}`, text));
    return () => {
      note?.remove();
      if (control) control.removeAttribute("aria-invalid");
    };
  };
  const removals = [
    // A comparison holds the one portfolio under a name.
    ...errors.map((error) =>
      place(error.pointer.replace(/^\/portfolios\/[^/]+/, "/portfolio"), wording(error), "bad"),
    ),
    ...CAUSES.flatMap(([codes, pointer]) =>
      warnings
        .filter(({ code }) => codes.test(code))
        .slice(0, 2)
        .map((warning) => place(pointer, wording(warning), "caution")),
    ),
  ];
  return () => removals.forEach((remove) => remove());
}
