"""A book measured on one model, so that a check has only the trade to reprice."""

import datetime
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property

from copula_risk.errors import InputError, Notice
from copula_risk.limits.currencies import Denominations, check_currencies, denominations_of
from copula_risk.limits.parts import LimitScope, Market, Part, empty_part, split
from copula_risk.limits.positions import Line, add_netted, in_units, line_of, netted
from copula_risk.limits.sizing import LargestSize, largest_size
from copula_risk.limits.spec import Book, Proposal, ScopeTags
from copula_risk.limits.tags import check_tags, known_tags, tag_warnings
from copula_risk.limits.verdict import (
    Decision,
    LimitEffect,
    LimitUsage,
    decide,
    judge,
    reasons,
    usage,
)
from copula_risk.portfolio.instruments.base import Position

_POSITION_BYTES, _EXPOSURE_BYTES = 2_000, 100  # as Python objects


@dataclass(frozen=True)
class LimitCheck:
    """`within_monte_carlo_error`: two standard errors either way would change the decision."""

    decision: Decision
    reasons: tuple[Notice, ...]
    within_monte_carlo_error: bool
    limits: tuple[LimitEffect, ...]
    largest_size: LargestSize | None
    as_of: str | None
    warnings: tuple[Notice, ...]


@dataclass(frozen=True, eq=False)
class BookState:
    market: Market
    opening: Book  # before any trade
    lines: Mapping[Line, Position]
    value: float
    scopes: Mapping[ScopeTags, LimitScope]
    tags: Mapping[str, Collection[str]]
    denominations: Denominations
    warnings: tuple[Notice, ...]

    @classmethod
    def of(cls, book: Book, market: Market) -> "BookState":
        portfolio, confidence = book.portfolio, book.confidence_by_scope()
        parts, priced, warnings = split(portfolio, market, confidence)
        scopes = {
            scope: LimitScope.of(market, portfolio, levels, parts.get(scope) or empty_part(market, levels))
            for scope, levels in confidence.items()
        }
        warnings += (
            *(each for limit_scope in scopes.values() for each in limit_scope.figures.warnings),
            *tag_warnings(book),
        )
        lines = netted(portfolio)
        return cls(
            market=market,
            opening=book,
            lines=lines,
            value=priced.value,
            scopes=scopes,
            tags={tag: dict.fromkeys(values) for tag, values in known_tags(book).items()},
            denominations=denominations_of(lines.values()),
            warnings=tuple(dict.fromkeys((*market.warnings, *warnings))),
        )

    @property
    def book(self) -> Book:
        return self.opening.holding(self.lines.values())

    @cached_property
    def own_bytes(self) -> int:
        """About what it takes beyond its market, which other books may share."""
        parts = [limit_scope.held for limit_scope in self.scopes.values()]
        pnl = sum(part.pnl.nbytes for part in parts if part.pnl is not None)
        return (
            pnl
            + _POSITION_BYTES * len(self.lines)
            + _EXPOSURE_BYTES * sum(len(part.exposures) for part in parts)
        )

    def usage(self) -> tuple[LimitUsage, ...]:
        return tuple(usage(limit, self.scopes[limit.scope].figures) for limit in self.opening.limits)

    def check(self, proposal: Proposal, today: datetime.date) -> LimitCheck:
        limits, as_of = self.opening.limits, self.market.snapshot.as_of
        stale = self.opening.staleness(as_of, today)
        with pointing_at_trades():
            parts, _, warnings = self._split(proposal.trades)
            self._admit(proposal.trades, warnings)
            after = {scope: self.scopes[scope].after(part) for scope, part in parts.items()}
        judgements = []
        for limit in limits:
            limit_scope = self.scopes[scope := limit.scope]
            judgements.append(
                judge(limit, limit_scope, parts.get(scope), after.get(scope, limit_scope.figures))
            )
        effects, at_best, at_worst = zip(*judgements, strict=True)
        size = None
        if proposal.largest_size:
            none = LargestSize(0.0, 0.0, None, ())
            size = none if stale else largest_size(limits, self.scopes, parts, proposal.trades)
        warnings += tuple(warning for figures in after.values() for warning in figures.warnings)
        return LimitCheck(
            decision="reject" if stale else decide(effect.status for effect in effects),
            reasons=(*filter(None, [stale]), *reasons(effects)),
            within_monte_carlo_error=not stale and decide(at_best) != decide(at_worst),
            limits=effects,
            largest_size=size,
            as_of=as_of,
            warnings=tuple(dict.fromkeys(warnings)),
        )

    def in_units(self, trades: Sequence[Position]) -> tuple[tuple[Position, ...], list[Notice]]:
        return in_units(self.opening.portfolio.with_positions(trades), self.market.snapshot)

    def with_trades(self, bookings: Iterable[Sequence[Position]]) -> "BookState":
        """The figures come out the same to the last bit, whether the bookings come at once or one by one."""
        portfolio, lines, value = self.opening.portfolio, dict(self.lines), self.value
        held, traded = dict[ScopeTags, Part](), list[Position]()
        with pointing_at_trades():
            for trades in bookings:
                add_netted(lines, trades, portfolio)
                traded += trades
                parts, worth, _ = self._split(trades)
                value += worth
                for scope, part in parts.items():
                    held[scope] = held.get(scope, self.scopes[scope].held).plus(part)
            scopes = dict(self.scopes)
            for scope, part in held.items():
                scopes[scope] = LimitScope.of(self.market, portfolio, scopes[scope].confidence, part)
        denominations: Denominations
        if all(line_of(trade, portfolio) in lines for trade in traded):
            denominations = {**self.denominations, **denominations_of(traded)}
        else:  # a closed position no longer ties its asset to a currency
            denominations = denominations_of(lines.values())
        return replace(self, lines=lines, value=value, scopes=scopes, denominations=denominations)

    def _split(self, trades: Sequence[Position]) -> tuple[dict[ScopeTags, Part], float, tuple[Notice, ...]]:
        confidence = {scope: limit_scope.confidence for scope, limit_scope in self.scopes.items()}
        parts, priced, warnings = split(
            self.opening.portfolio.with_positions(trades), self.market, confidence
        )
        return parts, priced.value, warnings

    def _admit(self, trades: Sequence[Position], warnings: Sequence[Notice]) -> None:
        """Refuse the trades that would be priced as less than they are, and so pass."""
        for place, trade in enumerate(trades):
            if getattr(trade, "weight", None) is not None and not self.opening.takes_weights:
                message = "A weight is a fraction of the portfolio's 'value', which this book does not give."
                raise InputError("value_required", message, f"/trades/{place}/weight")
            # A position that is held without a tag can be traded as it is held.
            if self.tags and not self._holds(trade):
                check_tags(trade, place, self.tags)
        for warning in warnings:
            if warning.code == "position_ended":
                raise InputError(warning.code, f"{warning.message} Check its dates.", "/trades")
        check_currencies(self.opening.portfolio, trades, self.denominations)

    def _holds(self, trade: Position) -> bool:
        line = line_of(trade, self.opening.portfolio)
        return any(line._replace(size_field=name) in self.lines for name in trade.size_fields)


@contextmanager
def pointing_at_trades() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        moved = error.moved("/portfolio/positions", "/trades")
        pointer = moved.pointer if moved.pointer.startswith("/trades") else "/trades"
        raise InputError(error.code, error.message, pointer) from None
