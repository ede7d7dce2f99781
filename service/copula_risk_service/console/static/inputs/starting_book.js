// Positions to begin with, so that any history gives a figure at once.

const MOST_ASSETS = 4;
const AMOUNT = 1_000_000;
const BOND_YEARS = [2, 5, 10];

export const SAMPLE_BOOK = {
  positions: [
    { asset: "USD", value: 4_000_000, tags: { region: "Americas" } },
    { asset: "GBP", value: 2_500_000, tags: { region: "Europe" } },
    { asset: "JPY", value: 1_500_000, tags: { region: "Asia" } },
    { asset: "CHF", value: -1_000_000, tags: { region: "Europe" } },
  ],
};

export function startingBook({ series: names, history: { series, kind, curves } }) {
  const [curve] = Object.keys(curves);
  if (curve) {
    const longest = Math.max(...Object.values(curves[curve].pillars));
    const maturities = new Set(BOND_YEARS.map((years) => Math.min(years, longest)));
    return {
      positions: [...maturities].map((maturity) => ({
        type: "zero_coupon_bond",
        curve,
        notional: AMOUNT,
        maturity,
      })),
    };
  }
  // A rate has no price to divide a value by, and a price that can be negative may have none.
  const size = { rates: { quantity: -AMOUNT }, absolute_prices: { quantity: 1000 } }[kind] ?? {
    value: AMOUNT,
  };
  const merits = names.map((name) => (series ? merit(series[name]) : 1));
  const good = 0.8 * Math.max(...merits);
  const assets = names.filter((_, place) => merits[place] >= good).slice(0, MOST_ASSETS);
  return { positions: assets.map((asset) => ({ asset, ...size })) };
}

/** The days on which a series moved, which is few for a peg or a late start; none if it has stopped. */
function merit(values) {
  if (values.slice(-5).every((value) => value === null)) return 0;
  return values.filter((value, day) => value !== null && value !== values[day - 1]).length;
}
