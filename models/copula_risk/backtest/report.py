"""A backtest's parts, joined and judged."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from copula_risk.backtest.copula_path import CopulaPath, joined_path
from copula_risk.backtest.part import NO_COPULA, Part
from copula_risk.backtest.plan import Plan
from copula_risk.backtest.recurring import Tally
from copula_risk.backtest.spec import BacktestRequest
from copula_risk.backtest.statistics.coverage import CoverageErrors, coverage_errors
from copula_risk.backtest.statistics.level import LevelStatistics, level_statistics
from copula_risk.backtest.statistics.ranking import Standing, rank_models
from copula_risk.backtest.statistics.record import Record
from copula_risk.backtest.step import REFIT_FAILED
from copula_risk.errors import Notice, merged
from copula_risk.methods.spec import ModelSpec


@dataclass(frozen=True)
class Level(LevelStatistics):
    """Entry i of `var` and `es` is the forecast for entry i of `pnl`."""

    var: list[float]
    es: list[float]


@dataclass(frozen=True)
class _Outcome:
    horizon_days: int
    refit_every: int
    forecasts: int
    dates: list[str] | None
    pnl: list[float]
    levels: list[Level]
    coverage_errors: CoverageErrors
    copula_path: CopulaPath | None
    failed_refits: list[str]
    warnings: list[Notice]


@dataclass(frozen=True)
class Backtest(_Outcome):
    """Each of `dates` is the last day of a forecast's horizon; they are null for an undated history."""

    model: ModelSpec


@dataclass(frozen=True)
class ComparedBacktest(_Outcome):
    """The backtest of one named portfolio under one named model."""

    portfolio: str
    model: str


@dataclass(frozen=True)
class Comparison:
    """`ranking` lists the models for each portfolio and level, best pinball loss first."""

    models: dict[str, ModelSpec]
    results: list[ComparedBacktest]
    ranking: list[Standing]
    warnings: list[Notice]


def assemble(plan: Plan, parts: Sequence[Part]) -> Backtest | Comparison:
    """`parts` are in the order of their numbers."""
    request = plan.request
    if isinstance(request, BacktestRequest):
        return Backtest(**_outcome(plan, parts, 0, _records(plan, parts, 0)), model=request.model)
    parts_of: dict[str, list[Part]] = {model: [] for model in request.models}
    for number, part in enumerate(parts):
        parts_of[plan.part(number)[0]].append(part)
    results, ranking = [], []
    for row, portfolio in enumerate(request.portfolios):
        records = {model: _records(plan, own, row) for model, own in parts_of.items()}
        for model, own in parts_of.items():
            outcome = _outcome(plan, own, row, records[model])
            results.append(ComparedBacktest(**outcome, portfolio=portfolio, model=model))
        for at_level in zip(*records.values(), strict=True):
            ranking += rank_models(portfolio, dict(zip(records, at_level, strict=True)))
    return Comparison(dict(request.models), results, ranking, list(merged(plan.warnings)))


def _records(plan: Plan, parts: Sequence[Part], row: int) -> list[Record]:
    pnl = np.concatenate([part.pnl[row] for part in parts])
    probability = np.concatenate([part.pnl_probability[row] for part in parts])
    tails = np.concatenate([part.tails[row] for part in parts], axis=-1)
    return [
        Record(level, pnl, var, es, tail_sd, probability)
        for level, (var, es, tail_sd) in zip(plan.request.confidence, tails, strict=True)
    ]


def _outcome(plan: Plan, parts: Sequence[Part], row: int, records: Sequence[Record]) -> dict[str, Any]:
    request = plan.request
    tally = Tally()
    for part in parts:
        for recurring in part.warnings[row]:
            tally.add(recurring)
    gathered = tally.gathered()
    levels = [
        Level(
            **vars(level_statistics(record, request.horizon_days)),
            var=record.var.tolist(),
            es=np.asarray(record.es).tolist(),
        )
        for record in records
    ]
    dates = plan.days.dates
    path = joined_path([(part.copula_families, part.copula_parameters) for part in parts])
    outcome = _Outcome(
        horizon_days=request.horizon_days,
        refit_every=request.refit_every,
        forecasts=len(plan.origins),
        dates=None
        if dates is None
        else dates[np.add(plan.origins, request.horizon_days)].astype(str).tolist(),
        pnl=records[0].pnl.tolist(),
        levels=levels,
        coverage_errors=coverage_errors(request.confidence, [level.exceedance_ratio for level in levels]),
        copula_path=path if path and set(path.family) != {NO_COPULA} else None,
        failed_refits=[
            plan.label(day) for each in gathered if each.code == REFIT_FAILED for day in each.forecasts
        ],
        warnings=list(merged([*plan.warnings, *(each.as_notice(plan) for each in gathered)])),
    )
    return vars(outcome)
