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

const ACRONYMS =
  /\b(aic|amh|aparch|ar1?|arma11|bekk|bic|cml|dcc|e?garch|es|evt|ewma|fra|gjr|hac|ifm|ihs|ml|ohlc|sjc)\b/g;
const SPELLINGS = {
  AR1: "AR(1)",
  ARMA11: "ARMA(1,1)",
  arch: "ARCH",
  clayton: "Clayton",
  frechet: "Fréchet",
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

export function modelName({ method, margins, copula, window }) {
  const dynamics = copula?.dynamics === "static" ? null : copula?.dynamics;
  const family =
    copula && [copula.survival && "survival", copula.family, dynamics].filter(Boolean).map(titled).join(" ");
  return [
    copula ? `${family} copula` : titled(method),
    margins && `${titled(margins.volatility)}-${titled(margins.distribution)} margins`,
    window && `${window}-day window`,
  ]
    .filter(Boolean)
    .join(", ");
}
