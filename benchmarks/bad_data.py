"""How often injected halts, splits and bad ticks are found in US stocks, and false alarms on clean ones.

Run with `python -m benchmarks.bad_data`.
"""

from collections import Counter

import numpy as np
import pandas as pd

from benchmarks.harness import history_of, shared_frame
from copula_risk.market.checks.findings import Finding
from copula_risk.market.quality import history_quality
from copula_risk.market.window import market_window

FILES = ("us_20_stocks_1990_2022.csv", "us_471_stocks_2015_2020.csv")
DAYS, TRIALS, SEED = 1_000, 100, 1
PAST, RECENT = (30, DAYS - 20), (DAYS - 30, DAYS + 1)  # rows
CRASH = 0.25  # a log return in one day
HALTS = {"Halt of 5 days": 5, "Halt of 10 days": 10, "Halt of 20 days": 20}
SPLITS = {
    "Five for four": 4 / 5,
    "Three for two": 2 / 3,
    "Two for one": 1 / 2,
    "One for ten": 10,
    "Pounds to pence": 100,
}
TICKS = {"Tick of +20%": 1.2, "Tick of −20%": 0.8}


def findings_of(prices: pd.DataFrame) -> list[Finding]:
    return [
        each for series in history_quality(history_of(prices)).series.values() for each in series.findings
    ]


def share_found(prices: pd.DataFrame, fault: str, *, recent: bool = False) -> float:
    """Each trial takes 20 stocks over a random window, and gives half of them the fault on a random day.

    A `recent` fault still weighs on today's volatility, so it counts only if it is found as a `warning`.
    """
    random, found = np.random.default_rng(SEED), 0
    for _ in range(TRIALS):
        first = random.integers(len(prices) - DAYS)
        window = prices.iloc[first : first + DAYS + 1, random.choice(prices.shape[1], 20, replace=False)]
        values, rows = window.to_numpy(copy=True), random.integers(*(RECENT if recent else PAST), 10)
        for column, row in enumerate(rows):
            if fault in HALTS:
                values[row : row + HALTS[fault], column] = values[row - 1, column]
            elif fault in SPLITS:
                values[row:, column] *= SPLITS[fault]
            else:
                values[row, column] *= TICKS[fault]
        code = "stale_price" if fault in HALTS else "price_jump"
        findings = findings_of(pd.DataFrame(values, window.index, window.columns))
        for name, day in zip(window.columns, window.index[rows].strftime("%Y-%m-%d"), strict=False):
            found += any(
                (each.code, each.series) == (code, name)
                and (each.severity == "warning" or not recent)
                and str(each.date) <= day <= str(each.end_date or each.date)
                for each in findings
            )
    return found / (10 * TRIALS)


def warned_requests(prices: pd.DataFrame) -> str:
    """Requests for 20 stocks and 1,000 days whose data raise a warning of severity `warning`."""
    random, history = np.random.default_rng(SEED), history_of(prices)
    warned, crashed = np.empty((2, TRIALS), np.bool_)
    for trial in range(TRIALS):
        past = history.part(slice(random.integers(DAYS + 1, len(prices) + 1)))
        window = market_window(past, random.choice(history.names, 20, replace=False).tolist(), DAYS)
        warned[trial] = any(each.severity == "warning" for each in window.warnings)
        crashed[trial] = np.abs(window.changes).max() > CRASH
    with_crash, without = (f"{warned[own].sum()} of {own.sum()}" for own in (crashed, ~crashed))
    return f"{with_crash} with a real crash, {without} without"


def main() -> None:
    files = [shared_frame(name) for name in FILES]
    print("| Fault | " + " | ".join(FILES) + " |\n|---|---|---|")
    for fault in (*HALTS, *SPLITS, *TICKS):
        print(f"| {fault} | " + " | ".join(f"{share_found(prices, fault):.1%}" for prices in files) + " |")
    for fault in ("Five for four", "Two for one", *TICKS):
        shares = (f"{share_found(prices, fault, recent=True):.1%}" for prices in files)
        print(f"| {fault}, recent, as a warning | " + " | ".join(shares) + " |")
    for name, prices in zip(FILES, files, strict=True):
        alarms = Counter((each.cause, each.severity) for each in findings_of(prices))
        print(f"\n{name} as it is, {prices.size / 252:,.0f} stock-years: {dict(sorted(alarms.items()))}")
        print(f"Requests with a warning: {warned_requests(prices)}")


if __name__ == "__main__":
    main()
