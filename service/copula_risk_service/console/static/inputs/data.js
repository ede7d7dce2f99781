// The history: the sample, the user's files, or one that the service has stored.

import { call } from "../core/api.js";
import { acceptDrops, button, field, fileButton, select } from "../core/controls.js";
import { curlButton } from "../core/curl.js";
import { el, fill } from "../core/dom.js";
import { counted, listed } from "../core/format.js";
import { KEY_CHANGED } from "../core/key.js";
import { problemNotice, warningList, wording } from "../core/notices.js";
import { kept } from "../core/storage.js";
import { TABLE_OPTIONS, account, disclosure, optionsForm, question, refusal } from "./reading.js";
import { historyName, historyNames, onChange, update } from "./state.js";

const NO_KIND = {
  kind: undefined,
  unit: undefined,
  curve: undefined,
  quote: undefined,
  compounding: undefined,
};
const CURVE = { kind: "rates", unit: "percent", curve: "yields" };
const KINDS = [
  ["Prices", { kind: "prices" }],
  ["Returns in percent", { kind: "simple_returns", unit: "percent" }],
  ["Returns as decimals", { kind: "simple_returns", unit: "decimal" }],
  ["Log returns in percent", { kind: "log_returns", unit: "percent" }],
  ["Log returns as decimals", { kind: "log_returns", unit: "decimal" }],
  ["Prices that can be negative", { kind: "absolute_prices" }],
  ["Rates in percent", { kind: "rates", unit: "percent" }],
  ["Rates as decimals", { kind: "rates", unit: "decimal" }],
  ["A par yield curve in percent", { ...CURVE, quote: "par", compounding: "semiannual" }],
  ["A zero yield curve in percent", { ...CURVE, quote: "zero", compounding: "annual" }],
];
const OPTIONS = [...TABLE_OPTIONS, "field", "name", "date_column", "series_column", "timezone"];
const MOST_VALUES_FETCHED = 2_000_000;
const MOST_ACCOUNTS = 10;

export function dataSection() {
  const [body, how, settings] = [
    el("div.stack"),
    disclosure("How it was read", true),
    disclosure("Reading options"),
  ];
  let upload = null; // {files, query}; null for a stored history
  const state = kept("data", { stored: null }); // the summary of the history in use; null for the sample
  let controller, failed, hasTenors;

  const request = () =>
    upload ? { path: "histories", ...upload } : { path: `histories/${state.stored?.id ?? "sample"}` };
  const useStored = (summary) => {
    state.stored = summary?.id === "sample" ? null : summary;
    load(null);
  };
  const reread = (changes) => load({ ...upload, query: { ...upload.query, ...changes } });
  const setKind = (options) => reread({ ...NO_KIND, ...options });
  const openFiles = (files) => {
    hasTenors = false;
    load({ files, query: {} });
  };
  const addFiles = (files) => load({ ...upload, files: [...upload.files, ...files] });

  async function load(source) {
    controller?.abort();
    const { signal } = (controller = new AbortController());
    [upload, failed] = [source, false];
    update({ history: null });
    draw([el("p.working", "Reading…"), upload?.query.kind && kindField(upload.query)]);
    try {
      if (!upload) {
        const history = await (state.stored ? withValues(state.stored, signal) : call(request(), signal));
        draw(
          summary(history, state.stored ? undefined : "Eight currencies in euros. Source: ECB statistics."),
        );
        return update({ history: { ...history, id: state.stored?.id ?? "sample" } });
      }
      const receipt = await call(request(), signal);
      hasTenors = receipt.files.some((file) => Object.keys(file.tenors).length > 1);
      // Figures from returns read as prices would look plausible, so none are shown until this is settled.
      const doubt = receipt.warnings.find(({ code }) => code === "doubtful_kind");
      if (doubt && !upload.query.kind) return draw([summary(receipt), kindQuestion(doubt)], receipt);
      const history = await withValues(receipt, signal, upload.query);
      state.stored = { ...history, history: undefined };
      historyNames[receipt.id] = listed(upload.files.map((file) => file.name));
      draw([summary(receipt), kindField(history.history)], receipt);
      update({ history });
    } catch (problem) {
      if (signal.aborted) return;
      failed = true;
      draw(
        upload
          ? [refusal(problem, reread), upload.query.kind && kindField(upload.query)]
          : problemNotice(problem, () => load(null)),
      );
    }
  }

  function draw(content, receipt) {
    const names = upload?.files.map((file) => file.name);
    fill(
      body,
      el("p.source", names ? listed(names) : historyName(state.stored?.id ?? "sample")),
      el("div.stack", { "data-pointer": "/history_id" }, content),
      receipt && how.element,
      upload && settings.element,
      el(
        "div.actions",
        fileButton("Open files", openFiles, { multiple: true }),
        upload && fileButton("Add more", addFiles, { multiple: true }),
        (upload || state.stored) && button("Use the sample", () => useStored(null)),
      ),
      !upload &&
        el(
          "p.hint",
          "Or drop CSV, Excel or Parquet files on the page, or choose a ",
          el("a", { href: "#histories" }, "stored history"),
          ".",
        ),
    );
    if (!upload) return;
    fill(
      settings.content,
      optionsForm(upload.query.curve ? [...OPTIONS, "compounding"] : OPTIONS, upload.query, reread),
    );
    const warnings = receipt?.warnings.filter(({ code }) => upload.query.kind || code !== "doubtful_kind");
    fill(how.content, receipt && [receipt.files.slice(0, MOST_ACCOUNTS).map(account), warningList(warnings)]);
  }

  function kindQuestion(doubt) {
    const likely = KINDS.filter(
      ([, { kind }]) => kind === "prices" || (hasTenors ? kind === "rates" : kind.endsWith("returns")),
    );
    return question(
      "What are these values?",
      wording(doubt),
      likely.map(([label, options]) => button(label, () => setKind(options))),
    );
  }

  function kindField({ kind, unit }) {
    const offered = KINDS.filter(([, options]) => hasTenors || !options.curve).map(([label, options]) => [
      options,
      label,
    ]);
    const isRead = ([options]) =>
      options.kind === kind && (options.unit ?? unit) === unit && options.quote === upload.query.quote;
    const hint =
      upload.query.curve &&
      `Compounding: ${upload.query.compounding ?? "automatic"}. Change it under Reading options.`;
    return field("The values are", select("kind", offered, offered.find(isRead)?.[0], setKind), { hint });
  }

  acceptDrops(document.body, openFiles);
  addEventListener(KEY_CHANGED, () => failed && load(upload));
  onChange(({ offered }) => offered?.stored && useStored(offered.stored));
  load(null);
  const heading = el(
    "div.heading",
    el("h2", "Data"),
    curlButton(() => [request()], { class: "link" }),
  );
  return el("section", { "aria-label": "Data" }, heading, body);
}

/** A history too large for a browser to hold comes without its values, which only refine some defaults. */
async function withValues(summary, signal, { kind = "prices" } = {}) {
  if (summary.rows * summary.series.length <= MOST_VALUES_FETCHED)
    return call({ path: `histories/${summary.id}` }, signal);
  return { ...summary, history: { kind, kinds: {}, curves: {}, dates: null, series: null } };
}

function summary({ rows, series, first_date, last_date }, note) {
  const period = first_date ? `${first_date} to ${last_date}` : "undated";
  return el(
    "p.hint",
    `${counted(rows, "day")}, ${period}`,
    el("br"),
    note ?? `${counted(series.length, "series", "series")}: ${listed(series)}`,
  );
}
