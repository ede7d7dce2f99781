"""Fitting a model of any method, naming it, and carrying it on to a longer history."""

from dataclasses import replace

import numpy as np

from copula_risk import capacity
from copula_risk.arrays import FloatArray
from copula_risk.codec import content_id
from copula_risk.errors import InputError, Notice
from copula_risk.market.filled import filled_factors
from copula_risk.market.history import History
from copula_risk.market.pillars import as_modelled
from copula_risk.market.spec import Gaps
from copula_risk.market.window import MarketWindow, market_window
from copula_risk.methods.base import FittedModel
from copula_risk.methods.registry import METHODS
from copula_risk.methods.spec import ModelSpec

# Part of every model's id. Raise it when a change would fit the same request differently.
FITTING_VERSION = 2

_MATCHED_DAYS = 50
_SAME_CHANGE = 0.02  # of a standard deviation: re-adjusted prices round differently


def fit_model(market: MarketWindow, spec: ModelSpec, start: FittedModel | None = None) -> FittedModel:
    """Fit to all of `market`. `start`, a fit of the same `spec` to a nearby window, saves time."""
    method = METHODS[spec.method]
    method.check(spec, len(market.names), market.days)
    return method.fit(market, _resolved(spec, market), start)


def model_id(window: MarketWindow, spec: ModelSpec) -> str:
    return content_id(FITTING_VERSION, window, _resolved(spec, window))


def rolled_id(original_id: str, rolled: FittedModel) -> str:
    return content_id(original_id, rolled.window)


def roll_model(model: FittedModel, history: History, gaps: Gaps | None = None) -> FittedModel:
    """The model with its parameters kept, and its state brought to the end of `history`.

    `gaps` stands in for the model's own.
    """
    old, spec = model.window, model.spec.of_window(gaps=gaps or model.spec.gaps)
    history = as_modelled(history, old.curves)
    # Older rows play no part, so a fault in them must not stop the roll.
    reach = history.rows
    if history.dates is not None and old.dates is not None:
        new_rows = int((history.dates > old.dates[-1]).sum())
        # What is filled depends on the window, which therefore moves just as in a backtest.
        moving = spec.gaps == "fill" and spec.window is not None
        reach = max(spec.window or 0, new_rows) if moving else old.days + new_rows
    new = market_window(history, old.series, spec.of_window(window=max(reach, capacity.MIN_OBSERVATIONS)))
    if new.names != old.names or (new.absolute != old.absolute).any() or new.curves != old.curves:
        message = "The history must keep the order, the kinds and the curves of the model's series."
        raise InputError("history_mismatch", message, "/history")
    seen = _days_already_seen(old, new)
    warnings = tuple(each for each in new.warnings if each.code != "short_history" or each.series)
    if not _agree(old, new, seen, min(seen, old.days)):
        message = "The history differs from the model's on days that they share. Refit to take that in."
        warnings += (Notice("history_revised", message, severity="warning"),)
    window = replace(new.between(max(seen - old.days, 0), new.days), warnings=warnings)
    return model.advanced(window, new.days - seen)


def _resolved(spec: ModelSpec, window: MarketWindow) -> ModelSpec:
    if spec.gaps is not None or window.spec is None:
        return spec
    return spec.model_copy(update={"gaps": window.spec.gaps})


def _days_already_seen(old: MarketWindow, new: MarketWindow) -> int:
    if old.dates is not None and new.dates is not None:
        matches = np.flatnonzero(new.dates == old.dates[-1]).tolist()
        missing = f"the model's last day, {old.as_of}"
    else:
        differences = np.abs(_observed(new) - _observed(old)[-1])
        ends = np.flatnonzero(~(differences > _SAME_CHANGE * old.changes.std(axis=0)).any(axis=1)) + 1
        matches = [
            end for end in ends.tolist() if end >= _MATCHED_DAYS and _agree(old, new, end, _MATCHED_DAYS)
        ]
        missing = f"the model's last {_MATCHED_DAYS} days exactly once, which it must without dates"
    if len(matches) != 1:
        raise InputError("history_mismatch", f"The history does not hold {missing}.", "/history")
    return int(matches[0])


def _agree(old: MarketWindow, new: MarketWindow, new_end: int, days: int) -> bool:
    difference = _observed(new.between(new_end - days, new_end)) - _observed(
        old.between(old.days - days, old.days)
    )
    return not (np.abs(difference) > _SAME_CHANGE * old.changes.std(axis=0)).any()


def _observed(window: MarketWindow) -> FloatArray:
    """The changes, with NaN for those that owe anything to filling, since later days may alter them."""
    if window.filled is None:
        return window.changes
    return np.where(filled_factors(window, whole_curves=True), np.nan, window.changes)
