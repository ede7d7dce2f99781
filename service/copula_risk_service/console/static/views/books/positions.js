// The positions that a book holds.

import { button } from "../../core/controls.js";
import { card, el, fill } from "../../core/dom.js";
import { titled } from "../../core/format.js";
import { figures, table } from "../../core/table.js";
import { withoutDefaults } from "../../inputs/position_rows.js";
import { offer } from "../../inputs/state.js";

const SHOWN_FIELDS = [
  "type",
  "id",
  "asset",
  "quantity",
  "value",
  "weight",
  "notional",
  "tags",
  "stated_price",
];

export function positionsPage() {
  const element = el("div");
  let drawn = null;

  function setBook(book) {
    const key = book && `${book.name} ${book.revision}`;
    if (key !== drawn) fill(element, book && listing(book.name, withoutDefaults(book.portfolio)));
    drawn = key;
  }

  return { element, panels: [], setBook };
}

function listing(name, portfolio) {
  const { positions = [] } = portfolio;
  if (!positions.length) return card(`Positions of ${name}`, "The book holds nothing.");
  const size = (field) =>
    positions.some((each) => field in each) &&
    figures(titled(field), field, (size) =>
      size.toLocaleString("en-US", { maximumFractionDigits: 4 }).replace("-", "−"),
    );
  const pairs = (entries) =>
    entries
      .map(([name, value]) => `${name}: ${typeof value === "object" ? JSON.stringify(value) : value}`)
      .join(", ");
  const terms = (position) =>
    pairs(Object.entries(position).filter(([field]) => !SHOWN_FIELDS.includes(field)));
  const copy = () => {
    offer({ portfolio });
    location.hash = "#risk";
  };
  return card(
    `Positions of ${name}`,
    "Trades are netted into them as they are booked.",
    table(
      [
        ["Position", (each) => each.id ?? each.asset ?? each.curve ?? titled(each.type)],
        ...["quantity", "value", "weight", "notional"].map(size),
        ["Type", (each) => titled(each.type), "text"],
        positions.some((each) => each.id && each.asset) && ["Asset", (each) => each.asset, "text"],
        positions.some(terms) && ["Terms", (each) => el("span.prose", terms(each)), "text"],
        positions.some((each) => each.tags) && [
          "Tags",
          (each) => pairs(Object.entries(each.tags ?? {})),
          "text",
        ],
      ],
      positions,
      { most: 100 },
    ),
    el("div.actions", button("Copy them to the inputs", copy)),
  );
}
