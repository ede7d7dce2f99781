// A book's log, newest first: every check, trade, change and close, with who asked.

import { button } from "../../core/controls.js";
import { badge, card, el } from "../../core/dom.js";
import { counted, listed, titled } from "../../core/format.js";
import { Panel } from "../../core/panel.js";
import { figures, table } from "../../core/table.js";
import { described } from "../../inputs/position_rows.js";

const PAGE = 100;

export function logPage() {
  let [book, wanted] = [null, PAGE];
  const panel = new Panel({
    question: () => (book ? { path: `books/${book.name}/decisions`, query: { limit: 1 }, wanted } : ""),
    async ask(request, call) {
      const [{ total }, entries] = [await call(request), []];
      for (let after = Math.max(total - wanted, 0); after !== null;) {
        const page = await call({ path: request.path, query: { after, limit: 1000 } });
        entries.push(...page.decisions);
        after = page.next_after;
      }
      return { name: book.name, total, entries: entries.reverse() };
    },
    render({ name, total, entries }) {
      const more = () => {
        wanted *= 4;
        panel.refresh();
      };
      return card(
        `Log of ${name}`,
        `The latest ${entries.length} of ${counted(total, "entry", "entries")}. Times are in UTC.`,
        table(COLUMNS, entries, { most: wanted }),
        total > wanted && el("div.actions", button("Show older entries", more)),
      );
    },
  });

  function setBook(next) {
    if (next?.name !== book?.name) wanted = PAGE;
    book = next;
    if (book) panel.run();
    else panel.clear();
  }

  return { element: el("div", panel.element), panels: [panel], setBook };
}

const COLUMNS = [
  ["Time", ({ time }) => el("span.unbroken", time.slice(0, 19).replace("T", " "))],
  [
    "Entry",
    ({ kind, booked, forced }) =>
      kind === "trade"
        ? booked
          ? forced
            ? "Fill recorded"
            : "Trade booked"
          : "Trade not booked"
        : titled(kind),
    "text",
  ],
  ["Decision", ({ decision }) => decision && badge(decision), "text"],
  ["Detail", (entry) => el("span.prose", detail(entry)), "text"],
  ["Caller", ({ caller }) => caller, "text"],
  figures("Revision", "revision"),
];

function detail({ trades, reasons, changed, closes }) {
  if (trades) return [trades.map(described).join("; "), ...reasons.map(({ message }) => message)].join(". ");
  if (closes) return [...new Set([closes[0].date, closes.at(-1).date])].join(" to ");
  return listed(changed?.map(titled) ?? [], 4);
}
