// Requests as shell commands.

import { apiKey, methodOf, urlOf } from "./api.js";
import { button } from "./controls.js";
import { el, showDialog } from "./dom.js";

export function curlButton(requests, attributes) {
  return button("Show as curl", () => showCommands(requests()), attributes);
}

function showCommands(requests) {
  const text = el(
    "pre",
    { tabindex: 0 },
    requests.map(curlCommand).join("\n\n") || "There is no request yet.",
  );
  const copy = async ({ target }) => {
    getSelection().selectAllChildren(text);
    // The clipboard is closed to a page that is served by plain HTTP from another machine.
    const copied = await navigator.clipboard?.writeText(text.textContent).then(
      () => true,
      () => false,
    );
    target.textContent = copied ? "Copied" : "Selected: now copy it";
  };
  showDialog("The request as curl", (close) => [
    text,
    requests.some((each) => each.job) &&
      el("p.hint", "This starts a job. Leave out the Prefer header to wait for the result instead."),
    apiKey.get() ? el("p.hint", "Set API_KEY to your key first.") : null,
    el("div.actions", button("Copy", copy, { class: "primary" }), button("Close", close)),
  ]);
}

function curlCommand(request) {
  const method = methodOf(request);
  const words = [
    `curl ${["GET", "POST"].includes(method) ? "" : `-X ${method} `}${quoted(urlOf(request))}`,
    apiKey.get() && '-H "Authorization: Bearer $API_KEY"',
    request.idempotencyKey && `-H ${quoted(`Idempotency-Key: ${request.idempotencyKey}`)}`,
    request.job && "-H 'Prefer: respond-async'",
    ...(request.files ?? []).map(({ name }) => `-F ${quoted(`files=@"${name.replace(/["\\]/g, "\\$&")}"`)}`),
    // The shell expands nothing in a quoted here-document, and sets no limit on its length.
    request.body &&
      `-H 'Content-Type: application/json' --data-binary @- <<'JSON'\n${readableJson(request.body)}\nJSON`,
  ];
  return words.filter(Boolean).join(" \\\n  ");
}

function quoted(text) {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

/** Indented, but with whatever is short kept on one line. */
export function readableJson(value, indent = "") {
  const line = JSON.stringify(value, null, 1)
    .replace(/([[{])\n */g, "$1")
    .replace(/\n *([\]}])/g, "$1")
    .replace(/\n */g, " ");
  if (line.length <= 90 || typeof value !== "object") return line;
  const [list, inner] = [Array.isArray(value), `${indent}  `];
  const entries = Object.entries(value)
    .filter(([, entry]) => entry !== undefined)
    .map(([name, entry]) => inner + (list ? "" : `${JSON.stringify(name)}: `) + readableJson(entry, inner));
  return `${list ? "[" : "{"}\n${entries.join(",\n")}\n${indent}${list ? "]" : "}"}`;
}
