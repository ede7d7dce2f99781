// Starts the console, and shows one view at a time.

import { apiKey, call } from "./core/api.js";
import { button } from "./core/controls.js";
import { el, fill } from "./core/dom.js";
import { KEY_CHANGED, askForKey } from "./core/key.js";
import { problemNotice } from "./core/notices.js";
import { startAfresh } from "./core/storage.js";
import { dataSection } from "./inputs/data.js";
import { inputsDrawer } from "./inputs/drawer.js";
import { measureSection } from "./inputs/measure.js";
import { modelSection } from "./inputs/model.js";
import { positionsSection } from "./inputs/positions.js";
import { inputs, onChange } from "./inputs/state.js";
import { allocationView } from "./views/allocation.js";
import { backtestView } from "./views/backtest.js";
import { booksView } from "./views/books/index.js";
import { compareView } from "./views/compare.js";
import { copulasView } from "./views/copulas.js";
import { diagnosticsView } from "./views/diagnostics.js";
import { historiesView } from "./views/histories.js";
import { riskView } from "./views/risk.js";
import { sensitivitiesView } from "./views/sensitivities.js";
import { stressView } from "./views/stress.js";

// Each makes `{element, panels}`, and perhaps `enter`, to be called when it comes into sight.
const VIEWS = {
  Risk: riskView,
  Stress: stressView,
  Sensitivities: sensitivitiesView,
  Allocation: allocationView,
  Backtest: backtestView,
  Compare: compareView,
  Copulas: copulasView,
  Diagnostics: diagnosticsView,
  Books: booksView,
  Histories: historiesView,
};
const [nav, aside, main] = ["nav", "aside", "main"].map((tag) => document.querySelector(tag));

async function start() {
  try {
    const catalog = await call({ path: "catalog" });
    if (inputs.catalog) return;
    inputs.catalog = catalog;
  } catch (problem) {
    fill(main, problemNotice(problem, start));
    if (problem.status === 401 && !apiKey.get()) askForKey("This service needs a key. It stays in this tab.");
    return;
  }
  removeEventListener(KEY_CHANGED, start);
  const footer = el("section", button("Start afresh", startAfresh, { class: "link" }));
  fill(
    aside,
    inputsDrawer(aside),
    dataSection(),
    positionsSection(),
    modelSection(),
    measureSection(),
    footer,
  );
  showViews();
}

function showViews() {
  const views = Object.entries(VIEWS).map(([name, make]) => ({
    name,
    link: el("a", { href: `#${name.toLowerCase()}` }, name),
    ...make(),
  }));
  let shown;
  const refresh = () => shown.panels.forEach((panel) => panel.refresh());
  const follow = () => {
    shown?.panels.forEach((panel) => panel.leave());
    shown = views.find(({ link }) => link.hash === location.hash) ?? views[0];
    for (const view of views) {
      view.element.hidden = view !== shown;
      view.link.ariaCurrent = view === shown ? "page" : null;
    }
    document.title = `${shown.name} · copula-risk`;
    main.scrollTop = document.documentElement.scrollTop = 0;
    shown.enter?.();
    refresh();
  };
  fill(
    nav,
    views.map(({ link }) => link),
  );
  fill(
    main,
    views.map(({ element }) => element),
  );
  onChange(refresh);
  addEventListener("hashchange", follow);
  addEventListener(KEY_CHANGED, () => {
    for (const view of views) view.panels.forEach((panel) => panel.forgetProblem());
    follow();
  });
  follow();
}

document.querySelector("#key").addEventListener("click", () => askForKey());
document.querySelector("#skip").addEventListener("click", () => main.focus());
addEventListener(KEY_CHANGED, start);
start();
