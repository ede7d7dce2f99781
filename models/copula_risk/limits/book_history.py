"""The prices that a book keeps, and what a close's prices add to them or correct in them."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from copula_risk.arrays import DateArray, FloatArray
from copula_risk.errors import InputError, Notice, listed
from copula_risk.market.curves.quotes import quoted_yields
from copula_risk.market.history import History, Kind, RowsSpec, Unit
from copula_risk.market.pillars import as_modelled
from copula_risk.market.window import MarketWindow

_RETURNS = ("log_returns", "simple_returns")
_PRICES = ("prices", "absolute_prices")
_RELATIVE, _ABSOLUTE = 1e-10, 1e-12  # values rebuilt from a model are only this exact
_SPARE_ROWS = 300  # before the window, so that the last year's closes can be corrected


class Update(NamedTuple):
    history: History  # all that is known now
    last_date: str  # of the prices that were given
    first_corrected: str | None  # the earliest closed day whose prices have changed
    revised: tuple[str, ...]  # the series that changed on earlier days

    def warnings(self) -> list[Notice]:
        message = (
            f"The earlier prices of {listed(self.revised)} differ from those that the book had, and replace "
            "them. If they were adjusted for a split, record the new number of units as a fill."
        )
        return [Notice("history_revised", message, series=self.revised)] * bool(self.revised)


def dates_of(history: History | MarketWindow, pointer: str) -> DateArray:
    if history.dates is None:
        raise InputError("dates_required", "A close needs dates, in its prices and in the model's.", pointer)
    return history.dates


def history_of(window: MarketWindow, unit: Unit | None) -> History:
    """The prices behind a model. `unit` serves a model that does not say in which its history was."""
    dates = dates_of(window, "")
    kinds: dict[str, Kind] = dict(zip(window.names, window.snapshot.kinds, strict=True))
    if window.quotes is not None:
        return _with_proxies(window.quotes, window)
    if (unit := window.unit or unit) is None and not set(kinds.values()) <= set(_PRICES):
        message = (
            "The model does not say whether its rates and returns were 'decimal' or 'percent'. Give 'unit'."
        )
        raise InputError("unit_required", message, "/unit")
    scale, columns = 100.0 if unit == "percent" else 1.0, dict[str, FloatArray]()
    for name in (name for name in window.series if name in kinds):
        column, kind = window.sample.column_of[name], kinds[name]
        if kind in _RETURNS:
            returns = window.changes[:, column]
            columns[name] = scale * np.append(np.nan, returns if kind == "log_returns" else np.expm1(returns))
        else:
            columns[name] = window.levels[:, column] * (1.0 if kind in _PRICES else scale)
    for curve, spec in window.curves.items():
        yields = np.array([quoted_yields(day, spec) for day in window.snapshot.curve(curve).past_forwards])
        columns |= dict(zip(spec.series, scale * yields.T, strict=True))
    values = np.column_stack(list(columns.values()))
    given = ~np.isnan(values).all(axis=1)
    kinds = {name: kinds.get(name, "rates") for name in columns}
    history = History.of(
        list(columns), values[given], dates[given], kinds=kinds, unit=unit or "decimal", curves=window.curves
    )
    return _with_proxies(history, window)


def rows_as_history(rows: RowsSpec, known: History, unit: Unit | None) -> History:
    """Series that the model lacks are left out, so that one file of prices can close every book."""
    try:
        names, values, dates = rows.table()
        kinds = dict(zip(known.names, known.kinds, strict=True))
        if not (columns := [column for column, name in enumerate(names) if name in kinds]):
            message = f"The book's model has none of these series; it has {listed(known.names)}."
            raise InputError("unknown_series", message, "/history/series")
        own = {names[column]: kinds[names[column]] for column in columns}
        return History.of(list(own), values[:, columns], dates, kinds=own, unit=unit or known.unit)
    except InputError as error:
        raise error.moved("/history", "/rows") from None


def updated(known: History, given: History, closed_after: str, *, whole: bool) -> Update:
    """`given` laid over `known`. The days after `closed_after` can be corrected.

    A `whole` history may have been adjusted for a dividend or a split, which rescales a series' past and
    corrects no day.
    """
    pointer = "/history_id" if whole else "/rows"
    old_dates, given_dates = dates_of(known, pointer), dates_of(given, pointer if whole else "/rows/dates")
    new = _in_columns_of(known, given, pointer)
    useful = (given_dates >= old_dates[0]) & ~np.isnan(new).all(axis=1)
    if not useful.any():
        message = f"There is no price of the model's series from {old_dates[0]} on."
        raise InputError("nothing_to_close", message, pointer)
    dates = np.union1d(old_dates, given_dates[useful])
    old, laid = np.full((2, len(dates), len(known.names)), np.nan)
    old[dates.searchsorted(old_dates)], laid[dates.searchsorted(given_dates[useful])] = (
        known.values,
        new[useful],
    )
    shared = ~np.isnan(old) & ~np.isnan(laid)
    differs = shared & ~np.isclose(old, laid, _RELATIVE, _ABSOLUTE)
    rescaled, pillars = np.zeros(len(known.names), bool), _pillars(known)
    for column in np.flatnonzero(differs.any(axis=0)) if whole else ():
        first = shared[:, column].argmax()
        is_price = known.kinds[column] == "prices" and known.names[column] not in pillars
        if is_price and differs[first, column] and differs[:, column].sum() > 1:
            rescaled[column] = True
            old[:first, column] *= laid[first, column] / old[first, column]
    closed = (dates > np.datetime64(closed_after)) & (dates <= old_dates[-1])
    late = np.isnan(old) & ~np.isnan(laid)
    corrected = dates[closed & ((differs & ~rescaled) | late).any(axis=1)]
    revised = np.flatnonzero(rescaled | differs[~closed].any(axis=0))
    # The given value also where the two are the same to rounding, since it is the exact one.
    values = np.asarray(np.where(np.isnan(laid), old, laid), np.float64)
    kinds = dict(zip(known.names, known.kinds, strict=True))
    return Update(
        History.of(known.names, values, dates, kinds=kinds, unit=known.unit, curves=known.curves),
        str(given_dates[useful][-1]),
        str(corrected[0]) if len(corrected) else None,
        tuple(known.names[column] for column in revised),
    )


def check_covers(history: History, window: MarketWindow) -> None:
    if lacking := sorted(set(window.series).difference(history.names)):
        raise InputError(
            "history_mismatch", f"The history lacks the model's {listed(lacking)}.", "/history_id"
        )
    curves = as_modelled(history, window.curves).curves
    if changed := [name for name, spec in window.curves.items() if curves.get(name) != spec]:
        message = f"The history does not have the curve {listed(changed)} as the model has it."
        raise InputError("history_mismatch", message, "/history_id")


def worth_keeping(history: History, window: MarketWindow, length: int | None) -> History:
    """Without the rows that a moving window of this `length` left behind long ago."""
    if length is None:
        return history
    first = int(dates_of(history, "").searchsorted(dates_of(window, "")[1]))
    return history.part(slice(max(first - _SPARE_ROWS, 0), None))


def _with_proxies(history: History, window: MarketWindow) -> History:
    """A proxy that nothing was filled from has left no trace in the model, but may be given from now on."""
    proxies = (window.spec.proxies if window.spec else None) or {}
    kinds = dict(zip(history.names, history.kinds, strict=True))
    lacking = {proxy: kinds[name] for name, proxy in proxies.items() if name in kinds and proxy not in kinds}
    values = np.pad(history.values, ((0, 0), (0, len(lacking))), constant_values=np.nan)
    return replace(
        history, names=(*history.names, *lacking), values=values, kinds=(*history.kinds, *lacking.values())
    )


def _pillars(history: History) -> set[str]:
    """Their curve says what they are, whatever kind the history gives them."""
    return {name for spec in history.curves.values() for name in spec.pillars}


def _in_columns_of(known: History, given: History, pointer: str) -> FloatArray:
    place_of = {name: column for column, name in enumerate(given.names)}
    pairs = [(column, place_of[name]) for column, name in enumerate(known.names) if name in place_of]
    changed = (known.names[ours] for ours, theirs in pairs if known.kinds[ours] != given.kinds[theirs])
    if other := sorted(set(changed) - _pillars(known)):
        raise InputError("history_mismatch", f"The model has {listed(other)} as another kind.", pointer)
    if given.unit != known.unit and (known.curves or not set(known.kinds) <= set(_PRICES)):
        message = f"The book's rates and returns are in '{known.unit}', and these are in '{given.unit}'."
        raise InputError("history_mismatch", message, pointer)
    values = np.full((given.rows, len(known.names)), np.nan)
    values[:, [ours for ours, _ in pairs]] = given.values[:, [theirs for _, theirs in pairs]]
    return values
