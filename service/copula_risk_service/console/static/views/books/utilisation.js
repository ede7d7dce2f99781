// Limits, and how much of each is used.

import { badge, el, toneOf } from "../../core/dom.js";
import { amounts, counted, fixed, level, percent, titled } from "../../core/format.js";
import { datum, figures, table } from "../../core/table.js";

const FULL_SCALE = 1.25; // so that a breach shows beyond the limit's mark
const WRITERS = {
  nav: (share) => `${percent(share, 2)} of NAV`,
  reference: (multiple) => `${fixed(multiple, 2)} ×`,
};

/** On a model that is too old, nothing is known to be within its limit. */
export function statusOf({ status }, isStale) {
  return isStale && toneOf(status) === "good" ? "stale" : status;
}

/** `columns` are the figures to show before each limit's size, as `[heading, field]`. */
export function limitTable(book, usage, columns) {
  const measure = ({ name, measure, confidence, horizon_days, largest }) =>
    [
      titled(measure) + (confidence ? ` ${level(confidence)}` : ""),
      horizon_days > 1 && counted(horizon_days, "day"),
      largest,
      ...Object.entries(book.limits.find((limit) => limit.name === name)?.tags ?? {}).map(
        ([tag, value]) => `${tag}: ${value}`,
      ),
    ]
      .filter(Boolean)
      .join(", ");
  return table(
    [
      ["Limit", (row) => row.name],
      ["Status", (row) => badge(statusOf(row, book.stale)), "text"],
      figures("Utilisation", "utilisation", percent),
      ["", (row) => meter(row.utilisation, statusOf(row, book.stale)), "bar"],
      ...[...columns, ["Allowed", "limit"]].map(([heading, name]) => [
        heading,
        (row) => datum(row[name], WRITERS[row.unit] ?? amounts(row.limit)),
      ]),
      ["Measure", (row) => el("span.unbroken", measure(row)), "text"],
    ],
    usage,
  );
}

function meter(utilisation, status) {
  const width = (100 * Math.min(Math.max(utilisation, 0), FULL_SCALE)) / FULL_SCALE;
  return el(
    "div.meter",
    { style: `--limit: ${100 / FULL_SCALE}%` },
    el(`span.${status === "stale" ? "neutral" : toneOf(status)}`, { style: `width: ${width}%` }),
  );
}
