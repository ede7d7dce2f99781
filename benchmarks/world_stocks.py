"""Stocks of three markets as they were downloaded: late listings, several calendars, halts and bad values.

Run with `python -m benchmarks.world_stocks`.
"""

import numpy as np
import pandas as pd

from benchmarks.harness import history_of, markdown_table, one_core, shared_frame
from copula_risk.analysis.risk import RiskRequest, assess_risk
from copula_risk.backtest.engine import run_backtest
from copula_risk.backtest.spec import ComparisonRequest
from copula_risk.market.window import market_window
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.spec import ModelSpec

MODEL = ModelSpec(window=1_000)
STOCKS, BOOKS, LEVELS = 20, 4, (0.95, 0.99)
START, END = "2008-01-01", "2015-12-31"


def portfolio(weights: pd.Series) -> dict:
    return {
        "value": 1e6,
        "positions": [{"asset": name, "weight": weight} for name, weight in weights.items()],
    }


def dated_requests(prices: pd.DataFrame) -> str:
    """Equal weights in every stock that had a price in the ten days before."""
    history, rows = history_of(prices), []
    for date in (pd.Timestamp(year, month, 15) for year in range(2004, 2016) for month in (3, 9)):
        listed = prices[date - pd.Timedelta(days=10) : date].dropna(axis=1, how="all").columns
        window = market_window(history.as_of(date.date()), listed.tolist(), MODEL)
        request = RiskRequest(portfolio=portfolio(pd.Series(1 / len(listed), listed)))
        report = assess_risk(fit_model(window, MODEL), request)
        share = f"{report.filled.risk_share:.0%}"
        rows.append(
            [date.date(), report.as_of, len(listed), window.days, f"{report.risk[0].var / 1e6:.2%}", share]
        )
    return markdown_table(["Asked", "As of", "Stocks", "Days", "99% VaR", "Risk on filled data"], rows)


def backtests(prices: pd.DataFrame, seed: int) -> list[tuple[str, int, float, float, float]]:
    """For books of the same stocks: kind, forecasts, level, exceedance ratio and Kupiec's p-value."""
    random = np.random.default_rng(seed)
    names = random.choice(prices.columns, STOCKS, replace=False).tolist()
    books = {f"long {at}": random.dirichlet(np.ones(STOCKS)) for at in range(BOOKS)}
    books |= {f"hedged {at}": random.permutation(np.resize([0.1, -0.1], STOCKS)) for at in range(BOOKS)}
    request = ComparisonRequest(
        portfolios={name: portfolio(pd.Series(weights, names)) for name, weights in books.items()},
        models={"default": MODEL},
        confidence=LEVELS,
        start=START,
        end=END,
        refit_every=50,
        simulation={"paths": 4_096},
    )
    return [
        (
            each.portfolio.split()[0],
            each.forecasts,
            level.confidence,
            level.exceedance_ratio,
            level.tests.kupiec.p_value,
        )
        for each in run_backtest(history_of(prices), request).results
        for level in each.levels
    ]


def calibration(files: dict[str, pd.DataFrame], draws: int) -> str:
    rows = []
    for name, prices in files.items():
        results = [row for seed in range(draws) for row in backtests(prices, seed)]
        frame = pd.DataFrame(results, columns=["kind", "forecasts", "level", "ratio", "p"])
        for kind, own in frame.groupby("kind", sort=False):
            beyond = [f"{own.ratio[own.level == level].mean():.2%}" for level in LEVELS]
            rows.append([name, kind, own.forecasts.min(), *beyond, f"{(own.p >= 0.05).sum()} of {len(own)}"])
    return markdown_table(
        ["Data", "Books", "Days", "Beyond 95% VaR", "Beyond 99% VaR", "Kupiec passes"], rows
    )


if __name__ == "__main__":
    world = shared_frame("world_stocks_2000_2015.csv")
    with one_core():
        print(dated_requests(world))
        print(
            calibration(
                {"World, as it is": world, "US, clean": shared_frame("us_20_stocks_1990_2022.csv")}, 3
            )
        )
