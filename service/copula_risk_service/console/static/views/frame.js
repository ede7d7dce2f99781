// What the views have in common.

import { segments } from "../core/controls.js";
import { curlButton } from "../core/curl.js";
import { el } from "../core/dom.js";
import { level } from "../core/format.js";
import { kept } from "../core/storage.js";

export function view(title, panels, ...content) {
  const heading = el(
    "div.heading",
    el("h2", title),
    curlButton(() => panels.flatMap((panel) => panel.requests)),
  );
  return { panels, element: el("section.view", { "aria-label": title }, heading, content) };
}

/** Remembers which of an answer's confidence levels is on show. */
export function levelPicker(name, onChange) {
  const state = kept(`level ${name}`, { wanted: 0.99 });
  const choose = (confidence) => {
    state.wanted = confidence;
    onChange();
  };
  return (levels) => {
    const place = Math.max(
      levels.findIndex(({ confidence }) => confidence === state.wanted),
      0,
    );
    const choices = levels.map(({ confidence }) => [confidence, level(confidence)]);
    return { place, control: segments("Level shown", choices, levels[place].confidence, choose) };
  };
}

/** The line that says what the figures are of, with any control at its end. */
export function caption(parts, control) {
  return el("div.caption", el("p", parts.filter(Boolean).join(" · ")), control);
}
