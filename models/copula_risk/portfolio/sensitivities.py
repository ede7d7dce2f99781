"""Each position's sensitivities, by bumping today's market and revaluing.

They are of the value in the reporting currency, so a numeraire plays no part.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple

import numpy as np

from copula_risk.arrays import FloatArray, IntArray
from copula_risk.errors import InputError, json_pointer
from copula_risk.market.curves.quotes import forward_changes
from copula_risk.portfolio.instruments.base import Position
from copula_risk.portfolio.priced import PricedPortfolio
from copula_risk.portfolio.pricers.base import Horizon, bump_sizes
from copula_risk.portfolio.timeline import Timeline

BASIS_POINT = 1e-4
_ROUNDING = 1e-14  # of a position's size: a second difference below this is no gamma


class SeriesDerivatives(NamedTuple):
    """One entry for each position and each series that it depends on, in the series' own unit."""

    places: IntArray
    columns: IntArray
    deltas: FloatArray
    gammas: FloatArray
    levels: FloatArray  # 1 for a series that is given as returns


def dv01s(priced: PricedPortfolio) -> dict[str, FloatArray]:
    """By curve, each position's gain when every quoted yield rises by a basis point."""
    curves = priced.snapshot.curves.items()
    return {name: _on_curve(priced, name, np.ones((1, len(spec.pillars))))[:, 0] for name, spec in curves}


def key_rates(priced: PricedPortfolio, curve: str) -> FloatArray:
    """The same for one pillar at a time, positions × pillars with the shortest first."""
    return _on_curve(priced, curve, np.eye(len(priced.snapshot.curves[curve].pillars)))


def cs01s(priced: PricedPortfolio) -> FloatArray:
    """Each position's gain when every credit spread widens by a basis point."""
    books = []
    for book in priced.books:
        wider = (pricer.with_wider_spread(BASIS_POINT) for pricer in book.pricers)
        books.append(book._replace(pricers=tuple(pricer for pricer in wider if pricer is not None)))
    return _changes(replace(priced, books=tuple(books)), Horizon.still(len(priced.snapshot.names)))[:, 0]


def vegas(priced: PricedPortfolio) -> FloatArray:
    """Each position's derivative in its own volatility, for one point of that."""
    totals, still = np.zeros(len(priced.position_values)), Horizon.still(len(priced.snapshot.names))
    for pricer in priced.pricers:
        if (found := pricer.vegas(still)) is not None:
            np.add.at(totals, found.owners, found.per_point)
    return totals


def thetas(priced: PricedPortfolio) -> FloatArray:
    """Each position's gain by the next calendar day in an unchanged market, with what it pays meanwhile."""
    snapshot = priced.snapshot
    return _changes(priced, Horizon.still(len(snapshot.names), Timeline.overnight(snapshot)))[:, 0]


def series_derivatives(priced: PricedPortfolio, positions: Sequence[Position]) -> SeriesDerivatives:
    """Series that no position shares are bumped together, so the work does not grow with their number."""
    snapshot = priced.snapshot
    needs = [
        {snapshot.factor(name).row for _, what, name in position.references() if what != "curve"}
        for position in positions
    ]
    for book in priced.books:
        for place in book.places.tolist():
            needs[place].update(book.conversion.columns)
    places = np.repeat(np.arange(len(needs)), [len(each) for each in needs])
    columns = np.array([column for each in needs for column in sorted(each)], np.int64)
    turn_of = _turns(needs)
    turns, steps = (
        np.array([turn_of[column] for column in columns.tolist()], np.int64),
        bump_sizes(snapshot, columns),
    )
    moves = np.zeros((len(snapshot.names), 2 * turns.max(initial=0) + 2))
    moves[columns, 2 * turns], moves[columns, 2 * turns + 1] = steps, -steps
    changes = _changes(priced, Horizon(moves))
    up, down = changes[places, 2 * turns], changes[places, 2 * turns + 1]
    sizes = (np.abs(priced.position_values) + np.abs(priced.position_exposures))[places]
    second = np.where(np.abs(up + down) > _ROUNDING * sizes, up + down, 0.0)
    levels = np.nan_to_num([snapshot.factor(snapshot.names[column]).level for column in columns], nan=1.0)
    steps = steps * np.where(snapshot.absolute[columns], 1.0, levels)
    return SeriesDerivatives(places, columns, (up - down) / (2 * steps), second / steps**2, levels)


def _turns(needs: Sequence[Collection[int]]) -> dict[int, int]:
    """A greedy colouring: two factors get different turns if some position depends on both."""
    neighbours: dict[int, set[int]] = {}
    for columns in needs:
        for column in columns:
            neighbours.setdefault(column, set()).update(columns)
    turn_of: dict[int, int] = {}
    for column, others in neighbours.items():
        taken = {turn_of.get(other) for other in others}
        turn_of[column] = next(turn for turn in count() if turn not in taken)
    return turn_of


def _on_curve(priced: PricedPortfolio, name: str, basis_points: FloatArray) -> FloatArray:
    """Positions × the rows of `basis_points`, each of which moves the quoted yields."""
    curve = priced.snapshot.curve(name)
    changes = forward_changes(curve.spec, curve.forwards, BASIS_POINT * basis_points)
    if not np.isfinite(changes).all():
        message = (
            f"No positive discount factors give the curve '{name}' yields that are a basis point higher."
        )
        raise InputError("invalid_curve", message, json_pointer("history", "curves", name))
    moves = np.zeros((len(priced.snapshot.names), len(changes)))
    moves[curve.first_row : curve.first_row + changes.shape[1]] = changes.T
    return _changes(priced, Horizon(moves))


def _changes(priced: PricedPortfolio, horizon: Horizon) -> FloatArray:
    """Positions × paths."""
    blocks = replace(priced, numeraire=None).changes_by_group(horizon, np.arange(len(priced.position_values)))
    return np.vstack([block for _, block in blocks])
