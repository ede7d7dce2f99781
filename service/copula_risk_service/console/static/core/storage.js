// What the page keeps over a reload. It stays in this tab, and goes when the tab closes.

const PREFIX = "copula-risk.state.";
const sources = new Map(); // by name, the function that gives what to keep

/** What was kept under `name`, if anything. From now on, what `source()` gives is kept in its place. */
export function recall(name, source) {
  sources.set(name, source);
  try {
    return JSON.parse(sessionStorage.getItem(PREFIX + name)) ?? undefined;
  } catch {
    return undefined;
  }
}

/** An object that is as it was left after a reload. */
export function kept(name, initial) {
  const state = { ...initial };
  return Object.assign(
    state,
    recall(name, () => state),
  );
}

export function startAfresh() {
  forget();
  sources.clear();
  location.reload();
}

function forget() {
  for (const name of sources.keys()) sessionStorage.removeItem(PREFIX + name);
}

function save() {
  forget();
  // The smallest first, so that a long answer which fills the browser's quota costs only itself.
  const texts = [...sources].map(([name, source]) => [name, JSON.stringify(source() ?? null)]);
  for (const [name, text] of texts.sort(([, one], [, other]) => one.length - other.length)) {
    try {
      sessionStorage.setItem(PREFIX + name, text);
    } catch {
      return;
    }
  }
}

addEventListener("pagehide", save);
document.addEventListener("visibilitychange", () => document.hidden && save());
