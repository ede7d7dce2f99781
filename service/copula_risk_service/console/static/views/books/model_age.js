// Says why a book rejects every trade when its model is too old, and offers the ways out.

import { button } from "../../core/controls.js";
import { el } from "../../core/dom.js";
import { counted } from "../../core/format.js";
import { notice } from "../../core/notices.js";
import { Panel } from "../../core/panel.js";

export function ageOf(day) {
  return Math.max(Math.floor((Date.now() - Date.parse(day)) / 86_400_000), 0);
}

/** `explain(book)` gives the notice for a stale book. `showCloses` turns to the page that closes a day. */
export function staleBooks(reload, showCloses) {
  let book = null;
  const lifting = new Panel({
    question: () =>
      book
        ? {
            method: "PUT",
            path: `books/${book.name}`,
            body: { max_model_age_days: null, revision: book.revision },
          }
        : "",
    ask: (request, call) => call(request).finally(reload),
    render: () => null,
    invitation: "",
    clearsOnChange: true,
  });

  return function explain(shown) {
    book = shown;
    lifting.refresh();
    const { as_of, max_model_age_days } = book;
    return notice(
      "caution",
      el(
        "p",
        el("strong", "Every trade is rejected, because this book's prices are out of date. "),
        `They end on ${as_of}, and the book allows them to be ${counted(max_model_age_days, "day")} old. `,
        "Close the book on newer prices. If you are only trying it out on past prices, remove the age limit.",
      ),
      el(
        "div.actions",
        button("Go to the closes", showCloses),
        button("Remove the age limit", () => lifting.run()),
      ),
      lifting.element,
    );
  };
}
