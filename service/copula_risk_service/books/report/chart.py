"""The shapes of the chart of P&L against VaR. The page draws them as SVG, which needs no script."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from copula_risk.limits.daily_report import PastDay

WIDTH, HEIGHT = 720, 210
_LEFT, _RIGHT, _TOP, _BOTTOM = 64, 716, 8, 188
_DATE_LABELS, _LEVELS = 6, 5
_WIDEST_BAR = 22.0


class Bar(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    day: PastDay


class Chart(NamedTuple):
    left: float
    right: float
    levels: list[tuple[float, float]]  # a height, and the amount there
    dates: list[tuple[float, str]]
    bars: list[Bar]
    var_steps: str  # the points of a polyline
    actual: list[tuple[float, float]]


def pnl_chart(days: Sequence[PastDay]) -> Chart:
    amounts = [0.0, *(each for day in days for each in (day.pnl, -day.forecast_var, day.actual_pnl or 0.0))]
    step = _round_step((max(amounts) - min(amounts) or 1.0) / _LEVELS)
    lowest = math.floor(min(amounts) / step)
    highest = max(math.ceil(max(amounts) / step), lowest + 1)
    pitch = (_RIGHT - _LEFT) / len(days)
    width = min(0.75 * pitch, _WIDEST_BAR)

    def x(place: float) -> float:
        return round(_LEFT + pitch * (place + 0.5), 2)

    def y(amount: float) -> float:
        return round(_BOTTOM - (amount / step - lowest) / (highest - lowest) * (_BOTTOM - _TOP), 2)

    every = math.ceil(len(days) / _DATE_LABELS)
    places = list(enumerate(days))
    return Chart(
        left=_LEFT,
        right=_RIGHT,
        levels=[(y(level * step), level * step) for level in range(lowest, highest + 1)],
        dates=[
            (x(place), day.date) for place, day in places[(every - 1) // 2 :: every] if x(place) < WIDTH - 30
        ],
        bars=[
            Bar(x(place) - width / 2, y(max(day.pnl, 0.0)), width, abs(y(day.pnl) - y(0.0)), day)
            for place, day in places
        ],
        var_steps=" ".join(
            f"{x(place + side)},{y(-day.forecast_var)}" for place, day in places for side in (-0.5, 0.5)
        ),
        actual=[(x(place), y(day.actual_pnl)) for place, day in places if day.actual_pnl is not None],
    )


def _round_step(rough: float) -> float:
    power = 10.0 ** math.floor(math.log10(rough))
    return next(multiple * power for multiple in (1, 2, 5, 10) if multiple * power >= rough * (1 - 1e-9))
