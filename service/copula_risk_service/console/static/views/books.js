// The stored books, and how much of its limits each one uses.

import { button } from "../core/controls.js";
import { badge, card, el, fill } from "../core/dom.js";
import { counted, fixed, modelName } from "../core/format.js";
import { problemNotice, warningList } from "../core/notices.js";
import { Panel } from "../core/panel.js";
import { view } from "./frame.js";
import { newBookForm } from "./new_book.js";
import { tradeForm } from "./trade.js";
import { limitTable } from "./utilisation.js";

const REFRESH_MILLISECONDS = 15_000;

export function booksView() {
  const [trade, maker] = [tradeForm(), newBookForm(showNew)];
  const readAt = el("p.hint");
  const [makerSlot, tradeSlot] = [
    el("div", { hidden: true }, maker.element),
    el("div", { hidden: true }, trade.element),
  ];
  const toggle = button("New book", toggleMaker, { hidden: true });
  let [isMaking, chosen] = [false, null];

  const panel = new Panel({ question: () => ({ path: "books" }), ask: readBooks, render });

  function render({ books, time }) {
    const usable = books.filter((book) => !book.problem);
    const book = usable.find(({ name }) => name === chosen) ?? usable[0];
    chosen = book?.name;
    makerSlot.hidden = books.length > 0 && !isMaking;
    tradeSlot.hidden = !book || isMaking;
    toggle.hidden = !books.length;
    toggle.textContent = isMaking ? "Back to the books" : "New book";
    maker.setOpen(!makerSlot.hidden);
    trade.setBook(tradeSlot.hidden ? null : book);
    fill(
      readAt,
      `Books are stored, and do not follow the inputs on this page. Read at ${time.toLocaleTimeString("en-GB")}, and again every ${REFRESH_MILLISECONDS / 1000} seconds.`,
    );
    if (!books.length)
      return el(
        "p.empty",
        "There are no books yet. A book holds positions and limits, and checks trades against them.",
      );
    if (isMaking) return null;
    return books.map((each) =>
      bookCard(
        each,
        usable.length > 1 &&
          button("Try a trade", () => choose(each.name), { class: "corner", name: `trade ${each.name}` }),
      ),
    );
  }

  function choose(name) {
    [chosen, isMaking] = [name, false];
    panel.redraw();
    tradeSlot.querySelector("select, button").focus();
  }

  function showNew(name) {
    [chosen, isMaking] = [name, false];
    panel.run();
  }

  function toggleMaker() {
    isMaking = !isMaking;
    panel.redraw();
  }

  const actions = el(
    "div.caption",
    readAt,
    el(
      "div.actions",
      button("Refresh", () => panel.run()),
      toggle,
    ),
  );
  const frame = view(
    "Books and limits",
    [panel, ...trade.panels, ...maker.panels],
    actions,
    panel.element,
    tradeSlot,
    makerSlot,
  );
  setInterval(
    () => !frame.element.hidden && !document.hidden && panel.element.ariaBusy !== "true" && panel.run(),
    REFRESH_MILLISECONDS,
  );
  return { ...frame, enter: () => panel.run() };
}

async function readBooks(request, call) {
  const read = ({ name }) => call({ path: `books/${name}` }).catch((problem) => ({ name, problem }));
  return { books: await Promise.all((await call(request)).books.map(read)), time: new Date() };
}

function bookCard(book, action) {
  if (book.problem) return card(book.name, null, problemNotice(book.problem));
  const note = [
    book.as_of && `As of ${book.as_of}`,
    `${counted(book.portfolio.positions.length, "position")} worth ${fixed(book.portfolio_value)}`,
    `${counted(book.horizon_days, "day")} ahead`,
    modelName(book.model),
    `Revision ${book.revision}`,
  ]
    .filter(Boolean)
    .join(" · ");
  return card(
    book.name,
    [book.stale && [badge("stale", "stale model"), " "], note],
    action,
    warningList(book.warnings),
    limitTable(
      book.usage,
      [["Now", "current"]],
      (name) => book.limits.find((limit) => limit.name === name).tags,
    ),
  );
}
