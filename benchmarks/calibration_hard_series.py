"""Backtest a sliding currency, a hard peg and a money-market fund, and reseed a wild short position."""

import numpy as np
import pandas as pd

import copula_risk
from benchmarks.calibration import ALONE, DEFAULT, MODELS
from benchmarks.harness import markdown_table, shared_frame
from benchmarks.validation_page import write_section
from tests.support.hard_books import accruing_fund

COMPARED = (MODELS[DEFAULT], MODELS[ALONE])
SEEDS = range(4)


def exceedances(label: str, prices: pd.Series, days: int, window: int, horizon_days: int) -> list[str]:
    """At 99%, for a long position over the last so many days."""
    levels = [
        copula_risk.run_backtest(
            prices.dropna().iloc[-days - window - 1 :].to_frame("rate"),
            values={"rate": 1e6},
            model={**model, "window": window},
            horizon_days=horizon_days,
            refit_every=20,
            simulation={"paths": 8192},
        ).to_dict()["levels"][0]
        for model in COMPARED
    ]
    measure = f"Exceedances, where {days / horizon_days / 100:g} are expected"
    return [label, measure, *(str(level["exceedances"]) for level in levels)]


def es_over_seeds(label: str, prices: pd.Series, horizon_days: int) -> list[str]:
    request = {"values": {"stock": -1e6}, "horizon_days": horizon_days}
    ratios = []
    for model in COMPARED:
        results = (
            copula_risk.value_at_risk(
                prices.to_frame("stock"), model=model, simulation={"seed": seed}, **request
            )
            for seed in SEEDS
        )
        shortfalls = np.array([result.es for result in results])
        ratios.append(f"{shortfalls.max() / shortfalls.min():,.2f}")
    return [label, f"Highest ES over lowest, of {len(SEEDS)} seeds", *ratios]


def main() -> None:
    rates = shared_frame("ecb_fx_reference.csv")
    lira, bank = (
        rates.USD / rates.TRY,
        shared_frame("us_20_stocks_1990_2022.csv").BAC[:"2009-02"].iloc[-1001:],
    )
    bills = shared_frame("us_treasury_par_1990_2023.csv")["3M"].dropna() / 100
    fund = accruing_fund(bills.index, bills.to_numpy())["FUND"]
    rows = [
        *(
            exceedances(f"The Turkish lira in dollars, 10 days, window {window:,}", lira, 2000, window, 10)
            for window in (250, 1000)
        ),
        *(
            exceedances(f"The Bulgarian lev, {way}, 1 day, window 1,000", rate[:"2015"], 1000, 1000, 1)
            for way, rate in (("in euros", 1 / rates.BGN), ("per euro", rates.BGN))
        ),
        *(
            exceedances(f"A fund of Treasury bills, {side}, 10 days, window 500", price, 7000, 500, 10)
            for side, price in (("long", fund), ("short", 1 / fund))
        ),
        *(
            es_over_seeds(f"Short Bank of America in February 2009, {days} days", bank, days)
            for days in (20, 250)
        ),
    ]
    header = ["Position", "Measure at 99%", "The default", "GJR-EVT without the options"]
    write_section("calibration-hard-series", markdown_table(header, rows))


if __name__ == "__main__":
    main()
