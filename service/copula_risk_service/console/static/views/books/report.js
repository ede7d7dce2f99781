// A book's daily report: its main figures here, and the whole of it as a file.

import { button } from "../../core/controls.js";
import { card, el, tile } from "../../core/dom.js";
import { download } from "../../core/export.js";
import { amounts, level, titled } from "../../core/format.js";
import { warningList } from "../../core/notices.js";
import { Panel } from "../../core/panel.js";
import { figures, table } from "../../core/table.js";

export function reportPage() {
  let [book, format] = [null, "html"];
  const path = () => `books/${book.name}/report`;
  const file = new Panel({
    question: () => (book ? { path: path(), query: { format }, asFile: true } : ""),
    async ask(request, call) {
      const name = `${book.name}-report.${request.query.format}`;
      download(name, await call(request));
    },
    invitation: "",
    clearsOnChange: true,
  });
  const save = (label, chosen) =>
    button(label, () => {
      format = chosen;
      file.run();
    });
  const summary = new Panel({
    question: () => (book ? { path: path(), query: { format: "json" }, revision: book.revision } : ""),
    render: (report) =>
      results(
        report,
        el("div.actions", save("Download as a web page", "html"), save("Download for Excel", "xlsx")),
      ),
  });

  function setBook(next) {
    book = next;
    summary.refresh();
    file.refresh();
  }

  return { element: el("div.panel", file.element, summary.element), panels: [summary, file], setBook };
}

function results(report, downloads) {
  const amount = amounts(report.es);
  const { total, ...causes } = report.var_change ?? {};
  const change = Object.entries(causes).map(([cause, size]) => `${titled(cause)} ${amount(size)}`);
  const basis = report.closed
    ? `As recorded at the close of ${report.date}.`
    : "As the book stands, since no day has been closed.";
  const contributions = [
    ["Position", (row) => row.name],
    figures("Component VaR", "component_var", amount),
    figures("Component ES", "component_es", amount),
    figures("Value", "value", amount),
  ];
  const stress = [
    [
      "Test",
      (row) => [row.name, el("span.hint", row.start && [...new Set([row.start, row.end])].join(" to "))],
    ],
    figures("P&L", "pnl", amount),
  ];
  return [
    card(`Report of ${report.book}`, basis, downloads, warningList(report.warnings)),
    el(
      "div.tiles",
      tile(`VaR ${level(report.confidence)}`, amount(report.var), "Over one day"),
      tile(`ES ${level(report.confidence)}`, amount(report.es), "Over one day"),
      report.var_change && tile("Change in VaR", amount(total), change.join(" · ")),
    ),
    el(
      "div.columns",
      report.contributions.length > 0 &&
        card("Largest contributions", null, table(contributions, report.contributions)),
      report.stress.length > 0 && card("Stress", null, table(stress, report.stress)),
    ),
  ];
}
