// Tries trades against a book's limits. Nothing is booked.

import { form, submitButton } from "../core/controls.js";
import { badge, card, el, fill } from "../core/dom.js";
import { significant, titled } from "../core/format.js";
import { notice, warningList } from "../core/notices.js";
import { Panel } from "../core/panel.js";
import { editAsJson, positionRows } from "../inputs/position_rows.js";
import { limitTable } from "./utilisation.js";

export function tradeForm() {
  const [element, rows] = [el("div"), el("div.trades")];
  let [book, trades, assets] = [null, [], []];

  const verdict = new Panel({
    question() {
      if (!book) return "";
      if (!trades.length) return "Add a trade to check.";
      // With the revision, a verdict goes out of date when the book changes.
      return {
        path: `books/${book.name}/checks`,
        body: { trades, largest_size: true },
        revision: book.revision,
      };
    },
    render: (check) => results(check, book),
    invitation: "The check is logged, but nothing is booked.",
  });

  // Any series of the book's model may be traded, held or not.
  const model = new Panel({
    question: () => (book ? { path: `models/${book.model_id}` } : ""),
    ask: async (request, call) => ({ series: (await call(request)).series }),
    render({ series }) {
      assets = series;
      draw();
    },
  });

  function setTrades(list) {
    trades = list;
    verdict.refresh();
  }

  function draw() {
    const editJson = () =>
      editAsJson("The trades as JSON", trades, ({ positions }) => {
        setTrades(positions);
        draw();
      });
    fill(
      rows,
      positionRows({
        noun: "Trade",
        pointer: "/trades",
        positions: trades,
        assets,
        tags: book.tags,
        onChange: setTrades,
        editJson,
      }),
    );
  }

  function setBook(next) {
    const isOther = next && next.name !== book?.name;
    book = next;
    if (isOther) {
      verdict.clear();
      trades = startingTrades(book);
      fill(
        element,
        card(
          `Try a trade on ${book.name}`,
          null,
          model.element,
          form(() => verdict.run(), rows, submitButton("Check the trade")),
          verdict.element,
        ),
      );
      draw();
    }
    model.refresh();
    verdict.refresh();
  }

  return { element, panels: [model, verdict], setBook };
}

/** A tenth more of the first position. */
function startingTrades({
  portfolio: {
    positions: [first],
  },
}) {
  if (!first) return [];
  const given = Object.entries(first).filter(([name, value]) => value !== null && name !== "id");
  const isSize = (name) => ["quantity", "value", "weight", "notional"].includes(name);
  return [
    Object.fromEntries(
      given.map(([name, value]) => [name, isSize(name) ? Number((value / 10).toPrecision(2)) : value]),
    ),
  ];
}

function results(check, book) {
  const tagsOf = (name) => book?.limits.find((limit) => limit.name === name)?.tags;
  return [
    el(
      "div.decision",
      { role: "group", "aria-label": "Decision" },
      badge(check.decision, titled(check.decision)),
      el(
        "div",
        check.reasons.map(({ message }) => el("p", message)),
        !check.reasons.length && el("p", "Every limit holds."),
        check.largest_size && el("p.hint", headroom(check.largest_size)),
      ),
    ),
    check.within_monte_carlo_error &&
      notice("caution", "This is within Monte Carlo error: other draws could change the decision."),
    warningList(check.warnings),
    limitTable(
      check.limits,
      [
        ["Before", "before"],
        ["After", "after"],
      ],
      tagsOf,
    ),
  ];
}

function headroom({ multiple, safe_multiple, limited_by }) {
  if (multiple === null) return "No limit bounds a trade in this direction.";
  if (multiple === 0) return "No part of this trade would pass.";
  const gap =
    safe_multiple !== null && safe_multiple < multiple
      ? ` Some sizes above ${roundedDown(safe_multiple)} times do not pass.`
      : "";
  return `The most that passes is ${roundedDown(multiple)} times this size, bound by the limit '${limited_by}'.${gap}`;
}

/** Rounding up would name a size that is rejected. */
function roundedDown(multiple) {
  const step = 10 ** (Math.floor(Math.log10(multiple || 1)) - 2);
  return significant(Math.floor(multiple / step) * step, 3);
}
