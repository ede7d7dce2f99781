// Holds the answer to one question, and knows whether that is still the question being asked.

import { call } from "./api.js";
import { button } from "./controls.js";
import { el, fill } from "./dom.js";
import { percent } from "./format.js";
import { notice, placeBesideCauses, problemNotice } from "./notices.js";
import { recall } from "./storage.js";

const TYPING_MILLISECONDS = 300;

export class Panel {
  #status = el("div.status", { role: "status" });
  #body = el("div.results");
  element = el("div.panel", this.#status, this.#body);
  #outcome = null; // {key, requests, answer or problem}
  #recalled; // an outcome from before a reload, until the inputs ask its question again
  #running = null; // {key, controller}
  #unplace = () => {};

  /**
   * `question()` is the request that the inputs now make, or a string that says what is missing.
   * `render(answer, request)` draws it. `ask(request, call)` may make further calls.
   * With an `invitation` the panel waits for `run()`; without one it follows the inputs by itself.
   * With a `name`, its answer is kept over a reload. `clearsOnChange` is for a request that changes something:
   * its receipt goes when the inputs change, since nothing is to be run again.
   */
  constructor({
    question,
    render,
    ask = (request, call) => call(request),
    invitation,
    name,
    clearsOnChange,
  }) {
    Object.assign(this, { question, render, ask, invitation, clearsOnChange });
    if (name)
      this.#recalled = recall(`answer ${name}`, () =>
        this.#outcome?.answer ? this.#outcome : this.#recalled,
      );
  }

  /** Those behind the figures shown, or else the one that would be sent. */
  get requests() {
    const request = this.question();
    if (typeof request === "string") return [];
    return this.#outcome?.key === JSON.stringify(request) ? this.#outcome.requests : [request];
  }

  /** To be called whenever an input changes or the panel comes into sight. */
  refresh() {
    const key = JSON.stringify(this.question());
    if (!this.#outcome && this.#recalled?.key === key) this.#settle(this.#recalled);
    if (this.clearsOnChange && this.#outcome && this.#outcome.key !== key) this.#settle(null);
    if (this.invitation === undefined && this.#running?.key !== key) {
      this.#stop();
      if (this.#outcome?.key !== key) this.run(this.#outcome ? TYPING_MILLISECONDS : 0);
    }
    this.#showState();
  }

  /** Takes its notes off the inputs, which other views share. */
  leave() {
    this.#unplace();
  }

  clear() {
    this.#stop();
    this.#settle(null);
  }

  forgetProblem() {
    if (this.#outcome?.problem) this.clear();
  }

  async run(delay = 0) {
    this.#stop();
    const request = this.question();
    if (typeof request === "string") return this.#settle(null);
    const [key, controller, requests] = [JSON.stringify(request), new AbortController(), []];
    const running = { key, controller, progress: request.job && this.#progressBar() };
    const recordedCall = (each) => {
      requests.push(each);
      return call(each, controller.signal, running.progress?.show);
    };
    this.#running = running;
    this.#showState();
    await new Promise((resume) => setTimeout(resume, delay));
    if (this.#running !== running) return;
    const result = await this.ask(request, recordedCall).then(
      (answer) => ({ answer }),
      (problem) => ({ problem }),
    );
    if (this.#running !== running) return; // a newer question has been asked
    this.#running = null;
    this.#settle({ key, request, requests, ...result });
    if (this.invitation !== undefined) this.#bringIntoSight();
  }

  /** Draws the same answer again, as when another of its levels is chosen. */
  redraw() {
    const { answer, request, problem } = this.#outcome ?? {};
    try {
      fill(
        this.#body,
        problem ? problemNotice(problem, () => this.run()) : answer && this.render(answer, request),
      );
    } catch (error) {
      // Or the last answer would stay, and pass for this one.
      fill(this.#body, notice("bad", `The console could not show this answer: ${error.message}`));
      reportError(error);
    }
  }

  /** On a small screen, an answer that the user asked for may lie below the form that asked. */
  #bringIntoSight() {
    const { top, height } = this.element.getBoundingClientRect();
    if (height > 100 && top > innerHeight - 300)
      scrollBy({ top: top - innerHeight / 3, behavior: "instant" });
  }

  #stop() {
    this.#running?.controller.abort();
    this.#running = null;
  }

  #settle(outcome) {
    this.#outcome = outcome;
    this.redraw();
    this.#showState();
  }

  #showState() {
    const [question, outcome, running] = [this.question(), this.#outcome, this.#running];
    const key = JSON.stringify(question);
    const stale = outcome !== null && outcome.key !== key;
    this.#body.classList.toggle("stale", stale);
    this.#body.inert = stale;
    this.#body.hidden = stale && Boolean(outcome.problem);
    this.element.setAttribute("aria-busy", String(running !== null));

    const messages = [];
    if (running?.progress) messages.push(running.progress.element);
    if (typeof question === "string") messages.push(el("p.empty", question));
    else if (running && running.key !== key)
      messages.push(notice("caution", "The inputs have changed since this run began."));
    else if (running && !running.progress && (stale || !outcome?.answer))
      messages.push(el("p.working", "Computing…"));
    else if (!running && stale && outcome.answer)
      messages.push(notice("caution", "Out of date: the inputs have changed. Run it again."));
    else if (!running && (stale || !outcome)) messages.push(el("p.empty", this.invitation));
    fill(this.#status, messages);

    this.#unplace();
    if (!outcome || stale || !this.element.checkVisibility()) return;
    this.#unplace = placeBesideCauses(outcome.problem ?? { warnings: outcome.answer?.warnings });
  }

  #progressBar() {
    const [bar, words] = [
      el("progress", { max: 1, value: 0, "aria-label": "Progress" }),
      el("span", "Starting"),
    ];
    const cancel = () => {
      this.#stop();
      this.#showState();
    };
    const show = ({ status, progress }) => {
      bar.value = progress;
      words.textContent = status === "queued" ? "Waiting for a worker" : `Running, ${percent(progress, 0)}`;
    };
    return { show, element: el("div.progress", words, bar, button("Cancel", cancel)) };
  }
}
