"""Backtest the default model and its rivals on seven markets, for the tables of docs/validation.md."""

from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from multiprocessing import get_context

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.calibration_markets import MARKETS, Market
from benchmarks.harness import markdown_table
from benchmarks.validation_page import write_section
from copula_risk.backtest.engine import plan_backtest, run_part
from copula_risk.backtest.spec import ComparisonRequest
from copula_risk.backtest.statistics import coverage, shortfall
from copula_risk.backtest.statistics.record import Record
from copula_risk.backtest.statistics.scores import pinball_losses

LEVELS = (0.95, 0.975, 0.99, 0.995)
WINDOW, REFIT_EVERY, PATHS = 1000, 100, 16_384
FIRST_UNSEEN_DAY = np.datetime64("2015-01-01")

_ROBUST_EVT = {"mean": "zero", "volatility": "gjr", "distribution": "evt"}
BASELINE, RIVAL, DEFAULT = "RiskMetrics", "Filtered historical simulation", "**The default**"
MODELS = {BASELINE: {"method": "riskmetrics"}, RIVAL: {"method": "filtered_historical"}, DEFAULT: {}}
STEPS_ON_THE_WAY = {
    "GJR-Student margins, Student copula": {
        "margins": {"distribution": "student"},
        "copula": {"family": "student"},
    },
    "GJR-empirical margins, DCC Student copula": {
        "margins": {"distribution": "empirical"},
        "copula": {"family": "student", "dynamics": "dcc"},
    },
    "GJR-empirical margins, DCC empirical copula": {
        "margins": {"distribution": "empirical"},
        "copula": {"family": "empirical", "dynamics": "dcc"},
    },
    "Default margins, skewed t copula": {"margins": _ROBUST_EVT, "copula": {"family": "skew_student"}},
    "Default margins, DCC Student copula": {
        "margins": _ROBUST_EVT,
        "copula": {"family": "student", "dynamics": "dcc"},
    },
    "Default margins, static empirical copula": {"margins": _ROBUST_EVT, "copula": {"family": "empirical"}},
}


@dataclass(frozen=True, eq=False)
class Forecasts:
    """Of one model in one market. The last axis of each array is the day."""

    unseen: np.ndarray  # whether the day played no part in choosing the default
    pnl: np.ndarray
    pnl_probability: np.ndarray
    tails: np.ndarray

    def records(self, days: np.ndarray) -> list[list[Record]]:
        """By book, then by level."""
        return [
            [
                Record(level, pnl[days], *tail[:, days], chance[days])
                for level, tail in zip(LEVELS, tails, strict=True)
            ]
            for pnl, chance, tails in zip(self.pnl, self.pnl_probability, self.tails, strict=True)
        ]


def forecast(market: Market, model: Mapping, horizon_days: int = 1, window: int = WINDOW) -> Forecasts:
    request = ComparisonRequest(
        portfolios=market.books,
        models={"model": {**model, "window": window}},
        confidence=LEVELS,
        horizon_days=horizon_days,
        refit_every=REFIT_EVERY,
        simulation={"paths": PATHS},
    )
    with threadpool_limits(1):
        plan = plan_backtest(market.history, request)
        parts = [run_part(plan, number) for number in range(plan.parts)]
    dates, last_days = plan.window.dates, np.add(plan.origins, horizon_days)
    unseen = np.zeros(len(last_days), bool) if dates is None else dates[last_days] >= FIRST_UNSEEN_DAY
    fields = ("pnl", "pnl_probability", "tails")
    return Forecasts(
        unseen, *(np.concatenate([getattr(part, name) for part in parts], axis=-1) for name in fields)
    )


def scores(forecasts: Forecasts, baseline: Forecasts, days: np.ndarray) -> list[str]:
    """Kupiec and ES tests passed, the 99% pinball ratio, and the first book's days beyond 99% VaR."""
    books, at_99 = forecasts.records(days), LEVELS.index(0.99)
    records = [record for book in books for record in book]
    es_tests = [
        test
        for record in records
        for test in (
            shortfall.mcneil_frey(record),
            shortfall.acerbi_szekely(record)[0],
            shortfall.du_escanciano(record)[0],
        )
    ]
    pairs = zip(books, baseline.records(days), strict=True)
    ratio = np.mean([_pinball(ours[at_99]) / _pinball(theirs[at_99]) for ours, theirs in pairs])
    kupiec, es = (
        _passed(test.p_value for test in each) for each in (map(coverage.kupiec, records), es_tests)
    )
    return [kupiec, es, f"{ratio:.3f}", f"{books[0][at_99].exceeded.mean():.2%}"]


def _passed(p_values: Iterable[float | None]) -> str:
    defined = [p_value for p_value in p_values if p_value is not None]
    return f"{sum(p_value >= 0.05 for p_value in defined)}/{len(defined)}"


def _pinball(record: Record) -> float:
    return float(pinball_losses(record).mean())


def _in_market(name: str, model: Mapping, horizon_days: int, window: int) -> Forecasts:
    return forecast(MARKETS[name](), model, horizon_days, window)


def _run(
    pool: ProcessPoolExecutor, name: str, models: Mapping, horizon_days: int = 1, window: int = WINDOW
) -> dict[str, Forecasts]:
    running = {
        label: pool.submit(_in_market, name, model, horizon_days, window) for label, model in models.items()
    }
    return {label: future.result() for label, future in running.items()}


def _stocks_table(runs: Mapping[str, Forecasts]) -> str:
    unseen = runs[BASELINE].unseen
    rows = []
    for label, run in runs.items():
        whole, early, late = (scores(run, runs[BASELINE], days) for days in (unseen | True, ~unseen, unseen))
        rows.append([label, *whole, *(f"{kupiec}, {ratio}" for kupiec, _, ratio, _ in (early, late))])
    header = ["Model", "Kupiec", "ES tests", "Pinball", "All-long book beyond 99%", "To 2014", "From 2015"]
    return markdown_table(header, rows)


def _against_the_rival(
    label: str, runs: Mapping[str, Forecasts], *, split: bool = True
) -> Sequence[list[str]]:
    unseen = runs[BASELINE].unseen
    periods = {"all": unseen | True}
    if split and unseen.any():
        periods |= {"to 2014": ~unseen, "from 2015": unseen}
    rows = []
    for period, days in periods.items():
        ours, theirs = (scores(runs[model], runs[BASELINE], days)[:3] for model in (DEFAULT, RIVAL))
        cells = [f"{left} · {right}" for left, right in zip(ours, theirs, strict=True)]
        rows.append([label if period == "all" else "", period, f"{days.sum():,}", *cells])
    return rows


def main() -> None:
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        stocks = _run(pool, "US stocks", {**STEPS_ON_THE_WAY, **MODELS})
        write_section("calibration-stocks", _stocks_table(stocks))
        rows = [
            row for name in list(MARKETS)[1:] for row in _against_the_rival(name, _run(pool, name, MODELS))
        ]
        for label, horizon_days, window in (
            ("US stocks, window 250", 1, 250),
            ("US stocks, ten days", 10, WINDOW),
        ):
            rows += _against_the_rival(
                label, _run(pool, "US stocks", MODELS, horizon_days, window), split=False
            )
    header = ["Market", "Years", "Forecasts", "Kupiec", "ES tests", "Pinball"]
    write_section("calibration-markets", markdown_table(header, rows))


if __name__ == "__main__":
    main()
