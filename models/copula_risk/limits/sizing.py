"""The largest multiple of a trade that would not be rejected."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from copula_risk import capacity
from copula_risk.arrays import FloatArray
from copula_risk.errors import InputError
from copula_risk.limits.ceilings import Ceiling
from copula_risk.limits.limit import ScopeTags
from copula_risk.limits.market import Market
from copula_risk.limits.needs import Needs
from copula_risk.limits.parts import Part
from copula_risk.limits.positions import size_of
from copula_risk.limits.scope import LimitScope
from copula_risk.measures.tail import tail_mass
from copula_risk.portfolio.spec import AnyPosition, Portfolio

Stretches = list[tuple[float, float]]  # of multiples that pass, in order; the first starts at 0

_PRECISION = 1e-9  # an answer is this much short of the edge, so that rounding cannot carry it over
_UNBOUNDED = 1e12


@dataclass(frozen=True)
class LargestSize:
    """`multiple` is null if no limit bounds the trade, and `trades` is that multiple of it.

    VaR can rise and fall again with size. Up to `safe_multiple`, every partial fill passes too.
    """

    multiple: float | None
    safe_multiple: float | None
    limited_by: str | None
    trades: tuple[AnyPosition, ...]


def largest_size(
    ceilings: Sequence[Ceiling],
    scopes: Mapping[ScopeTags, LimitScope],
    parts: Mapping[ScopeTags, Part],
    market: Market,
    traded: Portfolio,
) -> LargestSize:
    trades = traded.positions
    top = min(_UNBOUNDED, capacity.MAX_MAGNITUDE / max(1.0, *(abs(size_of(each)) for each in trades)))
    passing, limited_by = [(0.0, top)], None
    # VaR and ES come last: the others are cheap, and leave them less to search.
    for ceiling in sorted(ceilings, key=lambda each: each.limit.confidence is not None):
        if (trade := parts.get(ceiling.scope)) is None:
            continue
        scope, reach, limit = scopes[ceiling.scope], passing[-1][1], ceiling.limit
        horizon = ceiling.horizon_days or 0
        if limit.confidence and ceiling.statistic == "var" and (added := trade.pnl.get(horizon)) is not None:
            held = scope.held.pnl.get(horizon, np.zeros_like(added))
            own = _var_stretches(held, added, limit.confidence, ceiling.most(ceiling.used(scope.figures)))
        else:
            own = [(0.0, _edge(partial(_passes, ceiling, scope, trade, market, traded), reach))]
        passing = [(max(a, c), min(b, d)) for a, b in passing for c, d in own if max(a, c) <= min(b, d)]
        limited_by = limit.name if passing[-1][1] < reach else limited_by
    largest, safe = (None if end == top else end for _, end in (passing[-1], passing[0]))
    scaled = tuple(each.scaled(largest) for each in trades) if largest else ()
    return LargestSize(largest, safe, limited_by, scaled)


def _var_stretches(held: FloatArray, trade: FloatArray, confidence: float, most: float) -> Stretches:
    """Exact: each scenario's loss is a line in the multiple, and VaR passes while few lie above `most`."""
    room = held + most
    with np.errstate(all="ignore"):
        crossings = -room / trade
    crossing = np.flatnonzero(np.where(room < 0, trade > 0, trade < 0))
    crossing = crossing[np.argsort(crossings[crossing])]
    above = np.count_nonzero(room < 0) + np.cumsum(np.where(room[crossing] < 0, -1, 1))
    passes = np.concatenate([[True], above <= int(tail_mass(len(held), confidence))])
    edges = [0.0, *crossings[crossing[np.flatnonzero(np.diff(passes))]].tolist(), math.inf]
    inside = [
        (start * (1 + _PRECISION), end * (1 - _PRECISION) if end > _PRECISION else 0.0)
        for start, end in zip(edges[::2], edges[1::2], strict=False)
    ]
    return [(start, end) for start, end in inside if start < end or start == 0]


def _passes(
    ceiling: Ceiling, scope: LimitScope, trade: Part, market: Market, traded: Portfolio, multiple: float
) -> bool:
    only = Needs.of([ceiling.limit], ceiling.horizon_days or 1)
    try:
        after = scope.after(trade, market, traded, multiple, only)
    except InputError:  # a size at which the method gives no figure
        return False
    return ceiling.allows(scope.figures, after)


def _edge(passes: Callable[[float], bool], reach: float) -> float:
    """All measures but VaR are convex in the multiple, so they pass on one stretch. Bisect for its end."""
    if reach <= _PRECISION or passes(reach):
        return reach
    low, high = _PRECISION, reach
    if reach > 1:  # agree with the decision on the trade itself, even where a closed form is not convex
        low, high = (1.0, high) if passes(1.0) else (low, 1.0)
    if not passes(low):
        return 0.0
    while high > low * (1 + _PRECISION):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if passes(middle) else (low, middle)
    return low
