// The portfolio: edited by hand, or read from a table.

import { call } from "../core/api.js";
import { acceptDrops, field, fileButton, numberInput } from "../core/controls.js";
import { curlButton } from "../core/curl.js";
import { el, fill } from "../core/dom.js";
import { warningList } from "../core/notices.js";
import { kept } from "../core/storage.js";
import { editAsJson, positionRows, withoutDefaults } from "./position_rows.js";
import { TABLE_OPTIONS, account, disclosure, optionsForm, refusal } from "./reading.js";
import { SAMPLE_BOOK, startingBook } from "./starting_book.js";
import { inputs, onChange, update } from "./state.js";

const OPTIONS = [
  "asset_column",
  "size_column",
  "size",
  "unit",
  "currency",
  "rate",
  "skip",
  "rename",
  ...TABLE_OPTIONS,
];

export function positionsSection() {
  const [rows, total, origin, reading] = [el("div"), el("div"), el("p.hint"), el("div.stack")];
  const state = kept("positions", { isUsersOwn: false, history: null });
  let controller, reread; // `reread` is set while the positions are as a file gave them

  function set(portfolio, { own = true, note = null } = {}) {
    [state.isUsersOwn, reread] = [own, null];
    controller?.abort();
    fill(reading);
    fill(origin, note);
    update({ portfolio });
    showTotal();
  }

  function showTotal() {
    const { value, positions } = inputs.portfolio;
    const isTyping = total.contains(document.activeElement);
    total.hidden =
      !isTyping && !value && !positions.some(({ weight }) => weight !== undefined && weight !== null);
  }

  function replace(portfolio, how) {
    set(portfolio, how);
    draw();
  }

  function draw() {
    const { portfolio, history } = inputs;
    const pillars = Object.values(history?.history.curves ?? {}).flatMap((curve) =>
      Object.keys(curve.pillars),
    );
    fill(
      rows,
      positionRows({
        noun: "Position",
        pointer: "/portfolio/positions",
        positions: portfolio.positions,
        assets: history?.series.filter((name) => !pillars.includes(name)) ?? [],
        onChange: (positions) => set({ ...inputs.portfolio, positions }),
        editJson: () => editAsJson("The portfolio as JSON", inputs.portfolio, replace),
      }),
    );
    const value = numberInput(
      "portfolio value",
      portfolio.value,
      (value) => set({ ...inputs.portfolio, value }),
      { placeholder: "Nothing: show figures in percent" },
    );
    fill(total, field("Weights are fractions of", value, { pointer: "/portfolio/value" }));
    showTotal();
  }

  async function read(files, query = {}) {
    controller?.abort();
    const { signal } = (controller = new AbortController());
    const request = { path: "portfolios/read", files, query: { ...query, history_id: inputs.history?.id } };
    const readWith = (changes) => read(files, { ...query, ...changes });
    fill(reading, el("p.working", "Reading…"));
    try {
      const { portfolio, file, warnings } = await call(request, signal);
      replace(withoutDefaults(portfolio));
      reread = readWith;
      const [how, settings] = [disclosure("How it was read"), disclosure("Reading options")];
      fill(
        how.content,
        account(file),
        curlButton(() => [request], { class: "link" }),
      );
      fill(settings.content, optionsForm(OPTIONS, query, readWith));
      fill(reading, warningList(warnings), how.element, settings.element);
    } catch (problem) {
      if (!signal.aborted)
        fill(
          reading,
          el("p.hint", `${files[0].name} is not read yet; the positions are unchanged.`),
          refusal(problem, readWith, query),
        );
    }
  }

  onChange(({ history, offered }) => {
    if (offered?.portfolio) replace({ positions: [], ...offered.portfolio });
    if (history === undefined) return;
    rows.hidden = origin.hidden = !history && !state.isUsersOwn;
    if (!history) return;
    const isKnown = ({ asset, curve }) =>
      history.series.includes(asset) || Object.hasOwn(history.history.curves, curve);
    const isSame = history.id === state.history;
    state.history = history.id;
    // A file is read again, to be matched to the new history and checked against its prices.
    if (reread && !isSame && history.id !== "sample") return reread({});
    if (state.isUsersOwn && (isSame || inputs.portfolio.positions.some(isKnown))) return draw();
    const note = "Made up to start with. A negative size is short.";
    replace(history.id === "sample" ? SAMPLE_BOOK : startingBook(history), { own: false, note });
  });

  const heading = el("div.heading", el("h2", "Positions"), fileButton("Read from a table", read));
  const section = el(
    "section",
    { "aria-label": "Positions", "data-pointer": "/portfolio" },
    heading,
    el("div.stack", reading, rows, total, origin),
  );
  acceptDrops(section, read);
  return section;
}
