// Makes a book of the present portfolio and model.

import { checkbox, field, form, numberInput, submitButton, textInput } from "../../core/controls.js";
import { card, el } from "../../core/dom.js";
import { amounts, counted, level, modelName } from "../../core/format.js";
import { Panel } from "../../core/panel.js";
import { withInputs } from "../../inputs/state.js";
import { ageOf } from "./model_age.js";

const HEADROOM = 1.5;
const WARN_AT = 0.8;
const MODEL_AGE_DAYS = 5; // a long weekend, and a day's delay
const NAME_RULE = {
  required: true,
  pattern: "[A-Za-z0-9_\\-][A-Za-z0-9_.\\-]{0,63}",
  title: "Letters, digits, dots, hyphens and underscores",
};

export function newBookForm(onMade) {
  let [isOpen, name, everySeries, draft, oldest] = [false, "my-book", false, null, MODEL_AGE_DAYS];

  const typed = {}; // the limits that the user has set, which outlast a change of inputs

  // Today's figures suggest the limits, and name the fit.
  const figures = new Panel({
    question: () => (isOpen ? withInputs((body) => ({ path: "risk", body })) : ""),
    render,
  });

  const saving = new Panel({
    question() {
      if (!isOpen || !draft) return "";
      const {
        model_id,
        limits,
        isDated,
        body: { history_id, model, portfolio, horizon_days, simulation },
      } = draft;
      // Revision 0 stands for no book, so one of the same name is never overwritten.
      const body = {
        model_id,
        portfolio,
        horizon_days,
        simulation,
        limits: limits.filter(({ limit }) => limit !== undefined),
        max_model_age_days: isDated ? oldest : undefined,
        revision: 0,
      };
      const put = { method: "PUT", path: `books/${name}`, body };
      return everySeries ? { path: "models", body: { history_id, model }, put } : put;
    },
    async ask(request, call) {
      const put = request.put ?? request;
      const model_id = request.put ? (await call(request)).id : put.body.model_id;
      const book = await call({ ...put, body: { ...put.body, model_id } }).catch((problem) => {
        if (problem.code === "revision_conflict")
          problem.errors = [{ pointer: "/path/name", detail: "A book of this name exists. Choose another." }];
        throw problem;
      });
      onMade(book.name);
    },
    invitation: "This stores the book on the service, where others can see it.",
  });

  function render(report, { body }) {
    const figure = report.risk.find(({ confidence }) => confidence === 0.99) ?? report.risk[0];
    const { confidence } = figure;
    const suggested = (measure) =>
      figure[measure] > 0 ? Number((HEADROOM * figure[measure]).toPrecision(2)) : undefined;
    const limits = [
      { name: "VaR", measure: "var", confidence, limit: suggested("var") },
      { name: "ES", measure: "es", confidence, limit: suggested("es") },
      { name: "Gross", measure: "gross_exposure" },
    ].map((limit) => ({ ...limit, ...typed[limit.name], warn_at: WARN_AT }));
    draft = { model_id: report.model_id, body, limits, isDated: Boolean(report.as_of) };
    saving.refresh();
    const edited = (apply) => (value) => {
      apply(value);
      saving.refresh();
    };
    const limitField = (limit) =>
      field(
        limit.confidence ? `${limit.name} ${level(confidence)} limit` : "Gross exposure limit",
        numberInput(
          limit.name,
          limit.limit,
          edited((amount) => Object.assign(limit, (typed[limit.name] = { limit: amount }))),
          { placeholder: "None" },
        ),
        { hint: limit.confidence && `Now ${amounts(figure.es)(figure[limit.measure])}` },
      );
    return form(
      () => saving.run(),
      el(
        "p",
        `${counted(body.portfolio.positions.length, "position")} · ${modelName(report.model)}. Each limit warns from ${level(WARN_AT)}.`,
      ),
      el(
        "div.group",
        { "data-pointer": "/limits" },
        field(
          "Name",
          textInput(
            "name",
            name,
            edited((text) => (name = text)),
            NAME_RULE,
          ),
          { pointer: "/path/name" },
        ),
        limits.map(limitField),
        report.as_of &&
          field(
            "Oldest model, in days",
            numberInput(
              "age",
              oldest,
              edited((days) => (oldest = days)),
              { placeholder: "No limit" },
            ),
            {
              pointer: "/max_model_age_days",
              hint: `This one is ${counted(ageOf(report.as_of), "day")} old.`,
            },
          ),
      ),
      report.as_of &&
        el(
          "p.hint",
          "Once its model is older than allowed, a book rejects every trade. To try trades on past prices, clear the age.",
        ),
      checkbox(
        "every series",
        "Fit the model to every series of the history, so that any can be traded. Its figures can then differ from these.",
        everySeries,
        edited((on) => (everySeries = on)),
      ),
      submitButton("Create the book"),
    );
  }

  function setOpen(open) {
    isOpen = open;
    if (!open) saving.clear();
    figures.refresh();
    saving.refresh();
  }

  return {
    element: card("New book from the present portfolio and model", null, figures.element, saving.element),
    panels: [figures, saving],
    setOpen,
  };
}
