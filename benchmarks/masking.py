"""How far filling moves VaR, when days are taken out of a history that has them all; and what it costs.

Run with `python -m benchmarks.masking`.
"""

import time

import numpy as np
import pandas as pd

from benchmarks.harness import history_of, markdown_table, one_core, shared_frame
from copula_risk.market.window import market_window
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.spec import ModelSpec
from copula_risk.simulation.spec import SimulationSpec

STOCKS, DAYS, HOLIDAYS, TRIALS = 100, 1_000, 36, 36
FIRST_SEED = 1_000  # the constants of the filling were chosen on lower ones
SHORTER = 50
PATHS = 262_144  # with an eighth as many, two seeds alone differ by 1% on a long book
LONG_BOOKS, HEDGED_BOOKS = 5, 20
MODELS = {"Default": ModelSpec(), "Historical": ModelSpec(method="historical", gaps="fill")}


def masked(prices: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    """A third of the stocks keep 24 to 700 days. Each has one of three calendars of nine holidays a year."""
    values, stocks = prices.to_numpy(copy=True), prices.shape[1]
    calendars = random.integers(3, size=stocks)
    for column in random.choice(stocks, stocks // 3, replace=False):
        values[: DAYS - random.integers(24, 700), column] = np.nan
    for calendar in range(3):
        values[np.ix_(random.choice(np.arange(1, DAYS), HOLIDAYS, replace=False), calendars == calendar)] = (
            np.nan
        )
    return pd.DataFrame(values, prices.index, prices.columns)


def books(random: np.random.Generator) -> np.ndarray:
    """Random long weights, then random weights that sum to zero."""
    hedged = random.normal(size=(HEDGED_BOOKS, STOCKS))
    return np.vstack(
        [random.dirichlet(np.ones(STOCKS), LONG_BOOKS), hedged - hedged.mean(axis=1, keepdims=True)]
    )


def value_at_risk(prices: pd.DataFrame, spec: ModelSpec, weights: np.ndarray) -> np.ndarray:
    model = fit_model(market_window(history_of(prices), None, spec), spec)
    return -np.quantile(weights @ model.scenarios(1, SimulationSpec(paths=PATHS)).moves, 0.01, axis=1)


def trial(prices: pd.DataFrame, seed: int) -> tuple[pd.DataFrame, pd.DataFrame, np.ndarray]:
    random, end = np.random.default_rng(seed), int(np.linspace(DAYS + 1, len(prices), TRIALS)[seed % TRIALS])
    whole = prices.iloc[end - DAYS - 1 : end, random.choice(prices.shape[1], STOCKS, replace=False)]
    return whole, masked(whole, random), books(random)


def accuracy(prices: pd.DataFrame) -> str:
    """As a yardstick, the whole history is also given without its oldest days."""
    errors: dict[tuple[str, str], list[np.ndarray]] = {}
    for seed in range(FIRST_SEED, FIRST_SEED + TRIALS):
        whole, cut, weights = trial(prices, seed)
        for name, spec in MODELS.items():
            truth = value_at_risk(whole, spec, weights)
            for change, frame in ("Masked", cut), (f"{SHORTER} days shorter", whole.iloc[SHORTER:]):
                errors.setdefault((name, change), []).append(value_at_risk(frame, spec, weights) / truth - 1)
    rows = []
    for labels, found in errors.items():
        long, hedged = np.split(np.array(found), [LONG_BOOKS], axis=1)
        for kind, own in ("long", long), ("hedged", hedged):
            sizes = f"{own.mean():+.1%}", f"{abs(own).mean():.1%}", f"{own.min():+.1%}", f"{own.max():+.1%}"
            rows.append([*labels, f"{own.size} {kind}", *sizes, f"{(abs(own) <= 0.05).mean():.0%}"])
    header = ["Model", "History", "Books", "Bias", "Mean error", "Lowest", "Highest", "Within 5%"]
    return markdown_table(header, rows)


def cost(prices: pd.DataFrame, stocks: int) -> str:
    """A window without gaps takes only the checks, so filling is what a masked one takes beyond that."""
    whole = prices.iloc[: DAYS + 1, :stocks]
    cut = masked(whole, np.random.default_rng(0))
    spec, clean, gapped = ModelSpec(), history_of(whole), history_of(cut)
    window = market_window(gapped, None, spec)
    fit, checks, both = (
        min(_seconds(work) for _ in range(7))
        for work in (
            lambda: fit_model(window, spec),
            lambda: market_window(clean, None, spec),
            lambda: market_window(gapped, None, spec),
        )
    )
    return (
        f"{stocks} stocks, over the fit: the checks {checks / fit:.2f}, filling {(both - checks) / fit:.2f}."
    )


def _seconds(work) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


if __name__ == "__main__":
    stocks = shared_frame("us_471_stocks_2015_2020.csv")
    with one_core():
        print(accuracy(stocks), *(cost(stocks, count) for count in (20, 100, 471)), sep="\n")
