// Asks for an API key, which is kept for as long as the tab is open.

import { apiKey } from "./api.js";
import { button, field, form, submitButton, textInput } from "./controls.js";
import { el, showDialog } from "./dom.js";

export const KEY_CHANGED = "keychanged";

export function askForKey(reason = "The key stays in this tab, and goes to this service alone.") {
  let key = "";
  const attributes = {
    type: "password",
    pattern: "\\s*[!-~]*\\s*",
    title: "Letters, digits and punctuation, without spaces",
  };
  showDialog("API key", (close) => {
    const use = (chosen) => {
      apiKey.set(chosen);
      close();
      dispatchEvent(new Event(KEY_CHANGED));
    };
    return form(
      () => use(key),
      field(
        "Key",
        textInput("key", "", (text = "") => (key = text), { ...attributes, required: true }),
        { hint: reason },
      ),
      el(
        "div.actions",
        submitButton("Use this key"),
        apiKey.get() ? button("Forget my key", () => use("")) : null,
        button("Close", close),
      ),
    );
  });
}
