// Tables, each of which can be exported whole and unrounded.

import { button } from "./controls.js";
import { el } from "./dom.js";
import { csvFile, download, xlsxFile } from "./export.js";
import { fixed } from "./format.js";

/** A figure as `write` shows it, with its full value for an export. */
export function datum(value, write = fixed) {
  return value === undefined ? null : el("data", { value: value ?? "" }, write(value));
}

/** A column of figures. `source` is a field's name, or a function of the row. */
export function figures(heading, source, write) {
  return [heading, (row) => datum(typeof source === "string" ? row[source] : source(row), write)];
}

/** A column of bars about zero, for the figures that `size(row)` gives. */
export function bars(rows, size) {
  const [low, high] = [Math.min, Math.max].map((extreme) =>
    rows.reduce((far, row) => extreme(far, size(row)), 0),
  );
  const bar = (value) => {
    const [left, width] = [Math.min(value, 0) - low, Math.abs(value)].map(
      (length) => (100 * length) / (high - low || 1),
    );
    return el(
      "div.share",
      el(value < 0 ? "span.hedge" : "span", { style: `margin-left: ${left}%; width: ${width}%` }),
    );
  };
  return ["", (row) => !row.isTotal && bar(size(row)), "bar"];
}

/**
 * A column is `[heading, row => cell]`, with a third entry if it does not hold figures: "text", or "bar" or
 * "action", which are not exported. Only the first `most` rows are shown, and then the `total`.
 */
export function table(columns, rows, { most = 200, total } = {}) {
  const shown = columns
    .filter(Boolean)
    .map(([heading, cell, kind = "number"], place) => ({ heading, cell, kind: place === 0 ? "text" : kind }));
  const last = total ? [{ ...total, isTotal: true }] : [];
  const line = (row) =>
    el(
      row.isTotal ? "tr.total" : "tr",
      shown.map(({ cell, kind }) => el(`td.${kind}`, cell(row))),
    );
  const save = (label, suffix, asFile) =>
    button(
      label,
      () => download(`${fileName(element)}.${suffix}`, asFile(exported(shown, [...rows, ...last]))),
      { class: "link", name: null, "aria-label": `Export as ${label}` },
    );
  const element = el(
    "div.table",
    el(
      "div.scroller",
      el(
        "table",
        el(
          "thead",
          el(
            "tr",
            shown.map(({ heading, kind }) => el(`th.${kind}`, heading)),
          ),
        ),
        el("tbody", [...rows.slice(0, most), ...last].map(line)),
      ),
    ),
    el(
      "p.export.hint",
      rows.length > most &&
        el("span", `The first ${fixed(most)} of ${fixed(rows.length)} rows. An export has them all.`),
      "Export",
      save("CSV", "csv", csvFile),
      save("Excel", "xlsx", xlsxFile),
    ),
  );
  return element;
}

function exported(columns, rows) {
  const kept = columns.filter(({ kind }) => kind === "text" || kind === "number");
  const valueOf = (content) => {
    const cell = el("td", content);
    const figure = cell.querySelector("data");
    if (figure) return figure.value === "" ? null : Number(figure.value);
    for (const hint of cell.querySelectorAll(".hint")) hint.remove();
    return cell.textContent || null;
  };
  return [
    kept.map(({ heading }) => valueOf(heading)),
    ...rows.map((row) => kept.map(({ cell }) => valueOf(cell(row)))),
  ];
}

function fileName(element) {
  const title = element.closest("[aria-label]")?.ariaLabel ?? "table";
  return title
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, "-")
    .replace(/^-|-$/g, "")
    .slice(0, 80);
}
