"""Positions as a book keeps them from day to day: netted, sized in units, and growing older."""

import datetime
import math
from collections.abc import Iterable
from typing import NamedTuple

from copula_risk import capacity
from copula_risk.errors import InputError, Notice, listed
from copula_risk.limits.limit import ScopeTags
from copula_risk.market.snapshot import CALENDAR_DAYS_A_YEAR, MarketSnapshot
from copula_risk.portfolio.instruments.base import Position, SizedPosition
from copula_risk.portfolio.instruments.linear import LinearPosition
from copula_risk.portfolio.pricing import pinned, price
from copula_risk.portfolio.spec import Portfolio
from copula_risk.portfolio.stated_prices import check_stated_prices

_FLAT = 1e-13  # of a position: what rounding leaves when it is closed
_NOT_TERMS = ("id", "tags", "currency", "stated_price")


class Line(NamedTuple):
    """What the positions that add up to one have in common."""

    instrument: str
    tags: ScopeTags
    size_field: str


def instrument_of(position: Position, portfolio: Portfolio) -> str:
    """Equal for positions that differ only in size, id and tags."""
    terms = position.model_dump_json(exclude={*_NOT_TERMS, *position.size_fields})
    return f"{terms}{position.currency or portfolio.currency or ''}"


def line_of(position: Position, portfolio: Portfolio) -> Line:
    size_field = next(name for name in position.size_fields if getattr(position, name) is not None)
    return Line(instrument_of(position, portfolio), frozenset(position.tags.items()), size_field)


def size_of(position: Position) -> float:
    return float(sum(getattr(position, name) or 0.0 for name in position.size_fields))


def add_netted(lines: dict[Line, Position], positions: Iterable[Position], portfolio: Portfolio) -> None:
    """A line keeps the id of its first position, and goes when it is closed."""
    for position in positions:
        line, size = line_of(position, portfolio), size_of(position)
        held = lines.get(line)
        total = size if held is None else size + size_of(held)
        if max(abs(size), abs(total)) > capacity.MAX_MAGNITUDE:
            message = f"A position's {line.size_field} would pass the limit of {capacity.MAX_MAGNITUDE:g}."
            raise InputError("limit_exceeded", message, "/portfolio/positions")
        if abs(total) <= _FLAT * abs(size):
            lines.pop(line, None)
        else:
            lines[line] = position if held is None else held.model_copy(update={line.size_field: total})
    if len(lines) > capacity.MAX_POSITIONS:
        message = f"The book would hold more than {capacity.MAX_POSITIONS:,} different positions."
        raise InputError("limit_exceeded", message, "/portfolio/positions")


def netted(portfolio: Portfolio) -> dict[Line, Position]:
    lines: dict[Line, Position] = {}
    add_netted(lines, portfolio.positions, portfolio)
    return lines


def hold_the_same(first: Portfolio, second: Portfolio) -> bool:
    ours, theirs = netted(first), netted(second)
    return ours.keys() == theirs.keys() and all(
        math.isclose(size_of(position), size_of(theirs[line]), rel_tol=1e-12)
        for line, position in ours.items()
    )


def as_kept(portfolio: Portfolio, snapshot: MarketSnapshot) -> tuple[tuple[Position, ...], list[Notice]]:
    """With nothing that holds only today: sizes in units, and prices as the terms that they imply."""
    positions, warnings = in_units(pinned(portfolio, snapshot), snapshot)
    warnings += check_stated_prices(portfolio.positions, lambda name: snapshot.factor(name).level)
    unstated = (
        each.model_copy(update={"stated_price": None}) if isinstance(each, LinearPosition) else each
        for each in positions
    )
    return tuple(unstated), warnings


def in_units(portfolio: Portfolio, snapshot: MarketSnapshot) -> tuple[tuple[Position, ...], list[Notice]]:
    """Each value or weight as the quantity that it buys today, so that tomorrow's prices cannot resize it."""
    positions, unpriced = list(portfolio.positions), 0
    values = price(portfolio, snapshot).position_values.tolist()
    for place, position in enumerate(positions):
        if isinstance(position, SizedPosition) and position.quantity is None:
            unit = position.model_copy(update={"quantity": 1.0, "value": None, "weight": None})
            try:
                unit_value = price(portfolio.with_positions([unit]), snapshot).value
            except InputError:  # all that a quantity needs and a value does not is a price
                unpriced += 1
            else:
                positions[place] = unit.model_copy(update={"quantity": values[place] / unit_value})
    message = (
        f"{unpriced} of the positions are on series given as returns, which have no price. They keep their "
        "value, not a number of units, when the book moves to another model."
    )
    return tuple(positions), [Notice("held_by_value", message, severity="info")] * bool(unpriced)


def aged(
    positions: Iterable[Position], before: str | None, now: str | None
) -> tuple[tuple[Position, ...], list[Notice]]:
    """The positions of the day `before` as they stand `now`, without those that have ended."""
    positions = tuple(positions)
    if before is None or now is None:
        message = (
            "Without dates the time between two models is unknown, so times in years stay as they are. "
            "Give the history dates, or state the portfolio again."
        )
        in_years = any(each.has_times_in_years for each in positions)
        return positions, [Notice("times_not_aged", message)] * in_years
    today = datetime.date.fromisoformat(now)
    years = (today - datetime.date.fromisoformat(before)).days / CALENDAR_DAYS_A_YEAR
    live, ended = [], []
    for position in positions:
        older = position.aged(years)
        if older.has_ended(today):
            ended.append(position.id or position.type)
        else:
            live.append(older)
    message = (
        f"By {now}, these have ended, and so have left the book: {listed(ended)}. Book as a trade whatever "
        "they delivered."
    )
    return tuple(live), [Notice("position_ended", message)] * bool(ended)
