// Figures and names as people read them.

const ABSENT = "–";

export function fixed(value, decimals = 0) {
  if (value === null || value === undefined) return ABSENT;
  const digits = {
    minimumFractionDigits: decimals,
    maximumFractionDigits: decimals,
    signDisplay: "negative",
  };
  return value.toLocaleString("en-US", digits).replace("-", "−");
}

function decimalsFor(size, digits) {
  return size ? Math.min(Math.max(digits - 1 - Math.floor(Math.log10(Math.abs(size))), 0), 12) : 0;
}

export function significant(value, digits = 4) {
  if (value && Math.abs(value) < 1e-4) return value.toExponential(digits - 1).replaceAll("-", "−");
  return fixed(value, decimalsFor(value, digits));
}

/** Writes amounts to the decimals that suit one of the size of `scale`, so that columns line up. */
export function amounts(scale) {
  return (value) => fixed(value, decimalsFor(scale, 4));
}

/** Whether a portfolio is weights of nothing stated, so that its figures are fractions of its value. */
export function isInWeights({ value, positions }) {
  return !value && positions.length > 0 && positions.every(({ weight }) => typeof weight === "number");
}

/** Writes a portfolio's figures: as amounts, or for weights as percentages. */
export function money(portfolio, scale) {
  return isInWeights(portfolio)
    ? (share) => percent(share, Math.max(decimalsFor(100 * scale, 2), 2))
    : amounts(scale);
}

export function percent(share, decimals = 1) {
  return Number.isFinite(share) ? `${fixed(100 * share, decimals)}%` : ABSENT;
}

export function level(confidence) {
  return `${Number((100 * confidence).toPrecision(10))}%`;
}

export function pValue(value) {
  return value !== null && value < 0.001 ? "< 0.001" : fixed(value, 3);
}

export function counted(count, noun, plural = `${noun}s`) {
  return `${fixed(count)} ${count === 1 ? noun : plural}`;
}

export function listed(names, most = 12) {
  return (
    names.slice(0, most).join(", ") + (names.length > most ? ` and ${fixed(names.length - most)} more` : "")
  );
}

const ACRONYMS =
  /\b(aic|amh|aparch|ar1?|arma11|bekk|bic|cml|dcc|dv01|e?garch|es|evt|ewma|fra|fx|gjr|hac|ifm|ihs|ml|nav|ohlc|sjc)\b/g;
const SPELLINGS = {
  AR1: "AR(1)",
  ARMA11: "ARMA(1,1)",
  arch: "ARCH",
  clayton: "Clayton",
  frechet: "Fréchet",
  gumbel: "Gumbel",
  riskmetrics: "RiskMetrics",
  student: "Student",
  var: "VaR",
};

/** Any name of the API, known here or not: "dcc_garch" is "DCC GARCH". Not for the user's own names. */
export function titled(name) {
  const words = name
    .replaceAll("_", " ")
    .replace(ACRONYMS, (word) => word.toUpperCase())
    .split(" ");
  const text = words.map((word) => SPELLINGS[word] ?? word).join(" ");
  return text[0].toUpperCase() + text.slice(1);
}

function copulaName({ survival, family, dynamics }) {
  return [survival && "survival", family, dynamics !== "static" && dynamics]
    .filter(Boolean)
    .map(titled)
    .join(" ");
}

export function modelName({ method, margins, copula, window, ignore }) {
  return [
    copula ? `${copulaName(copula)} copula` : titled(method),
    margins && `${titled(margins.volatility)}-${titled(margins.distribution)} margins`,
    window && `${window}-day window`,
    ignore?.length && `${counted(ignore.length, "change")} ignored`,
  ]
    .filter(Boolean)
    .join(", ");
}
