"""One day's step: the model behind the next forecast, and the P&L that followed the last.

A backtest and a book's daily close both take it, so that they give the same figures.
"""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from copula_risk.arrays import FloatArray, IntArray
from copula_risk.errors import InputError, Notice
from copula_risk.market import alignment
from copula_risk.market.history import History
from copula_risk.market.levels import RETURN_KINDS
from copula_risk.market.pillars import as_modelled
from copula_risk.market.realised import realised_changes
from copula_risk.market.selection import columns_of
from copula_risk.market.spec import Gaps, IgnoredChange
from copula_risk.market.window import MarketWindow, market_window
from copula_risk.methods.base import FittedModel
from copula_risk.methods.fitting import fit_model, roll_model
from copula_risk.methods.spec import echoed
from copula_risk.portfolio.pricing import PricedPortfolio
from copula_risk.simulation.scenarios import Scenarios

REFIT_FAILED = "refit_failed"
# InputError and NumPy's LinAlgError are ValueErrors; pyvinecopulib raises RuntimeErrors.
FIT_FAILURES = (ValueError, ArithmeticError, RuntimeError)

# A part starts with a cold fit, which costs several warm ones; a long part spreads badly over workers.
_PART_DAYS = 100
_PART_FITS = 32
_PART_FACTOR_FITS = 4_000
_ROUNDING = 1e-13  # of the gross exposure
_SINGLE_PRECISION = 1e-6  # after a few operations


class Step(NamedTuple):
    model: FittedModel
    rolled: FittedModel | None  # with the parameters kept, unless they cannot serve the new day
    warnings: tuple[Notice, ...]


def fits_per_part(days_per_fit: int, factors: int) -> int:
    """It owes nothing to the history's length, so later days cannot move a warm start."""
    return max(min(_PART_DAYS // days_per_fit, _PART_FITS, _PART_FACTOR_FITS // factors), 1)


def next_model(
    refit: Callable[[], FittedModel], roll: Callable[[], FittedModel], *, due: bool
) -> tuple[FittedModel, tuple[Notice, ...]]:
    """A refit if one is `due` and succeeds, or if the old parameters cannot serve; otherwise a roll."""
    warnings: tuple[Notice, ...] = ()
    if due:
        try:
            return refit(), ()
        except FIT_FAILURES as failure:
            message = f"The last good parameters were kept. The cause: {failure}"
            warnings = (Notice(REFIT_FAILED, message, severity="warning"),)
    try:
        return roll(), warnings
    except InputError as error:
        if error.code != "refit_required":
            raise
        message = f"The model was refitted ahead of schedule. {error.message.removesuffix(' Refit.')}"
        return refit(), (*warnings, Notice("refitted_early", message, severity="info"))


def step(
    model: FittedModel, history: History, *, day: int, refit_every: int, gaps: Gaps | None = None
) -> Step:
    """The model of a one-day backtest's forecast number `day`, from that of the day before.

    `history` ends on the new day. `gaps` stands in for the model's own; with `fill`, a series that has
    stopped counts as halted, so that the day still closes.
    """
    history = as_modelled(history, model.window.curves)
    if gaps == "fill":
        history = _with_halts(history, set(model.window.series).difference(model.spec.proxies or ()))
    try:
        rolled: FittedModel | InputError = roll_model(model, history, gaps)
    except InputError as error:
        if error.code != "refit_required":
            raise
        rolled = error

    def roll() -> FittedModel:
        if isinstance(rolled, InputError):
            raise rolled
        return rolled

    def refit() -> FittedModel:
        spec = echoed(model).model_copy(update={"gaps": gaps or model.spec.gaps})
        cold = day % (refit_every * fits_per_part(refit_every, len(model.window.names))) == 0
        return fit_model(market_window(history, model.window.series, spec), spec, None if cold else model)

    new, warnings = next_model(refit, roll, due=day % refit_every == 0)
    return Step(new, None if isinstance(rolled, InputError) else rolled, warnings)


def _with_halts(history: History, series: Collection[str]) -> History:
    columns = columns_of(history, series)
    last = alignment.last_rows(alignment.presence(history, columns))
    if not len(places := np.flatnonzero(alignment.stopped(history, last) & (last >= 0))):
        return history
    values = history.values.copy()
    for column, row in zip(np.take(columns, places), last[places], strict=True):
        values[row + 1 :, column] = 0.0 if history.kinds[column] in RETURN_KINDS else values[row, column]
    return replace(history, values=values)


def what_followed(
    window: MarketWindow,
    history: History,
    rows: IntArray | None = None,
    ignore: Sequence[IgnoredChange] | None = None,
) -> Scenarios:
    """The one path that real prices took along `rows`, or else from the window to the history's end."""
    if rows is None:
        rows = np.arange(history.rows - 2, history.rows)
        if history.dates is not None and window.dates is not None:
            rows[0] = history.dates.searchsorted(window.dates[-1])
    if ignore is None and window.spec is not None:
        ignore = window.spec.ignore
    changes = realised_changes(window, history, rows, ignore or ())
    dates = None if history.dates is None else history.dates[rows[1:]]
    return Scenarios.observed(window.sample, changes, len(changes), dates)


def realised_pnl(portfolio: PricedPortfolio, outcome: Scenarios) -> float:
    pnl = float(portfolio.pnl(outcome)[0])
    if not math.isfinite(pnl):
        message = "The day's profit or loss overflows. Check the history's values and the positions' sizes."
        raise InputError("non_finite_result", message, "/portfolio")
    return float(without_rounding(pnl, portfolio))


def without_rounding(amounts: FloatArray | float, portfolio: PricedPortfolio) -> FloatArray:
    """A P&L, a VaR or an ES that is zero but for rounding is zero, so that rounding makes no exceedance."""
    rounding = _ROUNDING * float(np.abs(portfolio.position_exposures).sum())
    return np.where(np.abs(amounts) <= rounding, 0.0, amounts)


def matched_to(pnl: float, figures: FloatArray) -> FloatArray:
    """A VaR or an ES that is the loss but for single precision is the loss, as when only interest accrues."""
    return np.where(np.abs(figures + pnl) <= _SINGLE_PRECISION * abs(pnl), 0.0 - pnl, figures)
