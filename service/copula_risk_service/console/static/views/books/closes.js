// A book's daily closes, their backtest, and the form that closes a day.

import { COLOURS, dots, line } from "../../core/charts.js";
import { field, form, numberInput, submitButton } from "../../core/controls.js";
import { badge, card, el, tile } from "../../core/dom.js";
import { amounts, counted, fixed, titled } from "../../core/format.js";
import { notice, warningList } from "../../core/notices.js";
import { Panel } from "../../core/panel.js";
import { figures, table } from "../../core/table.js";
import { inputs } from "../../inputs/state.js";
import { negated, pnlChart } from "../backtest_parts.js";

export function closesPage(reload) {
  let [book, actual_pnl] = [null, undefined];
  const actual = numberInput(
    "actual",
    undefined,
    (value) => {
      actual_pnl = value;
      closing.refresh();
    },
    { placeholder: "Optional" },
  );

  const closing = new Panel({
    question() {
      if (!book) return "";
      if (!inputs.history) return "Open a history that reaches the day to close, under Data.";
      return { path: `books/${book.name}/closes`, body: { history_id: inputs.history.id, actual_pnl } };
    },
    ask: (request, call) => call(request).finally(reload),
    render: ({ date, earlier, repeated, warnings }) => [
      notice(
        "good",
        repeated
          ? `${date} was closed already.`
          : `Closed ${date}${earlier.length ? `, and ${counted(earlier.length, "day")} before it` : ""}.`,
      ),
      warningList(warnings),
    ],
    invitation:
      "This moves the book to the last day of the history under Data, and records each day's P&L against its VaR.",
    clearsOnChange: true,
  });
  const record = new Panel({
    question: () => (book ? { path: `books/${book.name}/closes`, revision: book.revision } : ""),
    render: results,
  });

  function setBook(next) {
    if (next?.name !== book?.name) [actual_pnl, actual.value] = [undefined, ""];
    book = next;
    closing.refresh();
    record.refresh();
  }

  const controls = form(
    () => closing.run(),
    el(
      "div.group",
      field("Actual P&L of the day", actual, { pointer: "/actual_pnl" }),
      submitButton("Close the day"),
    ),
  );
  return {
    element: el("div.panel", card("Close a day", null, controls, closing.element), record.element),
    panels: [closing, record],
    setBook,
  };
}

function results({ closes, backtest }) {
  if (!closes.length) return el("p.empty", "No day has been closed yet.");
  const tested = closes.filter(({ forecast_var, pnl }) => forecast_var !== null && pnl !== null);
  const [amount, exceeded] = [amounts(closes.at(-1).var), tested.filter((close) => close.exceeded)];
  const of = (rows, name) => rows.map((row) => row[name]);
  const traces = (days) => [
    line("VaR 99%", days, negated(of(tested, "forecast_var")), { color: COLOURS.main }),
    dots("Exceedance", of(exceeded, "date"), of(exceeded, "pnl"), { color: COLOURS.loss, size: 9 }),
  ];
  const breaches = ({ limits }) =>
    limits
      .filter(({ utilisation }) => utilisation > 1)
      .map(({ name }) => name)
      .join(", ");
  return [
    backtest &&
      el(
        "div.tiles",
        tile(
          "Verdict at 99%",
          badge(backtest.verdict.outcome, titled(backtest.verdict.outcome)),
          backtest.verdict.reason,
        ),
        tile(
          "Exceedances",
          fixed(backtest.exceedances),
          `In ${counted(backtest.forecasts, "day")}; ${fixed(backtest.exceedances_250)} in the last 250.`,
        ),
      ),
    tested.length > 1 &&
      card(
        "P&L against VaR",
        null,
        pnlChart(
          "Each close's P&L and the VaR that stood before it",
          { dates: of(tested, "date"), pnl: of(tested, "pnl") },
          traces,
        ),
      ),
    card(
      "Closes",
      "The forecast is the one-day 99% VaR that stood before the day.",
      table(
        [
          ["Date", ({ date }) => el("span.unbroken", date)],
          figures("P&L", "pnl", amount),
          figures("Forecast VaR", "forecast_var", amount),
          ["Exceeded", (close) => close.exceeded && badge("breach", "yes"), "text"],
          closes.some((close) => close.actual_pnl !== null) && figures("Actual P&L", "actual_pnl", amount),
          figures("Next day's VaR", "var", amount),
          figures("Value", "value", amount),
          ["Limits in breach", breaches, "text"],
        ],
        closes.toReversed(),
        { most: 20 },
      ),
    ),
  ];
}
