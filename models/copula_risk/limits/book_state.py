"""A book measured on one model, so that a check has only the trade to reprice."""

import datetime
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property

from copula_risk.errors import InputError, Notice, merged
from copula_risk.limits.ceilings import Ceiling, ceilings_of, nav_warnings, reference_vars
from copula_risk.limits.currencies import Denominations, check_currencies, denominations_of
from copula_risk.limits.limit import ScopeTags
from copula_risk.limits.market import Market
from copula_risk.limits.parts import Part, split
from copula_risk.limits.positions import Line, add_netted, as_kept, line_of, netted
from copula_risk.limits.scope import LimitScope
from copula_risk.limits.sizing import LargestSize, largest_size
from copula_risk.limits.spec import Book, Proposal
from copula_risk.limits.stale_prices import STALE_PRICE
from copula_risk.limits.tags import check_tags, known_tags, tag_warnings
from copula_risk.limits.verdict import Decision, LimitEffect, LimitUsage, decide, judge, reasons, usage
from copula_risk.market.filled import FilledData
from copula_risk.portfolio.instruments.base import Position
from copula_risk.portfolio.pricing import PricedPortfolio, price
from copula_risk.portfolio.spec import Portfolio
from copula_risk.portfolio.vega_risk import fixed_volatility_warnings

_POSITION_BYTES, _EXPOSURE_BYTES = 2_000, 100  # as Python objects


@dataclass(frozen=True)
class LimitCheck:
    """`within_monte_carlo_error`: two standard errors either way would change the decision.

    `filled` is of the portfolio with the trades, if the history had gaps. A stored book leaves it null.
    """

    decision: Decision
    reasons: tuple[Notice, ...]
    within_monte_carlo_error: bool
    limits: tuple[LimitEffect, ...]
    largest_size: LargestSize | None
    as_of: str | None
    warnings: tuple[Notice, ...]
    filled: FilledData | None = None


