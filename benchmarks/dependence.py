"""The default's dependence on hard books, for the tables of docs/validation/dependence.md.

Name some studies to run only those: simulated, optimised, hedges, closes, market.
"""

import sys
from collections.abc import Mapping
from itertools import product

import numpy as np
import pandas as pd
from scipy import stats
from threadpoolctl import threadpool_limits

from benchmarks.harness import history_of, markdown_table, shared_frame
from benchmarks.validation_page import PAGE, write_section
from copula_risk.backtest.engine import run_backtest
from copula_risk.backtest.report import ComparedBacktest
from copula_risk.backtest.spec import ComparisonRequest
from copula_risk.market.history import History
from copula_risk.market.window import market_window
from copula_risk.methods.defaults import DEFAULT_MARGINS
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.spec import ModelSpec
from copula_risk.simulation.spec import SimulationSpec
from tests.support.hard_books import COVARIANCES, normal_days

PATHS = 8192
_PLAIN_COPULA = {"family": "empirical", "dynamics": "dcc"}
DEFAULT: dict = {}
WITHOUT_OPTIONS = {"margins": DEFAULT_MARGINS.model_dump(), "copula": _PLAIN_COPULA, "gaps": "fill"}
PLAIN = {"margins": {"mean": "zero", "volatility": "gjr", "distribution": "evt"}, "copula": _PLAIN_COPULA}
WEIGHTS = ("Least variance", "Mean-variance")


def optimal(returns: np.ndarray, model: Mapping, confidence: float) -> tuple[np.ndarray, np.ndarray]:
    """Each kind of WEIGHTS on a model's scenarios and the window's means, and its VaR on fresh scenarios."""
    history = History.of([f"s{n}" for n in range(returns.shape[1])], returns, kind="log_returns")
    fitted = fit_model(market_window(history), ModelSpec(**model))
    first, fresh = (fitted.scenarios(1, SimulationSpec(paths=PATHS, seed=seed)).moves for seed in (0, 1))
    weights = np.linalg.solve(np.cov(first), np.column_stack([np.ones(len(first)), returns.mean(axis=0)])).T
    return weights, -np.quantile(weights @ fresh, 1 - confidence, axis=1)


def simulated() -> str:
    sizes, rows = (20, 100, 200, 400), []
    for market, covariance in COVARIANCES.items():
        ratios = np.empty((len(WEIGHTS), len(sizes), 5))
        for (place, series), seed in product(enumerate(sizes), range(5)):
            truth = covariance(series, seed) / 1e4
            weights, var = optimal(normal_days(truth, 250, seed), DEFAULT, 0.99)
            ratios[:, place, seed] = var / (
                stats.norm.ppf(0.99) * np.sqrt(np.vecdot(weights @ truth, weights))
            )
        for kind, own in zip(WEIGHTS, ratios, strict=True):
            cells = [f"{each.mean():.2f} ({each.min():.2f} to {each.max():.2f})" for each in own]
            rows.append([market.capitalize(), kind, *cells])
    return markdown_table(["Market", "Weights", *(f"{series} series" for series in sizes)], rows)


def optimised() -> str:
    """Chosen every 5 days on the last 250, and held for the next five."""
    returns, rows = np.log(shared_frame("us_471_stocks_2015_2020.csv")).diff().to_numpy()[1:], []
    for series, (label, model) in product(
        (100, 200), {"Default": DEFAULT, "Without": WITHOUT_OPTIONS}.items()
    ):
        generator, losses = np.random.default_rng(0), []
        for day in range(250, len(returns) - 5, 5):
            columns = np.sort(generator.choice(returns.shape[1], series, replace=False))
            weights, var = optimal(returns[day - 250 : day, columns], model, 0.95)
            losses.extend(-np.expm1(returns[day : day + 5, columns]) @ weights.T / var)
        for kind, own in zip(WEIGHTS, np.transpose(losses), strict=True):
            ratio = 1 / np.quantile(np.abs(own), 0.9)
            rows.append([series, label, kind, f"{len(own):,}", f"{ratio:.2f}", f"{np.mean(own > 1):.1%}"])
    header = ["Stocks", "Copula options", "Weights", "Days", "VaR / realised", "Beyond the 95% VaR"]
    return markdown_table(header, rows)


def backtests(
    prices: pd.DataFrame,
    books: Mapping[str, Mapping],
    other: Mapping,
    window: int,
    size: str = "weight",
    **fields,
) -> dict[str, list[ComparedBacktest]]:
    """For each book, under the default and under the other model."""
    request = ComparisonRequest(
        portfolios={
            name: {"positions": [{"asset": asset, size: amount} for asset, amount in book.items()]}
            for name, book in books.items()
        },
        models={"default": {"window": window}, "other": {**other, "window": window}},
        simulation={"paths": PATHS},
        **fields,
    )
    results = run_backtest(history_of(prices), request).results
    return {
        name: sorted((each for each in results if each.portfolio == name), key=lambda each: each.model)
        for name in books
    }


