"""Limits as amounts of money on the day, and how each reads its figure."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from copula_risk.errors import InputError, Notice
from copula_risk.limits.limit import SMALLEST_LIMIT, Limit, ScopeTags
from copula_risk.limits.market import Market
from copula_risk.limits.needs import StressKey, horizon_of, stress_of
from copula_risk.limits.scope import Figures
from copula_risk.limits.spec import Book
from copula_risk.measures.tail import RiskFigure
from copula_risk.portfolio.pricing import price
from copula_risk.portfolio.spec import Portfolio

Unit = Literal["currency", "nav", "reference"]

ROUNDING = 1e-12  # relative: a trade that fills a limit exactly passes


@dataclass(frozen=True)
class Ceiling:
    limit: Limit
    scope: ScopeTags
    horizon_days: int | None
    stress: StressKey | None
    base: float  # the money that 1 of the limit's unit stands for

    @cached_property
    def unit(self) -> Unit:
        return "reference" if self.limit.reference is not None else self.limit.unit or "currency"

    @cached_property
    def amount(self) -> float:
        return self.limit.limit * self.base

    @cached_property
    def statistic(self) -> Literal["var", "es"]:
        return "es" if self.limit.measure == "es" else "var"

    def figure(self, figures: Figures) -> float:
        """In money, and with its sign."""
        if (risk := self._risk(figures)) is not None:
            return risk.es if self.statistic == "es" else risk.var
        if self.stress is not None:
            return figures.stress_losses[self.stress]
        match self.limit.measure:
            case "concentration":
                return figures.concentrations[self.limit.by].size
            case "dv01":
                curve = self.limit.curve
                return sum(figures.dv01.values(), 0.0) if curve is None else figures.dv01.get(curve, 0.0)
            case "net_exposure":
                return figures.net
        return figures.gross

    def used(self, figures: Figures) -> float:
        """What is held against the limit."""
        return self.used_by(self.figure(figures))

    def used_by(self, figure: float) -> float:
        return abs(figure) if self.limit.measure in ("net_exposure", "dv01") else figure

    def standard_error(self, figures: Figures) -> float | None:
        risk = self._risk(figures)
        return None if risk is None else risk.es_se if self.statistic == "es" else risk.var_se

    def largest(self, figures: Figures) -> str | None:
        return (
            figures.concentrations[self.limit.by].largest if self.limit.measure == "concentration" else None
        )

    def most(self, used_before: float) -> float:
        """The most that a trade may leave in use: the limit, or what was used already if that is more."""
        return max(self.amount, used_before) * (1 + ROUNDING)

    def allows(self, before: Figures, after: Figures, margin: float = 0.0) -> bool:
        if self.limit.measure == "concentration":
            # Each group by itself: one that is over the limit is no licence for a smaller one to follow.
            return all(new <= self.most(old) for old, new in after.concentrations[self.limit.by].traded)
        return self.used(after) + margin <= self.most(self.used(before))

    def _risk(self, figures: Figures) -> RiskFigure | None:
        level = self.limit.confidence
        return None if level is None or self.horizon_days is None else figures.risk[self.horizon_days, level]


def ceilings_of(book: Book, nav: float, reference_vars: Mapping[str, float]) -> tuple[Ceiling, ...]:
    """A `nav` that is not positive leaves no room under the limits that are shares of it."""
    return tuple(
        Ceiling(
            limit,
            limit.scope,
            horizon_of(limit, book.horizon_days),
            stress_of(limit, book.horizon_days),
            max(nav * reference_vars.get(limit.name, 1.0), SMALLEST_LIMIT) if limit.reads_nav else 1.0,
        )
        for limit in book.limits
    )


def reference_portfolio(book: Book, reference: Portfolio) -> Portfolio:
    """Worth 1 if its weights add up to that, and measured as the book is."""
    rates = {each.series: each for each in (*reference.exchange_rates, *book.portfolio.exchange_rates)}
    changes = {"positions": reference.positions, "value": 1.0, "exchange_rates": tuple(rates.values())}
    return book.portfolio.model_copy(update=changes)


def reference_vars(book: Book, market: Market) -> tuple[dict[str, float], list[Notice]]:
    """By the limit's name: the VaR of its reference, for each unit of net asset value."""
    found, warnings = {}, list[Notice]()
    for place, limit in enumerate(book.limits):
        if limit.reference is None or limit.confidence is None:
            continue
        pointer = f"/limits/{place}/reference"
        if limit.reference.currency not in (None, book.portfolio.currency):
            message = "A reference is measured in the book's currency. Leave its own 'currency' out."
            raise InputError("currency_mismatch", message, f"{pointer}/currency")
        reference = reference_portfolio(book, limit.reference)
        try:
            priced = price(reference, market.snapshot)
            forecast = market.forecast(priced, limit.horizon_days or book.horizon_days)
            found[limit.name] = var = forecast.figures([limit.confidence])[0].var
        except InputError as error:
            raise error.moved("/portfolio", pointer) from None
        warnings += market.stale_prices.warnings(reference)
        if var <= 0:
            message = f"The reference of '{limit.name}' has no VaR, so any risk breaches it. Choose another."
            warnings.append(Notice("riskless_reference", message))
    return found, warnings


def check_nav(book: Book, value: float) -> None:
    if book.nav is None and value <= 0 and any(limit.reads_nav for limit in book.limits):
        message = (
            f"A limit is a share of net asset value, and the positions are worth {value:,.2f}. Give 'nav'."
        )
        raise InputError("nav_required", message, "/nav")


def nav_warnings(book: Book) -> list[Notice]:
    if book.nav is not None or not any(limit.reads_nav for limit in book.limits):
        return []
    message = (
        "The book has no 'nav', so the positions' value stands for it, and a purchase booked without its "
        "payment widens the limits. Give 'nav', or book each trade with its cash."
    )
    return [Notice("nav_from_positions", message, severity="info")]
