// Charts, by plotly.js. It loads in the background, so that figures never wait for it.

import { el, fill } from "./dom.js";

export const COLOURS = {
  main: "#2760c4",
  soft: "#9db6dd",
  muted: "#a3adbb",
  loss: "#c9372c",
  second: "#c77700",
  ink: "#1b2533",
};
export const SERIES_COLOURS = [
  COLOURS.main,
  COLOURS.second,
  "#12866f",
  "#8a4fc4",
  "#c2417f",
  "#56657a",
  "#1d9bc2",
  "#7a8a1e",
];

const AXIS = {
  gridcolor: "#edf0f4",
  zerolinecolor: "#c9d0da",
  linecolor: "#c9d0da",
  automargin: true,
  ticklabelstandoff: 4,
  exponentformat: "none",
  separatethousands: true,
};
const CONFIG = {
  displaylogo: false,
  showTips: false,
  modeBarButtons: [["zoom2d", "pan2d", "resetScale2d", "toImage"]],
};

const loaded = new Promise((resolve) => {
  const script = el("script", {
    src: "console/plotly.min.js",
    onload: () => resolve(true),
    onerror: () => resolve(false),
  });
  document.head.append(script);
});

/** Plotly reads tags such as <a> and <b> in any label, so every name and title passes through this. */
function plain(text) {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

/** `description` stands for the chart in a screen reader. `x` and `y` are plotly axes, with a plain `title`. */
export function chart(description, traces, { height = 280, x = {}, y = {}, ...rest } = {}) {
  const element = el("div.chart", { role: "img", "aria-label": description, style: `height: ${height}px` });
  const axis = ({ title, ...own }) => ({
    ...AXIS,
    ...(title && { title: { text: plain(title), standoff: 8, font: { size: 12 } } }),
    ...own,
  });
  const layout = {
    height,
    margin: { l: 68, r: 8, t: 28, b: 22 },
    font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: "#566273" },
    colorway: SERIES_COLOURS,
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
    hoverlabel: { bgcolor: "#fff", bordercolor: "#c9d0da", font: { color: COLOURS.ink }, namelength: -1 },
    xaxis: axis(x),
    yaxis: axis(y),
    ...rest,
  };
  // A chart can be drawn only once it has a width, and must be purged when it goes.
  const observer = new ResizeObserver(async () => {
    if (!(await loaded)) return fill(element, el("p.empty", "The charts did not load. Reload the page."));
    const width = element.clientWidth;
    if (!element.isConnected) {
      observer.disconnect();
      Plotly.purge(element);
    } else if (width && !element.layout) Plotly.newPlot(element, traces, { ...layout, width }, CONFIG);
    else if (width && width !== element.layout.width) Plotly.relayout(element, { width });
  });
  observer.observe(element);
  return element;
}

export function line(name, x, y, { opacity, ...style } = {}) {
  return { name: plain(name), x, y, opacity, mode: "lines", line: { width: 1.6, ...style } };
}

export function dots(name, x, y, marker) {
  return { name: plain(name), x, y, mode: "markers", marker, cliponaxis: false };
}

/** The days of `count` values, and their axis: dates, or numbers for an undated history. */
export function timeline(dates, count) {
  const days = dates ?? Array.from({ length: count }, (_, day) => day + 1);
  const kind = dates ? { type: "date", hoverformat: "%Y-%m-%d" } : { title: "Day" };
  // A set range, so that charts of the same days line up.
  return { days, axis: { ...kind, showgrid: false, range: count > 1 ? [days[0], days.at(-1)] : undefined } };
}
