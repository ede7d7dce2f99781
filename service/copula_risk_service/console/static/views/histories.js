// The histories that the service stores, and the quality of each.

import { button } from "../core/controls.js";
import { badge, card, el } from "../core/dom.js";
import { counted, listed, percent, titled } from "../core/format.js";
import { warningList } from "../core/notices.js";
import { Panel } from "../core/panel.js";
import { figures, table } from "../core/table.js";
import { historyName, inputs, offer, onChange } from "../inputs/state.js";
import { view } from "./frame.js";

const MOST_VALUES_CHECKED = 1_000_000; // unasked, over all the histories; any other is checked when it is chosen

export function historiesView() {
  const qualities = new Map(); // by id, which is a hash of the content
  let chosen = null;
  const shownId = () => chosen ?? inputs.history?.id;
  const check = async (id, call) =>
    qualities.get(id) ?? qualities.set(id, await call({ path: `histories/${id}/quality` })).get(id);

  const list = new Panel({
    question: () => ({ path: "histories" }),
    async ask(request, call) {
      const { histories } = await call(request);
      let budget = MOST_VALUES_CHECKED;
      for (const { id, rows, series } of histories
        .toSorted((one, other) => one.series.length - other.series.length)
        .slice(0, 20)) {
        if ((budget -= rows * series.length) >= 0) await check(id, call).catch(() => {});
      }
      const sample = await check("sample", call);
      return { histories: [...histories, { ...sample, id: "sample", series: Object.keys(sample.series) }] };
    },
    render: ({ histories }) =>
      card(
        "Stored histories",
        "Files that anyone has opened stay on the service until they are deleted.",
        listing(histories),
      ),
  });
  const detail = new Panel({
    question: () =>
      shownId()
        ? { path: `histories/${shownId()}/quality`, id: shownId(), isInUse: shownId() === inputs.history?.id }
        : "",
    ask: async ({ id }, call) => ({ quality: await check(id, call) }),
    render({ quality }, { id, isInUse }) {
      list.redraw();
      return qualityCard(historyName(id), quality, isInUse);
    },
  });

  function listing(histories) {
    const show = (id) => {
      chosen = id;
      detail.refresh();
    };
    const link = (text, { id }, action) =>
      button(text, action, {
        class: "link",
        name: `${text} ${id}`,
        "aria-label": `${text} ${historyName(id)}`,
      });
    return table(
      [
        ["History", (row) => [historyName(row.id), el("span.hint", listed(row.series, 4))]],
        [
          "Quality",
          (row) => (qualities.has(row.id) ? verdict(qualities.get(row.id)) : "Not checked"),
          "text",
        ],
        [
          "",
          (row) => [
            link("Check", row, () => show(row.id)),
            row.id === inputs.history?.id ? "In use" : link("Use", row, () => offer({ stored: row })),
          ],
          "action",
        ],
        figures("Series", (row) => row.series.length),
        figures("Days", "rows"),
        ["From", (row) => el("span.unbroken", row.first_date), "text"],
        ["To", (row) => el("span.unbroken", row.last_date), "text"],
      ],
      histories.toSorted((one, other) => (other.last_date ?? "").localeCompare(one.last_date ?? "")),
    );
  }

  const frame = view("Histories", [list, detail], list.element, detail.element);
  onChange(({ history }) => {
    if (!history) return;
    chosen = null;
    if (frame.element.checkVisibility()) list.run();
  });
  return { ...frame, enter: () => list.run() };
}

function verdict({ warnings }) {
  const count = warnings.filter(({ severity }) => severity === "warning").length;
  return count ? badge("warn", counted(count, "warning")) : badge("ok", "no warning");
}

/** A bad tick is two changes: one to it, and one back. */
function ignoreButton({ code, cause, series, date, end_date }) {
  if (code !== "price_jump" || !inputs.history.first_date) return null;
  const ignore = () => {
    const changes = (cause === "bad_tick" ? [date, end_date] : [date]).map((date) => ({ series, date }));
    const others = (inputs.model.ignore ?? []).filter(
      (each) => !changes.some((one) => one.series === each.series && one.date === each.date),
    );
    offer({ model: { ...inputs.model, ignore: [...others, ...changes] } });
    location.hash = "#risk";
  };
  return button("Ignore", ignore, {
    class: "link",
    name: null,
    "aria-label": `Ignore the jump of ${series} on ${date}`,
  });
}

function qualityCard(name, { series, warnings }, isInUse) {
  const gravity = ({ findings }) =>
    findings.reduce((sum, { severity }) => sum + (severity === "warning" ? 1000 : 1), 0);
  const rows = Object.entries(series)
    .map(([name, own]) => ({ name, ...own }))
    .sort((one, other) => gravity(other) - gravity(one));
  const findings = rows.flatMap((row) => row.findings);
  const coverage = [
    ["Series", (row) => row.name],
    figures("Coverage", "coverage", percent),
    figures("Findings", (row) => row.findings.length),
    figures("Missing", "missing"),
    figures("Longest gap", "longest_gap"),
    ["From", (row) => el("span.unbroken", row.first_date), "text"],
    ["To", (row) => el("span.unbroken", row.last_date), "text"],
    ["Kind", (row) => titled(row.kind), "text"],
  ];
  const details = [
    ["Series", (row) => row.series],
    ["Finding", (row) => badge(row.severity === "warning" ? "warn" : "info", titled(row.code)), "text"],
    ["Date", (row) => el("span.unbroken", row.date), "text"],
    isInUse && ["", ignoreButton, "action"],
    ["Detail", (row) => el("span.prose", row.message), "text"],
  ];
  return [
    card(
      `Quality of ${name}`,
      "Missing days and gaps are counted between a series' first value and its last.",
      warningList(warnings),
      table(coverage, rows, { most: 30 }),
    ),
    findings.length > 0 && card("Findings", null, table(details, findings, { most: 30 })),
  ];
}
