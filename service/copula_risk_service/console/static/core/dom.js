// Builds elements. Text only ever becomes a text node, so no name can turn into markup.

/** `el("td.number", {title}, "text", child)`. An `on…` attribute is a listener; null and false are left out. */
export function el(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  const attributes = children[0]?.constructor === Object ? children.shift() : {};
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (isPresent(value)) element.setAttribute(name, value === true ? "" : value);
  }
  return fill(element, children);
}

/** Replaces the children, and keeps the keyboard's focus on the control of the same name. */
export function fill(element, ...children) {
  const focused = element.contains(document.activeElement) && document.activeElement.name;
  element.replaceChildren(...children.flat(Infinity).filter(isPresent));
  if (focused) element.querySelector(`[name="${CSS.escape(focused)}"]`)?.focus();
  return element;
}

function isPresent(value) {
  return value !== null && value !== undefined && value !== false;
}

export function card(title, note, ...content) {
  return el("section.card", { "aria-label": title }, el("h3", title), note && el("p.hint", note), content);
}

export function facts(pairs) {
  const known = pairs.filter(([, value]) => isPresent(value) && value !== "");
  return el(
    "dl.facts",
    known.map(([term, value]) => el("div", el("dt", term), el("dd", value))),
  );
}

export function tile(label, figure, note) {
  return el(
    "div.tile",
    { role: "group", "aria-label": label },
    el("h3", label),
    el("p.figure", figure),
    el("p.hint", note),
  );
}

const TONES = {
  good: ["pass", "green", "ok", "accept", "converged"],
  caution: ["warn", "yellow", "amber", "excess"],
  bad: ["fail", "red", "breach", "reject", "stale"],
};

export function toneOf(status) {
  return Object.keys(TONES).find((tone) => TONES[tone].includes(status)) ?? "neutral";
}

export function badge(status, text = status) {
  return el(`span.badge.${toneOf(status)}`, text);
}

/** A modal that leaves the page when it closes. `content` is given the function that closes it. */
export function showDialog(title, content) {
  const dialog = el("dialog", { "aria-label": title, onclose: () => dialog.remove() });
  document.body.append(
    fill(
      dialog,
      el("h2", title),
      content(() => dialog.close()),
    ),
  );
  dialog.showModal();
}
