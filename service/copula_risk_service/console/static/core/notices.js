// Warnings and errors, in the view that met them and beside the input that caused them.

import { apiKey } from "./api.js";
import { button } from "./controls.js";
import { el } from "./dom.js";
import { titled } from "./format.js";
import { askForKey } from "./key.js";

// A warning has no pointer, so its code tells which input to change. Any other stays with the figures.
const CAUSES = [
  [/^(doubtful_(kind|unit)|(price|rate)_jump|rows_dropped|long_gap|not_daily|as_of_earlier)$/, "/history"],
  [/^(position_.*|doubtful_(strike|rate|volatility)|beyond_last_pillar|value_unused)$/, "/portfolio/positions"],
  [/^(.*_fallback|.*_at_bound|bekk_.*|short_history|pairs_treated_alike)$/, "/model"],
];

export function notice(tone, ...content) {
  return el(`div.notice.${tone}`, { role: tone === "bad" ? "alert" : null }, content);
}

export function warningList(warnings, tone = "caution") {
  const messages = [...new Set(warnings.map((each) => each.message))];
  return messages.length ? notice(tone, el("ul", messages.map((message) => el("li", message)))) : null;
}

export function problemNotice(problem, retry) {
  if (problem.status === 401 || problem.status === 403) {
    const unknown = apiKey.get() ? "The service does not know this API key." : "This service needs an API key.";
    return notice("bad", el("p", problem.status === 401 ? unknown : problem.message), button("Enter a key", () => askForKey()));
  }
  const lines = (problem.errors ?? [{ detail: problem.message }]).map(({ pointer, detail }) => {
    const place = placeName(pointer ?? "");
    return el("li", place && el("strong", `${place}: `), detail);
  });
  const ours = problem.status === 500 && el("p", `The service's log has the cause under request ${problem.requestId}.`);
  return notice("bad", el("ul", lines), ours, retry && problem.status !== 422 && button("Try again", retry));
}

/** "/portfolio/positions/1/value" is "Position 2, value". */
function placeName(pointer) {
  const numbered = pointer.match(/\/(position|trade|limit)s\/(\d+)(?:\/(\w+))?/);
  if (numbered) return [`${titled(numbered[1])} ${Number(numbered[2]) + 1}`, numbered[3]?.replaceAll("_", " ")].filter(Boolean).join(", ");
  const name = pointer.match(/^\/models\/([^/]+)/)?.[1].replaceAll("~1", "/").replaceAll("~0", "~");
  const head = pointer.match(/^\/(?:options\/|path\/)?(\w+)/)?.[1];
  return name ?? (head ? titled(head) : null);
}

/** Puts each error or warning beside the nearest input that has a `data-pointer`. Returns what takes them away. */
export function placeBesideCauses({ errors = [], warnings = [] }) {
  const inputs = [...document.querySelectorAll("[data-pointer]")].filter((each) => each.checkVisibility());
  const place = (pointer, text, tone) => {
    const [cause] = inputs
      .filter((each) => `${pointer}/`.startsWith(`${each.dataset.pointer}/`))
      .sort((one, other) => other.dataset.pointer.length - one.dataset.pointer.length);
    const control = tone === "bad" && cause?.querySelector(":scope > label > *:last-child, :scope > input");
    if (control) control.setAttribute("aria-invalid", "true");
    const note = cause?.appendChild(el(`p.beside.${tone}`, text));
    return () => {
      note?.remove();
      if (control) control.removeAttribute("aria-invalid");
    };
  };
  const removals = [
    // A comparison holds the one portfolio under a name.
    ...errors.map(({ pointer, detail }) => place(pointer.replace(/^\/portfolios\/[^/]+/, "/portfolio"), detail, "bad")),
    ...CAUSES.flatMap(([codes, pointer]) =>
      warnings.filter(({ code }) => codes.test(code)).slice(0, 2).map(({ message }) => place(pointer, message, "caution")),
    ),
  ];
  return () => removals.forEach((remove) => remove());
}