@dataclass(frozen=True, eq=False)
class BookState:
    market: Market
    opening: Book  # before any trade
    lines: Mapping[Line, Position]
    value: float
    scopes: Mapping[ScopeTags, LimitScope]
    reference_vars: Mapping[str, float]
    tags: Mapping[str, Collection[str]]
    denominations: Denominations
    own_warnings: tuple[Notice, ...]  # of the opening positions and the limits

    @classmethod
    def of(cls, book: Book, market: Market) -> "BookState":
        portfolio, needs = book.portfolio, book.needs_by_scope()
        priced = price(portfolio, market.snapshot)
        parts, warnings = split(portfolio, priced, market, needs)
        scopes = {
            tags: LimitScope.of(need, parts.get(tags, Part()), market, portfolio)
            for tags, need in needs.items()
        }
        references, of_references = reference_vars(book, market)
        warnings += (
            *(each for scope in scopes.values() for each in scope.figures.warnings),
            *(each for scenarios in market.stresses.values() for each in scenarios.warnings),
            *of_references,
            *_of_fixed_volatilities(priced, scopes.get(frozenset())),
            *tag_warnings(book),
            *nav_warnings(book),
        )
        lines = netted(portfolio)
        return cls(
            market=market,
            opening=book,
            lines=lines,
            value=priced.value,
            scopes=scopes,
            reference_vars=references,
            tags={tag: dict.fromkeys(values) for tag, values in known_tags(book).items()},
            denominations=denominations_of(lines.values()),
            own_warnings=tuple(dict.fromkeys(warnings)),
        )

    @property
    def book(self) -> Book:
        return self.opening.holding(self.lines.values())

    @property
    def nav(self) -> float:
        return self.opening.nav or self.value

    @cached_property
    def ceilings(self) -> tuple[Ceiling, ...]:
        return ceilings_of(self.opening, self.nav, self.reference_vars)

    @cached_property
    def stale_prices(self) -> tuple[Notice, ...]:
        """Of the held positions and the references. Every check repeats them."""
        of_references = (each for each in self.own_warnings if each.code == STALE_PRICE)
        return *self.market.stale_prices.warnings(self.book.portfolio), *of_references

    @property
    def warnings(self) -> tuple[Notice, ...]:
        of_model = (each for each in self.market.warnings if each.code != STALE_PRICE)
        return tuple(dict.fromkeys((*self.stale_prices, *of_model, *self.own_warnings)))

    @cached_property
    def own_bytes(self) -> int:
        """About what it takes beyond its market, which other books may share."""
        parts = [scope.held for scope in self.scopes.values()]
        pnl = sum(each.nbytes for part in parts for each in part.pnl.values())
        exposures = sum(len(each) for part in parts for each in (part.exposures, *part.groups.values()))
        return pnl + _POSITION_BYTES * len(self.lines) + _EXPOSURE_BYTES * exposures

    def usage(self) -> tuple[LimitUsage, ...]:
        return tuple(usage(each, self.scopes[each.scope].figures) for each in self.ceilings)

    def check(self, proposal: Proposal, today: datetime.date) -> LimitCheck:
        market, traded = self.market, self.opening.portfolio.with_positions(proposal.trades)
        as_of = market.snapshot.as_of
        stale = self.opening.staleness(as_of, today)
        with pointing_at_trades():
            parts, _, warnings = self._split(traded)
            self._admit(proposal.trades, warnings)
            after = {tags: self.scopes[tags].after(part, market, traded) for tags, part in parts.items()}
        judgements = []
        for ceiling in self.ceilings:
            scope = self.scopes[tags := ceiling.scope]
            judgements.append(judge(ceiling, scope, parts.get(tags), after.get(tags, scope.figures)))
        effects, at_best, at_worst = zip(*judgements, strict=True)
        size = None
        if proposal.largest_size:
            none = LargestSize(0.0, 0.0, None, ())
            size = none if stale else largest_size(self.ceilings, self.scopes, parts, market, traded)
        warnings += (
            *(each for figures in after.values() for each in figures.warnings),
            *self.stale_prices,
            *market.stale_prices.warnings(traded),
        )
        return LimitCheck(
            decision="reject" if stale else decide(effect.status for effect in effects),
            reasons=(*filter(None, [stale]), *reasons(effects)),
            within_monte_carlo_error=not stale and decide(at_best) != decide(at_worst),
            limits=effects,
            largest_size=size,
            as_of=as_of,
            warnings=merged(warnings),
        )

    def as_kept(self, trades: Sequence[Position]) -> tuple[tuple[Position, ...], list[Notice]]:
        return as_kept(self.opening.portfolio.with_positions(trades), self.market.snapshot)

    def with_trades(self, bookings: Iterable[Sequence[Position]]) -> "BookState":
        """The figures come out the same to the last bit, whether the bookings come at once or one by one."""
        portfolio, lines, value = self.opening.portfolio, dict(self.lines), self.value
        held, traded = dict[ScopeTags, Part](), list[Position]()
        with pointing_at_trades():
            for trades in bookings:
                add_netted(lines, trades, portfolio)
                traded += trades
                parts, worth, _ = self._split(portfolio.with_positions(trades))
                value += worth
                for tags, part in parts.items():
                    held[tags] = held.get(tags, self.scopes[tags].held).plus(part)
            scopes = dict(self.scopes)
            for tags, part in held.items():
                scopes[tags] = LimitScope.of(scopes[tags].needs, part, self.market, portfolio)
        denominations: Denominations
        if all(line_of(trade, portfolio) in lines for trade in traded):
            denominations = {**self.denominations, **denominations_of(traded)}
        else:  # a closed position no longer ties its asset to a currency
            denominations = denominations_of(lines.values())
        return replace(self, lines=lines, value=value, scopes=scopes, denominations=denominations)

    def _split(self, traded: Portfolio) -> tuple[dict[ScopeTags, Part], float, tuple[Notice, ...]]:
        priced = price(traded, self.market.snapshot)
        needs = {tags: scope.needs for tags, scope in self.scopes.items()}
        parts, warnings = split(traded, priced, self.market, needs, lazily=True)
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


def _of_fixed_volatilities(priced: PricedPortfolio, whole: LimitScope | None) -> tuple[Notice, ...]:
    if whole is None or not whole.figures.risk:
        return ()
    (horizon_days, confidence), figure = next(iter(whole.figures.risk.items()))
    return fixed_volatility_warnings(priced, figure.var, confidence, horizon_days)


@contextmanager
def pointing_at_trades() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        moved = error.moved("/portfolio/positions", "/trades")
        pointer = moved.pointer if moved.pointer.startswith("/trades") else "/trades"
        raise InputError(error.code, error.message, pointer) from None