def hedges() -> str:
    stocks, rates = (
        shared_frame("us_20_stocks_1990_2022.csv").iloc[-2001:],
        shared_frame("ecb_fx_reference.csv"),
    )
    rates, classes = rates.iloc[-2001:], shared_frame("us_471_stocks_2015_2020.csv")
    cases = {
        "20 stocks against their price-weighted index": (
            stocks.assign(INDEX=stocks.mean(axis=1).round(2)),
            {**dict.fromkeys(stocks, 1 / 20), "INDEX": -1},
            "quantity",
        ),
        "Euro, dollar and sterling in a triangle": (
            rates[["USD", "GBP"]].assign(CROSS=(rates.USD / rates.GBP).round(4)),
            {"GBP": 1, "CROSS": 1, "USD": -1},
            "weight",
        ),
        "Hong Kong dollar against US dollar, in euros": (
            1 / rates[["USD", "HKD"]],
            {"HKD": 1, "USD": -1},
            "weight",
        ),
        "Alphabet's two classes of shares": (classes[["GOOG", "GOOGL"]], {"GOOG": 1, "GOOGL": -1}, "weight"),
    }
    rows = []
    for (label, (prices, book, size)), days in product(cases.items(), (1, 10)):
        books = {"hedged": book, "open": {name: amount for name, amount in book.items() if amount < 0}}
        runs = backtests(
            prices, books, WITHOUT_OPTIONS, 500, size, confidence=0.95, horizon_days=days, refit_every=100
        )
        open_var, hedged = np.median(runs["open"][0].levels[0].var), runs["hedged"]
        shares = [np.median(run.levels[0].var) / open_var for run in hedged]
        realised = -np.quantile(np.divide(hedged[0].pnl, runs["open"][0].levels[0].var), 0.05)
        rows.append([label, days, *(f"{each:.1%}" for each in (realised, *shares)), _beyond(hedged[0], 0)])
    return markdown_table(
        ["Hedge", "Days", "Realised", "Default", "Without", "Beyond the default's VaR"], rows
    )


def closes() -> str:
    prices, rows = shared_frame("world_indices_1991_2015.csv"), []
    pairs = (("SP500", "FTSE"), ("SP500", "NIKKEI"), ("DAX", "HSI"))
    for first, second in pairs:
        books = {
            f"{first} + {second}": {first: 0.5, second: 0.5},
            f"{first} − {second}": {first: 1, second: -1},
        }
        rows += _ten_day_rows(prices[[first, second]], books)
    west = ["SP500", "FTSE", "DAX", "CAC", "SMI"]
    books = {
        "All eight": dict.fromkeys(prices, 1 / 8),
        "West − Asia": {name: 1 / 5 if name in west else -1 / 3 for name in prices},
    }
    header = ["Book", "Forecasts", "Beyond 90%", "Beyond 95%", "Without, 90%", "Without, 95%", "Pinball"]
    return markdown_table(header, rows + _ten_day_rows(prices, books))


def market() -> str:
    prices = shared_frame("us_471_stocks_2015_2020.csv")
    names, generator = list(prices), np.random.default_rng(0)
    calm_first = prices.iloc[:501].pct_change().std().sort_values().index
    books = {
        "All long": dict.fromkeys(names, 1 / len(names)),
        "All short": dict.fromkeys(names, -1 / len(names)),
        "Half against half, by lot": dict(
            zip(names, generator.choice([-1, 1], len(names)) / 235, strict=True)
        ),
        "Calm against volatile": dict.fromkeys(calm_first[:100], 0.01)
        | dict.fromkeys(calm_first[-100:], -0.01),
        "Banks against utilities": dict.fromkeys(["JPM", "BAC", "C", "WFC", "USB"], 0.2)
        | dict.fromkeys(["DUK", "SO", "AEP", "NEE", "ED"], -0.2),
        "Home Depot against Lowe's": {"HD": 1, "LOW": -1},
        "JPMorgan against Bank of America": {"JPM": 1, "BAC": -1},
    }
    runs = backtests(prices, books, PLAIN, 500, confidence=(0.95, 0.99), refit_every=100)
    header = ["Book", "Forecasts", "Beyond 95%", "Beyond 99%", "Plain, 95%", "Plain, 99%", "Pinball"]
    return markdown_table(header, [_row(name, *pair) for name, pair in runs.items()])


def _ten_day_rows(prices: pd.DataFrame, books: Mapping[str, Mapping]) -> list[list[object]]:
    fields = {"confidence": (0.9, 0.95), "horizon_days": 10, "refit_every": 100}
    runs = backtests(prices.dropna(how="all"), books, WITHOUT_OPTIONS, 1000, **fields)
    return [_row(name, *pair) for name, pair in runs.items()]


def _row(name: str, ours: ComparedBacktest, other: ComparedBacktest) -> list[object]:
    cells = [_beyond(run, level) for run in (ours, other) for level in (0, 1)]
    return [name, ours.forecasts, *cells, f"{_pinball(ours) / _pinball(other):.2f}"]


def _beyond(run: ComparedBacktest, level: int) -> str:
    """Starred if Kupiec's test rejects at 5%."""
    shown = run.levels[level]
    p_value = shown.tests.kupiec.p_value
    return f"{len(shown.exceedance_indices) / run.forecasts:.1%}" + (
        "\\*" if p_value is not None and p_value < 0.05 else ""
    )


def _pinball(run: ComparedBacktest) -> float:
    level = run.levels[-1]
    excess = -np.array(run.pnl) - level.var
    return float(np.mean(excess * (level.confidence - (excess < 0))))


def main() -> None:
    studies = {study.__name__: study for study in (simulated, optimised, hedges, closes, market)}
    with threadpool_limits(1):
        for name in sys.argv[1:] or studies:
            write_section(name, studies[name](), PAGE.parent / "validation" / "dependence.md")


if __name__ == "__main__":
    main()
