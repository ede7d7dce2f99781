// Limits, and how much of each is used.

import { badge, el, table, toneOf } from "../core/dom.js";
import { amounts, level, percent, titled } from "../core/format.js";

const FULL_SCALE = 1.25; // so that a breach shows beyond the limit's mark

/** `figures` are the columns between a limit's measure and its size, as `[heading, field]`. */
export function limitTable(limits, figures, tagsOf = () => ({})) {
  const measure = ({ name, measure, confidence }) =>
    [
      titled(measure) + (confidence ? ` ${level(confidence)}` : ""),
      ...Object.entries(tagsOf(name) ?? {}).map(([tag, value]) => `${tag}: ${value}`),
    ].join(", ");
  return el(
    "div.limits",
    table(
      [
        ["Limit", (row) => row.name],
        ["Measure", measure, "text"],
        ...[...figures, ["Allowed", "limit"]].map(([heading, name]) => [
          heading,
          (row) => amounts(row.limit)(row[name]),
        ]),
        ["Utilisation", (row) => percent(row.utilisation)],
        ["", meter, "bar"],
        ["Status", (row) => badge(row.status), "text"],
      ],
      limits,
    ),
  );
}

function meter({ utilisation, status }) {
  const width = (100 * Math.min(Math.max(utilisation, 0), FULL_SCALE)) / FULL_SCALE;
  return el(
    "div.meter",
    { style: `--limit: ${100 / FULL_SCALE}%` },
    el(`span.${toneOf(status)}`, { style: `width: ${width}%` }),
  );
}
