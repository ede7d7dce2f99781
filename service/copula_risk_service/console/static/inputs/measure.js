// What is measured: the levels, the horizon and the number of paths.

import { checkbox, field, numberInput, select } from "../core/controls.js";
import { el } from "../core/dom.js";
import { fixed, level } from "../core/format.js";
import { inputs, update } from "./state.js";

const LEVELS = [0.9, 0.95, 0.975, 0.99, 0.995, 0.999];
const PATHS = [12, 14, 16, 18, 20].map((power) => 2 ** power);

export function measureSection() {
  const toggle = (confidence) => (on) => {
    const others = inputs.confidence.filter((each) => each !== confidence);
    update({ confidence: (on ? [...others, confidence] : others).sort((one, other) => other - one) });
  };
  const levels = LEVELS.map((each) =>
    checkbox(`confidence ${each}`, level(each), inputs.confidence.includes(each), toggle(each)),
  );
  const horizon = numberInput("horizon", inputs.horizon_days, (horizon_days = "") =>
    update({ horizon_days }),
  );
  const paths = select(
    "paths",
    PATHS.map((count) => [count, fixed(count)]),
    inputs.paths,
    (paths) => update({ paths }),
  );
  return el(
    "section",
    { "aria-label": "Measure" },
    el("div.heading", el("h2", "Measure")),
    el(
      "div.fields",
      el(
        "div.wide",
        { "data-pointer": "/confidence" },
        el("div.chips", { role: "group", "aria-label": "Confidence" }, levels),
      ),
      field("Horizon in days", horizon, { pointer: "/horizon_days" }),
      field("Paths", paths, { pointer: "/simulation" }),
    ),
  );
}
