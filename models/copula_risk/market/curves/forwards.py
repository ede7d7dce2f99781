"""Yields or discount factors to the continuously compounded forward rates between a curve's pillars.

The forward between the pillars s and t is log(P(s) / P(t)) / (t − s), where P is the discount factor. These
forwards are the risk factors, as in Vesterdal (2006, section 6.2).
"""

import math

import numpy as np

from copula_risk.arrays import FloatArray, IntArray
from copula_risk.errors import InputError, Notice, json_pointer
from copula_risk.market.curves.spec import CurveSpec
from copula_risk.market.history import History
from copula_risk.numerics.compiled import kernel

# Yields and their daily changes, as decimals. Percent read as decimal is a hundred times too large.
_IMPOSSIBLE_YIELD = 1.0
_DOUBTFUL_DAILY_CHANGE = 0.01
_DECIMAL_LOOKING_YIELD = 0.0025
_DECIMAL_LOOKING_DAILY_CHANGE = 0.00002
_IMPOSSIBLE_FORWARD = 5.0
_SUSPECT_JUMP = 0.015
_JUMP_IN_MEAN_MOVES = 20
_NEWTON_STEPS = 60
_LOWEST_YIELD = -0.1
_STILL_DISCOUNT_FACTOR = 0.0015  # a daily change, for each year to maturity: 15 basis points of yield


def forward_history(history: History, curve: str, rows: IntArray) -> tuple[FloatArray, list[Notice]]:
    """The forwards on `rows`, rows × pillars. Each row depends on that day's yields alone."""
    spec = history.curves[curve]
    columns = [history.names.index(name) for name in spec.series]
    for name, column in zip(spec.series, columns, strict=True):
        if history.kinds[column].endswith("returns"):
            message = (
                f"Series '{name}' is a pillar of the curve '{curve}', but is declared as returns. "
                "A curve needs its yields or discount factors themselves, with the kind 'rates'."
            )
            raise InputError(
                "implausible_kind", message, json_pointer("history", "curves", curve, "pillars", name)
            )
    quotes = history.values[rows[:, None], columns]
    if spec.quote == "discount":
        yields, warnings = _zero_yields(history, curve, rows, quotes), []
    else:
        yields = quotes * (0.01 if history.unit == "percent" else 1.0)
        warnings = _check_unit(history, curve, yields)
    forwards = forward_rates(yields, spec)
    for row, pillar in np.argwhere(~(np.abs(forwards) < _IMPOSSIBLE_FORWARD))[:1]:
        name = spec.series[pillar]
        message = (
            f"On {history.row_label(rows[row])}, '{name}' of the curve '{curve}' yields "
            f"{yields[row, pillar]:.4%}, which no forward rate within ±{_IMPOSSIBLE_FORWARD:.0%} can give."
        )
        raise InputError("invalid_curve", message, json_pointer("history", "series", name))
    changes = np.abs(np.diff(yields, axis=0))
    for row, pillar in np.argwhere(changes > max(_SUSPECT_JUMP, _JUMP_IN_MEAN_MOVES * changes.mean()))[:1]:
        message = (
            f"The yield of '{spec.series[pillar]}' jumps from {yields[row, pillar]:.2%} to "
            f"{yields[row + 1, pillar]:.2%} on {history.row_label(rows[row + 1])}. A wrong value, such as a "
            "zero for a missing one, would distort the result. Correct it, or leave it empty."
        )
        warnings.append(Notice("rate_jump", message, series=(spec.series[pillar],), severity="warning"))
    return forwards, warnings


def forward_rates(yields: FloatArray, spec: CurveSpec) -> FloatArray:
    """From decimal yields, days × pillars with the shortest first. Not finite where there is no curve."""
    knots = np.array(spec.knots)
    if spec.quote == "par":
        forwards = np.full(yields.shape, np.nan)
        _bootstrap(np.ascontiguousarray(yields), knots, 1 / spec.payments_a_year, forwards)
        return forwards
    with np.errstate(invalid="ignore", divide="ignore"):
        if payments := spec.payments_a_year:
            yields = payments * np.log1p(yields / payments)
        return np.asarray(np.diff(yields * knots[1:], axis=1, prepend=0.0) / np.diff(knots))


