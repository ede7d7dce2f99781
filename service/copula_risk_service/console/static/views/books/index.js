// The stored books: how much of its limits each one uses, and the pages of the one that is chosen.

import { button, segments } from "../../core/controls.js";
import { badge, card, el, fill } from "../../core/dom.js";
import { counted, modelName, percent, significant } from "../../core/format.js";
import { problemNotice, warningList } from "../../core/notices.js";
import { Panel } from "../../core/panel.js";
import { kept } from "../../core/storage.js";
import { figures, table } from "../../core/table.js";
import { view } from "../frame.js";
import { closesPage } from "./closes.js";
import { limitsPage } from "./limits.js";
import { logPage } from "./log.js";
import { ageOf, staleBooks } from "./model_age.js";
import { newBookForm } from "./new_book.js";
import { positionsPage } from "./positions.js";
import { reportPage } from "./report.js";
import { tradePage } from "./trade.js";
import { limitTable, statusOf } from "./utilisation.js";

const REFRESH_MILLISECONDS = 15_000;
// Each is given the function that reads the books again, and makes `{element, panels, setBook}`.
const PAGES = {
  Trade: tradePage,
  Positions: positionsPage,
  Limits: limitsPage,
  Log: logPage,
  Closes: closesPage,
  Report: reportPage,
};

export function booksView() {
  const state = kept("books", { chosen: null, page: "Trade" });
  const pages = Object.entries(PAGES).map(([name, make]) => ({ name, ...make(() => panel.run()) }));
  const maker = newBookForm(showNew);
  const explainAge = staleBooks(
    () => panel.run(),
    () => turnTo("Closes"),
  );
  const [readAt, tabs, makerSlot] = [
    el("p.hint"),
    el("div.pages"),
    el("div", { hidden: true }, maker.element),
  ];
  const toggle = button("New book", () => choose({}, !isMaking), { hidden: true });
  let isMaking = false;

  const panel = new Panel({ question: () => ({ path: "books" }), ask: readBooks, render });

  function render({ books, time }) {
    const usable = books.filter((book) => !book.problem);
    const book = isMaking ? null : (usable.find(({ name }) => name === state.chosen) ?? usable[0]);
    makerSlot.hidden = books.length > 0 && !isMaking;
    toggle.hidden = !books.length;
    toggle.textContent = isMaking ? "Back to the books" : "New book";
    maker.setOpen(!makerSlot.hidden);
    fill(
      tabs,
      book &&
        segments(
          "Page of the book",
          pages.map(({ name }) => [name, name]),
          state.page,
          turnTo,
        ),
    );
    for (const page of pages) {
      page.element.hidden = !book || page.name !== state.page;
      page.setBook(page.element.hidden ? null : book);
    }
    fill(readAt, `Books do not follow the inputs on this page. Read at ${time.toLocaleTimeString("en-GB")}.`);
    if (!books.length)
      return el(
        "p.empty",
        "There are no books yet. A book holds positions and limits, and checks trades against them.",
      );
    if (isMaking) return null;
    return [
      books
        .filter(({ problem }) => problem)
        .map(({ name, problem }) => card(name, null, problemNotice(problem))),
      usable.length > 1 && overview(usable, book, (chosen) => choose({ chosen })),
      book && bookCard(book, explainAge),
    ];
  }

  function choose(changes, making = false) {
    Object.assign(state, changes);
    isMaking = making;
    panel.redraw();
  }

  function turnTo(page) {
    choose({ page });
    // The page may be empty for a moment, so it is given room to scroll into.
    if (tabs.getBoundingClientRect().top < innerHeight / 2) return;
    pages.find(({ name }) => name === page).element.style.minHeight = "60vh";
    tabs.scrollIntoView({ block: "center" });
  }

  function showNew(name) {
    [state.chosen, isMaking] = [name, false];
    panel.run();
  }

  for (const page of pages) page.element.hidden = true;
  const frame = view(
    "Books and limits",
    [panel, ...pages.flatMap((page) => page.panels), ...maker.panels],
    el(
      "div.caption",
      readAt,
      el(
        "div.actions",
        button("Refresh", () => panel.run()),
        toggle,
      ),
    ),
    panel.element,
    tabs,
    pages.map((page) => page.element),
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

function overview(books, shown, onChoice) {
  const fullest = ({ usage }) =>
    usage.reduce((one, other) => (other.utilisation > one.utilisation ? other : one));
  const gravest = ({ usage }) =>
    ["breach", "excess", "warn"].map((grave) => usage.find(({ status }) => status === grave)).find(Boolean);
  const open = (book) =>
    book === shown
      ? el("strong", book.name)
      : button(book.name, () => onChoice(book.name), { class: "link name" });
  const columns = [
    ["Book", open],
    ["Status", (book) => badge(statusOf(gravest(book) ?? fullest(book), book.stale)), "text"],
    figures("Greatest utilisation", (book) => fullest(book).utilisation, percent),
    figures("Value", "portfolio_value", significant),
    ["As of", (book) => el("span.unbroken", book.as_of), "text"],
  ];
  return card("All books", null, table(columns, books));
}

function bookCard(book, explainAge) {
  const note = [
    book.as_of && `As of ${book.as_of}`,
    `${counted(book.portfolio.positions.length, "position")} worth ${significant(book.portfolio_value)}`,
    `${counted(book.horizon_days, "day")} ahead`,
    modelName(book.model),
    `Revision ${book.revision}`,
    book.max_model_age_days === null && "No age limit for its model",
  ]
    .filter(Boolean)
    .join(" · ");
  const isTooOld = book.stale && ageOf(book.as_of) > 0; // or else its dates are in the future
  return card(
    book.name,
    [book.stale && [badge("stale", "stale model"), " "], note],
    isTooOld && explainAge(book),
    warningList(book.warnings.filter(({ code }) => !isTooOld || code !== "stale_model")),
    limitTable(book, book.usage, [["Now", "current"]]),
  );
}
