"""From figures before and after a trade to a decision."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from copula_risk.errors import Notice
from copula_risk.limits.parts import Figures, LimitScope, Part
from copula_risk.limits.spec import Limit, Measure
from copula_risk.measures.tail import measure_tail
from copula_risk.simulation.scenarios import SOBOL_REPLICATES, replicate_bounds

Decision = Literal["accept", "warn", "reject"]
Status = Literal["ok", "warn", "excess", "breach"]

_ROUNDING = 1e-12  # relative: a trade that fills a limit exactly passes
_ERRORS = 2.0  # standard errors on either side, within which a status is uncertain


@dataclass(frozen=True)
class LimitUsage:
    """`utilisation` is 1 at the limit."""

    name: str
    measure: Measure
    confidence: float | None
    limit: float
    current: float
    utilisation: float
    status: Literal["ok", "warn", "breach"]


@dataclass(frozen=True)
class LimitEffect:
    """`utilisation` and `standard_error` are of `after`. `excess`: over the limit, but no further."""

    name: str
    measure: Measure
    confidence: float | None
    limit: float
    before: float
    after: float
    utilisation: float
    status: Status
    standard_error: float | None
    within_monte_carlo_error: bool


class Judgement(NamedTuple):
    effect: LimitEffect
    at_best: Status  # were Monte Carlo error all in the trade's favour
    at_worst: Status


def used(limit: Limit, figures: Figures) -> float:
    """What is held against the limit."""
    return abs(figures.net) if limit.measure == "net_exposure" else figures.of(limit)


def ceiling(limit: Limit, before: Figures) -> float:
    """The most that a trade may leave in use: the limit, or what was used already if that is more."""
    return max(limit.limit, used(limit, before)) * (1 + _ROUNDING)


def usage(limit: Limit, figures: Figures) -> LimitUsage:
    amount = used(limit, figures)
    return LimitUsage(
        limit.name,
        limit.measure,
        limit.confidence,
        limit.limit,
        figures.of(limit),
        amount / limit.limit,
        _level(limit, amount),
    )


def judge(limit: Limit, limit_scope: LimitScope, trade: Part | None, after: Figures) -> Judgement:
    amount, error = used(limit, after), after.standard_error(limit)
    margin = rise_margin = _ERRORS * (error or 0.0)
    if trade is None:
        rise_margin = 0.0
    elif margin and used(limit, limit_scope.figures) > limit.limit:
        rise_margin = _ERRORS * _error_of_rise(limit, limit_scope, trade, after)
    most = ceiling(limit, limit_scope.figures)

    def status(side: int) -> Status:
        level = _level(limit, amount + side * margin)
        return "excess" if level == "breach" and amount + side * rise_margin <= most else level

    at_best, at_worst = status(-1), status(1)
    effect = LimitEffect(
        name=limit.name,
        measure=limit.measure,
        confidence=limit.confidence,
        limit=limit.limit,
        before=limit_scope.figures.of(limit),
        after=after.of(limit),
        utilisation=amount / limit.limit,
        status=status(0),
        standard_error=error,
        within_monte_carlo_error=at_best != at_worst,
    )
    return Judgement(effect, at_best, at_worst)


def decide(statuses: Iterable[Status]) -> Decision:
    found = set(statuses)
    return "reject" if "breach" in found else "accept" if found == {"ok"} else "warn"


def reasons(effects: Sequence[LimitEffect]) -> list[Notice]:
    endings = {"breach": ".", "excess": ", but the trade does not add to that.", "warn": "."}
    return [
        Notice(f"limit_{status}", f"The limit '{each.name}' would be {each.utilisation:.2%} used{ending}")
        for status, ending in endings.items()
        for each in effects
        if each.status == status
    ]


def _level(limit: Limit, amount: float) -> Literal["ok", "warn", "breach"]:
    if not amount <= limit.limit * (1 + _ROUNDING):  # so that NaN could never pass
        return "breach"
    reached = limit.warn_at is not None and amount >= limit.warn_at * limit.limit * (1 - _ROUNDING)
    return "warn" if reached else "ok"


def _error_of_rise(limit: Limit, limit_scope: LimitScope, trade: Part, after: Figures) -> float:
    """Before and after share their scenarios, so their difference errs far less than either."""
    apart = math.hypot(limit_scope.figures.standard_error(limit) or 0.0, after.standard_error(limit) or 0.0)
    if limit_scope.held.pnl is None or trade.pnl is None or limit.confidence is None:
        return apart
    rises = []
    for start, stop in pairwise(replicate_bounds(len(trade.pnl))):
        held = limit_scope.held.pnl[start:stop]
        old, new = (
            measure_tail(pnl, [limit.confidence], "given") for pnl in (held, held + trade.pnl[start:stop])
        )
        rises.append(getattr(new[0], limit.measure) - getattr(old[0], limit.measure))
    # A small trade moves VaR by its P&L in the one scenario at VaR, which more paths do not average out.
    averaged = SOBOL_REPLICATES if limit.measure == "es" else 1
    return min(float(np.std(rises, ddof=1)) / math.sqrt(averaged), apart)