def _zero_yields(history: History, curve: str, rows: IntArray, discounts: FloatArray) -> FloatArray:
    """Of discount factors, which no `unit` rescales, in the curve's compounding."""
    spec = history.curves[curve]
    with np.errstate(invalid="ignore", divide="ignore"):
        yields = -np.log(discounts) / spec.knots[1:]
    typical = np.median(yields, axis=0)
    implausible = (
        ~np.isfinite(yields) if (discounts <= 0).any() else (typical < _LOWEST_YIELD) | (typical > 1)
    )
    for row, pillar in np.argwhere(np.broadcast_to(implausible, yields.shape))[:1]:
        name = spec.series[pillar]
        message = (
            f"On {history.row_label(rows[row])}, '{name}' of the curve '{curve}' is "
            f"{discounts[row, pillar]:g}, which is no discount factor for {spec.pillars[name]:g} years. "
            "Those are positive, such as 0.97. For yields, set the curve's 'quote' to 'zero' or 'par'."
        )
        raise InputError("invalid_curve", message, json_pointer("history", "series", name))
    payments = spec.payments_a_year
    return np.asarray(payments * np.expm1(yields / payments) if payments else yields)


def _look_like_discount_factors(quotes: FloatArray, spec: CurveSpec) -> bool:
    """They tend to 1 as the maturity shortens, and move in proportion to it, as no yields do."""
    shortest, years = quotes[:, 0], spec.knots[1]
    near_one = years <= 1 and np.abs(shortest - 1).max() < 0.1 * years
    moves = np.abs(np.diff(quotes, axis=0)).mean(axis=0)
    return bool(
        near_one and moves[-1] > 0 and (moves < _STILL_DISCOUNT_FACTOR * np.array(spec.knots[1:])).all()
    )


def _check_unit(history: History, curve: str, yields: FloatArray) -> list[Notice]:
    typical, daily = np.median(np.abs(yields)), np.diff(yields, axis=0).std()
    found = f"The curve '{curve}' yields about {typical:.3%} and moves {daily * 1e4:.3g} basis points a day."
    pillars = tuple(history.curves[curve].series)
    if _look_like_discount_factors(yields * (100 if history.unit == "percent" else 1), history.curves[curve]):
        message = (
            f"{found} Its series look like discount factors: if they are, set its 'quote' to 'discount'."
        )
        if typical > _IMPOSSIBLE_YIELD:
            raise InputError("implausible_unit", message, json_pointer("history", "curves", curve, "quote"))
        return [Notice("doubtful_unit", message, series=pillars, severity="warning")]
    if typical > _IMPOSSIBLE_YIELD or daily > _DOUBTFUL_DAILY_CHANGE:
        likely = "percent: set 'unit' to 'percent'" if history.unit == "decimal" else "basis points"
        message = f"{found} Their unit is probably {likely}."
        if typical > _IMPOSSIBLE_YIELD:
            raise InputError("implausible_unit", message, "/history/unit")
        return [Notice("doubtful_unit", message, series=pillars, severity="warning")]
    if (
        history.unit == "percent"
        and typical < _DECIMAL_LOOKING_YIELD
        and 0 < daily < _DECIMAL_LOOKING_DAILY_CHANGE
    ):
        message = f"{found} Their unit may be decimal: if so, set 'unit' to 'decimal'."
        return [Notice("doubtful_unit", message, series=pillars, severity="warning")]
    return []


@kernel
def _bootstrap(yields: FloatArray, knots: FloatArray, period: float, forwards: FloatArray) -> None:
    """Solve for one forward after another, so that a bond issued today at each par yield is worth 1.

    Coupons fall every `period` back from maturity; the first is cut short at today.
    """
    integrals = np.zeros(len(knots))
    for day in range(len(yields)):
        for pillar in range(len(knots) - 1):
            coupon, start, maturity = yields[day, pillar], knots[pillar], knots[pillar + 1]
            payments = math.ceil(maturity / period - 1e-9)
            unknown = min(math.ceil((maturity - start) / period), payments)
            earlier, segment = 0.0, pillar
            for back in range(unknown, payments):
                time = maturity - back * period
                while segment == pillar or knots[segment] > time:
                    segment -= 1
                exponent = integrals[segment] + (time - knots[segment]) * forwards[day, segment]
                earlier += coupon * min(time, period) * math.exp(-exponent)
            forward = coupon
            for _ in range(_NEWTON_STEPS):
                excess, derivative = earlier - 1, 0.0
                for back in range(unknown):
                    time = maturity - back * period
                    amount = coupon * min(time, period) + (back == 0)
                    worth = amount * math.exp(-integrals[pillar] - (time - start) * forward)
                    excess += worth
                    derivative += worth * (time - start)
                forward += excess / derivative
                if abs(excess) < 1e-11:  # the step just taken squares this
                    forwards[day, pillar] = forward
                    break
            integrals[pillar + 1] = integrals[pillar] + (maturity - start) * forwards[day, pillar]
