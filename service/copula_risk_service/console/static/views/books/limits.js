// Edits a book's limits, its net asset value and the age allowed to its model.

import { button, field, form, numberInput, select, submitButton, textInput } from "../../core/controls.js";
import { card, el, fill } from "../../core/dom.js";
import { titled } from "../../core/format.js";
import { notice } from "../../core/notices.js";
import { Panel } from "../../core/panel.js";
import { jsonDialog, withoutDefaults } from "../../inputs/position_rows.js";

const MEASURES = ["var", "es", "gross_exposure", "net_exposure", "dv01", "concentration"];
const AT_A_LEVEL = ["var", "es", "relative_var"];
const UNITS = [
  ["currency", "Money"],
  ["nav", "Share of NAV"],
];

export function limitsPage(reload) {
  const [element, fields] = [el("div"), el("div.stack", { "data-pointer": "/limits" })];
  let [book, stored, draft] = [null, null, null];

  const saving = new Panel({
    question: () => (book ? { method: "PUT", path: `books/${book.name}`, body: draft } : ""),
    // With the revision, a change that someone else has just made is not overwritten.
    ask: (request, call) =>
      call({ ...request, body: { ...request.body, revision: book.revision } }).finally(reload),
    render: ({ revision }) => notice("good", `Saved as revision ${revision}.`),
    invitation: "A change is logged, and applies to the next check.",
    clearsOnChange: true,
  });

  function set(changes, redraw) {
    draft = { ...draft, ...changes };
    if (redraw) draw();
    saving.refresh();
  }

  function row(limit, place) {
    const label = `Limit ${place + 1}`;
    const edit = (changes, redraw) =>
      set({ limits: draft.limits.with(place, { ...draft.limits[place], ...changes }) }, redraw);
    const pointer = (name) => ({ pointer: `/limits/${place}/${name}` });
    const number = (title, name, attributes) =>
      field(
        title,
        numberInput(`${label} ${name}`, limit[name], (value) => edit({ [name]: value }), attributes),
        pointer(name),
      );
    const setMeasure = (measure) => {
      const { name, limit, warn_at, tags } = draft.limits[place];
      set({ limits: draft.limits.with(place, { name, measure, limit, warn_at, tags }) }, true);
    };
    const measures = [...new Set([...MEASURES, limit.measure])].map((name) => [name, titled(name)]);
    const scope = Object.entries(limit.tags ?? {}).map(([tag, value]) => `${tag}: ${value}`);
    return el(
      "div.group.entry",
      { role: "group", "aria-label": label, "data-pointer": `/limits/${place}` },
      field(
        "Name",
        textInput(`${label} name`, limit.name, (name) => edit({ name })),
        { ...pointer("name"), hint: scope.join(", ") || null },
      ),
      field("Measure", select(`${label} measure`, measures, limit.measure, setMeasure)),
      number("Limit", "limit", { percent: limit.unit === "nav" }),
      limit.measure !== "relative_var" &&
        field(
          "In",
          select(`${label} unit`, UNITS, limit.unit ?? "currency", (unit) => edit({ unit }, true)),
        ),
      number("Warn from", "warn_at", { percent: true, placeholder: "Never" }),
      AT_A_LEVEL.includes(limit.measure) && [
        number("Confidence", "confidence", { percent: true, placeholder: "99%" }),
        number("Days ahead", "horizon_days", { placeholder: String(book.horizon_days) }),
      ],
      button("×", () => set({ limits: draft.limits.toSpliced(place, 1) }, true), {
        class: "remove",
        "aria-label": `Remove ${label.toLowerCase()}`,
      }),
    );
  }

  function draw() {
    const add = () =>
      set(
        {
          limits: [...draft.limits, { name: `Limit ${draft.limits.length + 1}`, measure: "gross_exposure" }],
        },
        true,
      );
    const editJson = () =>
      jsonDialog("The limits as JSON", draft.limits, (limits) => {
        if (!Array.isArray(limits) || !limits.every((each) => typeof each?.measure === "string"))
          throw new Error("Give a list of limits, each with a measure.");
        set({ limits }, true);
      });
    const setting = (label, name, placeholder) =>
      field(
        label,
        numberInput(name, draft[name] ?? undefined, (value = null) => set({ [name]: value }), {
          placeholder,
        }),
        { pointer: `/${name}` },
      );
    fill(
      fields,
      draft.limits.map(row),
      el(
        "div.group",
        setting("Oldest model, in days", "max_model_age_days", "No limit"),
        setting("Net asset value", "nav", "The positions' value"),
      ),
      el(
        "div.actions",
        submitButton("Save the limits"),
        button("Add a limit", add),
        button("Edit as JSON", editJson),
      ),
    );
  }

  function setBook(next) {
    const isOther = next?.name !== book?.name;
    book = next;
    if (!book) return saving.clear();
    const settings = {
      limits: withoutDefaults(book.limits),
      max_model_age_days: book.max_model_age_days,
      nav: book.nav,
    };
    // What the user is typing stays, unless the stored limits have changed.
    if (isOther || JSON.stringify(settings) !== stored) {
      [stored, draft] = [JSON.stringify(settings), settings];
      const note = "Limits on tags, stress losses and relative VaR are added as JSON.";
      fill(
        element,
        card(
          `Limits of ${book.name}`,
          note,
          form(() => saving.run(), fields),
          saving.element,
        ),
      );
      draw();
    }
    saving.refresh();
  }

  return { element, panels: [saving], setBook };
}
