// On a narrow screen the inputs fold into one line, so that a view's result comes first.

import { button } from "../core/controls.js";
import { el, fill } from "../core/dom.js";
import { counted } from "../core/format.js";
import { historyName, inputs, onChange } from "./state.js";

export function inputsDrawer(aside) {
  const summary = el("span.hint");
  const setOpen = (open) => {
    aside.classList.toggle("open", open);
    toggle.ariaExpanded = String(open);
  };
  const toggle = button("Inputs", () => setOpen(!aside.classList.contains("open")), {
    class: "drawer",
    "aria-expanded": "false",
  });
  toggle.append(summary);
  onChange(() => {
    const { history, portfolio } = inputs;
    fill(
      summary,
      history
        ? `${counted(portfolio.positions.length, "position")} · ${historyName(history.id)}`
        : "No history yet",
    );
  });
  addEventListener("hashchange", () => setOpen(false));
  return toggle;
}
