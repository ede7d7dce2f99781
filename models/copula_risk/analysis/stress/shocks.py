"""From the caller's shocks to moves of the risk factors."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from copula_risk.analysis.stress.spec import Shock
from copula_risk.arrays import FloatArray
from copula_risk.errors import InputError, Notice, listed
from copula_risk.market.curves.quotes import forward_changes
from copula_risk.market.history import History
from copula_risk.market.snapshot import Factor, MarketSnapshot

_BASIS_POINT = 1e-4
_DOUBTFUL_RETURN = 3.0  # a quadrupling; more often, 3% written as a percentage


def shocked_series(shocks: Sequence[Shock], history: History) -> set[str]:
    """The series that a model needs in order to know these shocks. Unknown names are left for later."""
    names = {shock.series for shock in shocks}
    needed = {name for name in history.names if name in names}
    for curve, spec in history.curves.items():
        whole = any(shock.curve == curve for shock in shocks)
        if whole or names.intersection([*spec.pillars, *spec.forward_names(curve)]):
            needed.update(spec.pillars)
    return needed


def shocked_moves(
    shocks: Sequence[Shock], snapshot: MarketSnapshot, history: History | None, *, conditional: bool = False
) -> tuple[FloatArray, tuple[Notice, ...]]:
    """Each factor's move, or NaN where no shock sets it. Errors point into the list of shocks."""
    moves = np.full(len(snapshot.names), np.nan)
    curve_of = {name: curve for curve, spec in snapshot.curves.items() for name in spec.pillars}
    yield_changes: dict[str, dict[str, float]] = defaultdict(dict)
    idle, warnings = [], []
    for place, shock in enumerate(shocks):
        name = str(shock.series or shock.curve)
        curve = shock.curve or curve_of.get(name, "")
        if curve in snapshot.curves:
            pillars = [shock.series] if shock.series else snapshot.curves[curve].series
            _refuse_repeat(not yield_changes[curve].keys().isdisjoint(pillars), name, f"/{place}")
            yield_changes[curve] |= dict.fromkeys(pillars, _rate_change(shock, name, place))
        elif shock.series and name in snapshot:
            column = snapshot.factor(name).row
            _refuse_repeat(not math.isnan(moves[column]), name, f"/{place}")
            moves[column] = _move(shock, name, snapshot.factor(name), place)
        elif not conditional and history is not None and shocked_series([shock], history):
            idle.append(name)
        else:
            raise _unknown(shock, snapshot, history, place)
        if (shock.simple_return or 0) >= _DOUBTFUL_RETURN:
            message = f"A return is a decimal, so the shock to '{name}' is a rise of {shock.size:,.0%}."
            warnings.append(
                Notice("doubtful_unit", f"{message} Write 3% as 0.03.", series=(name,), severity="warning")
            )
    for curve, changes in yield_changes.items():
        columns = [snapshot.factor(name).row for name in snapshot.curves[curve].forward_names(curve)]
        _refuse_repeat(not np.isnan(moves[columns]).all(), curve, "")
        if conditional and len(changes) < len(columns):
            message = (
                f"The factors of the curve '{curve}' are its forward rates, which some of its pillars do not "
                f"settle. Shock the curve, every pillar, or forwards such as '{snapshot.names[columns[-1]]}'."
            )
            raise InputError("pillar_not_a_factor", message)
        moves[columns] = _forward_changes(snapshot, curve, changes)
    if idle:
        message = f"The portfolio does not depend on {listed(idle)}, so shocking that alone changes nothing."
        warnings.append(
            Notice(
                "shock_without_effect",
                f"{message} To carry it to the held series, use 'conditional_shocks'.",
                series=tuple(idle),
                severity="info",
            )
        )
    return moves, tuple(warnings)


def _move(shock: Shock, name: str, factor: Factor, place: int) -> float:
    level = factor.level
    if factor.kind == "rates":
        return _rate_change(shock, name, place)
    reason = "is a price, so it is shocked by 'simple_return' or 'change'"
    if shock.unit == "simple_return":
        if not factor.absolute:
            return shock.size
        if level > 0:
            return shock.size * level
        reason = f"stands at {level:g}, so it has no return. Shock it by 'change'"
    elif shock.unit == "change":
        if factor.absolute:
            return shock.size
        if shock.size >= -level:
            return shock.size / level
        reason = (
            "is given as returns, so its price is unknown. Shock it by 'simple_return'"
            if math.isnan(level)
            else f"stands at {level:g}, and cannot fall below zero unless its kind is 'absolute_prices'"
        )
    raise InputError("shock_unit", f"'{name}' {reason}.", f"/{place}/{shock.unit}")


def _rate_change(shock: Shock, name: str, place: int) -> float:
    if shock.basis_points is None:
        message = f"'{name}' is a rate or a curve, so it is shocked by 'basis_points'."
        raise InputError("shock_unit", message, f"/{place}/{shock.unit}")
    return shock.basis_points * _BASIS_POINT


def _forward_changes(snapshot: MarketSnapshot, curve: str, changes: Mapping[str, float]) -> FloatArray:
    """The yields move as they are quoted, zero or par, and the forwards are derived from them again."""
    spec = snapshot.curves[curve]
    yields = np.array([[changes.get(pillar, 0.0) for pillar in spec.series]])
    (moves,) = forward_changes(spec, snapshot.curve(curve).forwards, yields)
    if not np.isfinite(moves).all():
        message = f"No positive discount factors give the curve '{curve}' its shocked {spec.quote} yields."
        raise InputError("invalid_curve", message)
    return np.asarray(moves)


def _refuse_repeat(repeated: bool, name: str, pointer: str) -> None:
    if repeated:
        raise InputError("repeated_shock", f"'{name}' is moved by more than one shock.", pointer)


def _unknown(shock: Shock, snapshot: MarketSnapshot, history: History | None, place: int) -> InputError:
    source, known = ("model", snapshot) if history is None else ("history", history)
    field, names = ("series", known.names) if shock.curve is None else ("curve", tuple(known.curves))
    message = (
        f"The {source} has no {field} '{shock.series or shock.curve}'; it has {listed(names) or 'none'}."
    )
    return InputError(f"unknown_{field}", message, f"/{place}/{field}")
