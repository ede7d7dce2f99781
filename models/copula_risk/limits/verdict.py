"""From figures before and after a trade to a decision."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal, NamedTuple

import numpy as np

from copula_risk.errors import Notice
from copula_risk.limits.ceilings import ROUNDING, Ceiling, Unit
from copula_risk.limits.limit import Measure
from copula_risk.limits.parts import Part
from copula_risk.limits.scope import Figures, LimitScope
from copula_risk.measures.tail import measure_tail
from copula_risk.simulation.scenarios import SOBOL_REPLICATES, replicate_bounds

Decision = Literal["accept", "warn", "reject"]
Status = Literal["ok", "warn", "excess", "breach"]

_ERRORS = 2.0  # standard errors on either side, within which a status is uncertain
_CLEAR: tuple[Status, Status, Status] = ("ok", "ok", "ok")


@dataclass(frozen=True, kw_only=True)
class _OfLimit:
    name: str
    measure: Measure
    confidence: float | None
    limit: float
    # The defaults are for logged decisions that lack these.
    horizon_days: int | None = None
    unit: Unit = "currency"
    base: float = 1.0
    largest: str | None = None


@dataclass(frozen=True, kw_only=True)
class LimitUsage(_OfLimit):
    """`utilisation` is 1 at the limit. Figures are in `unit`, and 1 of that is worth `base`.

    `largest` names the asset or the tag's value that a concentration is of.
    """

    current: float
    utilisation: float
    status: Literal["ok", "warn", "breach"]


@dataclass(frozen=True, kw_only=True)
class LimitEffect(_OfLimit):
    """`utilisation`, `standard_error` and `largest` are of `after`. `excess`: over the limit, but no further.

    Figures are in `unit`, and `base` is the money that 1 of it stands for.
    """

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


def usage(ceiling: Ceiling, figures: Figures) -> LimitUsage:
    used = ceiling.used(figures)
    return LimitUsage(
        **_described(ceiling, figures),
        current=ceiling.figure(figures) / ceiling.base,
        utilisation=used / ceiling.amount,
        status=_level(ceiling, used),
    )


def judge(ceiling: Ceiling, scope: LimitScope, trade: Part | None, after: Figures) -> Judgement:
    old, new, error = ceiling.figure(scope.figures), ceiling.figure(after), ceiling.standard_error(after)
    used, margin = ceiling.used_by(new), _ERRORS * (error or 0.0)
    at_best, status, at_worst = _CLEAR
    if _level(ceiling, used + margin) != "ok":
        at_best, status, at_worst = _statuses(ceiling, scope, trade, after, margin)
    effect = LimitEffect(
        **_described(ceiling, after),
        before=old / ceiling.base,
        after=new / ceiling.base,
        utilisation=used / ceiling.amount,
        status=status,
        standard_error=None if error is None else error / ceiling.base,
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


def _statuses(
    ceiling: Ceiling, scope: LimitScope, trade: Part | None, after: Figures, margin: float
) -> tuple[Status, Status, Status]:
    """With the Monte Carlo `margin` in the trade's favour, without it, and with it against the trade."""
    used, before, rise_margin = ceiling.used(after), scope.figures, margin
    if trade is None:
        rise_margin = 0.0
    elif margin and ceiling.used(before) > ceiling.amount:
        rise_margin = _ERRORS * _error_of_rise(ceiling, scope, trade, after)

    def status(side: int) -> Status:
        level = _level(ceiling, used + side * margin)
        return "excess" if level == "breach" and ceiling.allows(before, after, side * rise_margin) else level

    return status(-1), status(0), status(1)


def _described(ceiling: Ceiling, figures: Figures) -> dict[str, Any]:
    limit = ceiling.limit
    return {
        "name": limit.name,
        "measure": limit.measure,
        "confidence": limit.confidence,
        "limit": limit.limit,
        "horizon_days": ceiling.horizon_days,
        "unit": ceiling.unit,
        "base": ceiling.base,
        "largest": ceiling.largest(figures),
    }


def _level(ceiling: Ceiling, used: float) -> Literal["ok", "warn", "breach"]:
    if not used <= ceiling.amount * (1 + ROUNDING):  # so that NaN could never pass
        return "breach"
    warn_at = ceiling.limit.warn_at
    return "warn" if warn_at is not None and used >= warn_at * ceiling.amount * (1 - ROUNDING) else "ok"


def _error_of_rise(ceiling: Ceiling, scope: LimitScope, trade: Part, after: Figures) -> float:
    """Before and after share their scenarios, so their difference errs far less than either."""
    apart = math.hypot(ceiling.standard_error(scope.figures) or 0.0, ceiling.standard_error(after) or 0.0)
    horizon, level = ceiling.horizon_days, ceiling.limit.confidence
    if horizon is None or level is None or horizon not in scope.held.pnl:
        return apart
    rises, added = [], trade.pnl[horizon]
    for start, stop in pairwise(replicate_bounds(len(added))):
        held = scope.held.pnl[horizon][start:stop]
        old, new = (measure_tail(pnl, [level], "given")[0] for pnl in (held, held + added[start:stop]))
        rises.append(getattr(new, ceiling.statistic) - getattr(old, ceiling.statistic))
    # A small trade moves VaR by its P&L in the one scenario at VaR, which more paths do not average out.
    averaged = SOBOL_REPLICATES if ceiling.statistic == "es" else 1
    return min(float(np.std(rises, ddof=1)) / math.sqrt(averaged), apart)
