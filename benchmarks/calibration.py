"""Backtest the default model and the benchmark methods on seven markets, for docs/validation.md.

The benchmark methods' figures do not change between releases, so `--reuse FOLDER` keeps their forecasts
there and reads them back the next time.
"""

import argparse
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict, dataclass
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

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

BASELINE, FILTERED, ALONE, DEFAULT = (
    "RiskMetrics",
    "Filtered historical simulation",
    "GJR-EVT margins fitted one by one, DCC empirical copula",
    "**The default**",
)
STUDENT = "GJR-Student margins, Student copula"
MODELS = {
    BASELINE: {"method": "riskmetrics"},
    FILTERED: {"method": "filtered_historical"},
    STUDENT: {"margins": {"distribution": "student"}, "copula": {"family": "student"}},
    ALONE: {
        "margins": {"mean": "zero", "volatility": "gjr", "distribution": "evt"},
        "copula": {"family": "empirical", "dynamics": "dcc"},
    },
    DEFAULT: {},
}


class Study(NamedTuple):
    market: str
    horizon_days: int = 1
    window: int = WINDOW


STOCKS = Study("US stocks")
ONE_DAY = [*(Study(market) for market in MARKETS if market != STOCKS.market), STOCKS._replace(window=250)]
LONGER = [Study(market, days) for days in (10, 20) for market in list(MARKETS)[:3]]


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
        models={"model": {**model, "window": window, "gaps": "fill"}},
        confidence=LEVELS,
        horizon_days=horizon_days,
        refit_every=REFIT_EVERY,
        simulation={"paths": PATHS},
    )
    with threadpool_limits(1):
        plan = plan_backtest(market.history, request)
        parts = [run_part(plan, number) for number in range(plan.parts)]
    dates, last_days = plan.days.dates, np.add(plan.origins, horizon_days)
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


def forecasts_of(study: Study, label: str, folder: Path | None) -> Forecasts:
    kept = None if folder is None or label == DEFAULT else folder / f"{' '.join(map(str, study))} {label}.npz"
    if kept and kept.exists():
        return Forecasts(**np.load(kept))
    made = forecast(MARKETS[study.market](), MODELS[label], study.horizon_days, study.window)
    if kept:
        kept.parent.mkdir(parents=True, exist_ok=True)
        np.savez(kept, **asdict(made))
    return made


def _stocks_table(runs: Mapping[str, Forecasts]) -> str:
    unseen = runs[BASELINE].unseen
    rows = []
    for label, run in runs.items():
        whole, early, late = (scores(run, runs[BASELINE], days) for days in (unseen | True, ~unseen, unseen))
        rows.append([label, *whole, *(f"{kupiec}, {ratio}" for kupiec, _, ratio, _ in (early, late))])
    header = ["Model", "Kupiec", "ES tests", "Pinball", "All-long book beyond 99%", "To 2014", "From 2015"]
    return markdown_table(header, rows)


def _rows(study: Study, runs: Mapping[str, Forecasts]) -> Sequence[list[str]]:
    label = study.market + (f", {study.horizon_days} days" if study.horizon_days > 1 else "")
    label += f", window {study.window}" if study.window != WINDOW else ""
    unseen = runs[BASELINE].unseen
    periods = {"all": unseen | True} | ({"to 2014": ~unseen, "from 2015": unseen} if unseen.any() else {})
    rows = []
    for period, days in periods.items():
        each = (scores(runs[model], runs[BASELINE], days)[:3] for model in (DEFAULT, FILTERED))
        cells = [" · ".join(column) for column in zip(*each, strict=True)]
        rows.append([label if period == "all" else "", period, f"{days.sum():,}", *cells])
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--reuse", type=Path, metavar="FOLDER")
    parser.add_argument("--workers", type=int)
    options = parser.parse_args()
    with ProcessPoolExecutor(options.workers, mp_context=get_context("spawn")) as pool:
        running = {
            study: {
                label: pool.submit(forecasts_of, study, label, options.reuse)
                for label in MODELS
                if label not in (STUDENT, ALONE) or study == STOCKS
            }
            for study in (STOCKS, *ONE_DAY, *LONGER)
        }

        def runs(study: Study) -> dict[str, Forecasts]:
            return {label: future.result() for label, future in running[study].items()}

        write_section("calibration-stocks", _stocks_table(runs(STOCKS)))
        header = ["Market", "Years", "Forecasts", "Kupiec", "ES tests", "Pinball"]
        for section, studies in (("markets", ONE_DAY), ("horizons", LONGER)):
            rows = [row for study in studies for row in _rows(study, runs(study))]
            write_section(f"calibration-{section}", markdown_table(header, rows))


if __name__ == "__main__":
    main()
