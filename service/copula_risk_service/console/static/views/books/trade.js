// Checks trades against a book's limits, and books them.

import { button, checkbox, form, submitButton } from "../../core/controls.js";
import { badge, card, el, fill, showDialog } from "../../core/dom.js";
import { significant, titled } from "../../core/format.js";
import { notice, warningList } from "../../core/notices.js";
import { Panel } from "../../core/panel.js";
import { kept } from "../../core/storage.js";
import { described, editAsJson, positionRows, withoutDefaults } from "../../inputs/position_rows.js";
import { limitTable } from "./utilisation.js";

export function tradePage(reload) {
  const [element, rows] = [el("div"), el("div.trades")];
  let [book, trades, assets, force, attempt] = [null, [], [], false, null];
  const state = kept("trades", { book: null, trades: [] });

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
    invitation: "A check is logged, but books nothing.",
    clearsOnChange: true,
  });

  const booking = new Panel({
    question: () =>
      book && trades.length ? { path: `books/${book.name}/trades`, body: { trades, force } } : "",
    // Until an answer comes, the same trades go with the same key, so that a retry books them at most once.
    async ask(request, call) {
      if (attempt?.request !== JSON.stringify(request))
        attempt = { request: JSON.stringify(request), key: randomKey() };
      const decision = await call({ ...request, idempotencyKey: attempt.key }).finally(reload);
      attempt = null;
      return decision;
    },
    render: (decision) => [
      decision.booked
        ? notice("good", `Booked, as revision ${decision.revision + 1}.`)
        : notice("bad", "Nothing was booked."),
      results(decision, book),
    ],
    invitation: "",
    clearsOnChange: true,
  });

  function confirmBooking() {
    if (!trades.length) return;
    force = false;
    showDialog(`Book on ${book.name}?`, (close) =>
      form(
        () => {
          close();
          verdict.clear();
          booking.run();
        },
        el(
          "ul",
          trades.map((trade) => el("li", described(trade))),
        ),
        checkbox(
          "force",
          "It has been done already: record it even if it breaks a limit",
          force,
          (on) => (force = on),
        ),
        el("div.actions", submitButton("Book it"), button("Cancel", close)),
      ),
    );
  }

  function check() {
    booking.clear();
    verdict.run();
  }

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
    trades = state.trades = list;
    verdict.refresh();
    booking.refresh();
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
      booking.clear();
      if (state.book !== book.name) Object.assign(state, { book: book.name, trades: startingTrades(book) });
      trades = state.trades;
      fill(
        element,
        card(
          `Try a trade on ${book.name}`,
          null,
          model.element,
          form(
            check,
            rows,
            el("div.actions", submitButton("Check the trade"), button("Book the trade", confirmBooking)),
          ),
          booking.element,
          verdict.element,
        ),
      );
      draw();
    }
    for (const panel of [model, verdict, booking]) panel.refresh();
  }

  return { element, panels: [model, verdict, booking], setBook };
}

function randomKey() {
  return [...crypto.getRandomValues(new Uint32Array(4))].join("-");
}

/** A tenth more of the first position. */
function startingTrades({
  portfolio: {
    positions: [first],
  },
}) {
  if (!first) return [];
  const given = Object.entries(withoutDefaults(first)).filter(
    ([name]) => name !== "id" && name !== "stated_price",
  );
  const isSize = (name) => ["quantity", "value", "weight", "notional"].includes(name);
  return [
    Object.fromEntries(
      given.map(([name, value]) => [name, isSize(name) ? Number((value / 10).toPrecision(2)) : value]),
    ),
  ];
}

function results(check, book) {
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
    limitTable(book, check.limits, [
      ["Before", "before"],
      ["After", "after"],
    ]),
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
