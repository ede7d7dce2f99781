"""What a book's daily report says, whatever it is then printed as."""

from collections.abc import Sequence
from dataclasses import dataclass

from copula_risk.analysis.explain.spec import ExplainSpec
from copula_risk.analysis.risk import RiskRequest, assess_risk
from copula_risk.analysis.sensitivities.engine import compute_sensitivities
from copula_risk.analysis.sensitivities.report import Sensitivities
from copula_risk.analysis.stress.periods import moving_sums
from copula_risk.backtest.statistics.coverage import BASEL_DAYS
from copula_risk.errors import Notice, merged
from copula_risk.limits.book_state import BookState
from copula_risk.limits.closes import (
    CONFIDENCE,
    FEWEST_PATHS,
    ClosedDay,
    ClosedLimit,
    RunningBacktest,
    VarChange,
    running_backtest,
)
from copula_risk.limits.market import market_of
from copula_risk.limits.spec import Book
from copula_risk.limits.stale_prices import concerning
from copula_risk.methods.base import FittedModel
from copula_risk.methods.spec import ModelSpec, echoed
from copula_risk.portfolio.instruments.base import Position
from copula_risk.portfolio.pricing import PricedPortfolio, price
from copula_risk.simulation.scenarios import Scenarios

_CONTRIBUTIONS = 10
_WORST_PERIODS = (1, 5, 20)  # days


@dataclass(frozen=True)
class PositionContribution:
    """The components of all positions add up to the book's VaR and ES."""

    name: str
    tags: dict[str, str]
    value: float
    component_var: float
    component_es: float


@dataclass(frozen=True)
class StressOutcome:
    """`limit` names the limit whose test it is. The others are the worst periods of the model's window."""

    name: str
    pnl: float
    limit: str | None = None
    start: str | None = None
    end: str | None = None


@dataclass(frozen=True)
class PastDay:
    date: str
    pnl: float
    actual_pnl: float | None
    forecast_var: float
    exceeded: bool


@dataclass(frozen=True, kw_only=True)
class BookFindings:
    date: str | None
    closed: bool  # the figures are a close's, and not those of the book as it stands
    model: ModelSpec
    currency: str | None
    positions: int
    value: float
    nav: float
    confidence: float
    var: float  # of one day
    es: float
    var_change: VarChange | None
    limits: tuple[ClosedLimit, ...]
    limit_tags: dict[str, dict[str, str]]  # by name: the tags of each limit that is on a part of the book
    contributions: tuple[PositionContribution, ...]
    sensitivities: Sensitivities | None
    stress: tuple[StressOutcome, ...]
    days: tuple[PastDay, ...]  # the last 250
    backtest: RunningBacktest | None
    actual_backtest: RunningBacktest | None
    warnings: tuple[Notice, ...]


def findings(book: Book, model: FittedModel, closes: Sequence[ClosedDay], *, closed: bool) -> BookFindings:
    """If `closed`, the book and the model are those of the last of `closes`, whose figures are repeated."""
    portfolio, priced = book.portfolio, price(book.portfolio, model.snapshot)
    var, es, contributions, of_risk = _risk(book, model)
    if closed:
        close = closes[-1]
        var, es, limits, warnings = close.var, close.es, close.limits, close.warnings
    else:
        state = BookState.of(book, market_of(model, book))
        breached = {each.name: each.days_in_breach for day in closes[-1:] for each in day.limits}
        limits = tuple(
            ClosedLimit(**vars(each), days_in_breach=breached.get(each.name, 0)) for each in state.usage()
        )
        warnings = tuple(concerning(state.warnings, portfolio, model.snapshot.curves))
    tests = {limit.name: limit.test for limit in book.limits}
    of_limits = [
        StressOutcome(test.name or each.name, 0.0 - each.current * each.base, each.name)
        for each in limits
        if (test := tests.get(each.name))
    ]
    return BookFindings(
        date=model.window.as_of,
        closed=closed,
        model=echoed(model),
        currency=portfolio.currency,
        positions=len(portfolio.positions),
        value=priced.value,
        nav=book.nav or priced.value,
        confidence=CONFIDENCE,
        var=var,
        es=es,
        var_change=closes[-1].var_change if closed else None,
        limits=limits,
        limit_tags={limit.name: limit.tags for limit in book.limits if limit.tags},
        contributions=contributions,
        sensitivities=compute_sensitivities(portfolio, model.snapshot).total if portfolio.positions else None,
        stress=(*of_limits, *(_worst(priced, model, days) for days in _WORST_PERIODS if portfolio.positions)),
        days=tuple(
            PastDay(day.date, day.pnl, day.actual_pnl, day.forecast_var, day.exceeded)
            for day in closes[-BASEL_DAYS:]
        ),
        backtest=running_backtest(closes),
        actual_backtest=running_backtest(closes, actual=True),
        warnings=merged((*warnings, *of_risk)),
    )


def _risk(
    book: Book, model: FittedModel
) -> tuple[float, float, tuple[PositionContribution, ...], list[Notice]]:
    if not (positions := book.portfolio.positions):
        return 0.0, 0.0, (), []
    explain = ExplainSpec(components_only=True, histogram_bins=0, worst_scenarios=0)
    simulation = book.simulation.model_copy(update={"paths": max(book.simulation.paths, FEWEST_PATHS)})
    request = RiskRequest(
        portfolio=book.portfolio, confidence=(CONFIDENCE,), simulation=simulation, explain=explain
    )
    report = assess_risk(model, request)
    parts = (report.explanation and report.explanation.positions) or ()
    contributions = [
        PositionContribution(
            _name(each), each.tags, part.value, part.risk[0].component_var, part.risk[0].component_es
        )
        for each, part in zip(positions, parts, strict=False)
    ]
    largest = sorted(contributions, key=lambda each: -abs(each.component_var))[:_CONTRIBUTIONS]
    lacking = [each for each in report.warnings if each.code == "not_explained" and not parts]
    return report.risk[0].var, report.risk[0].es, tuple(largest), lacking


def _name(position: Position) -> str:
    words = [] if position.type == "linear" else [position.type.replace("_", " ")]
    words += [each.name for each in position.references()][:1] or [position.currency or ""]
    return position.id or " ".join(words).strip()


def _worst(priced: PricedPortfolio, model: FittedModel, days: int) -> StressOutcome:
    window = model.window
    pnl = priced.pnl(Scenarios.given(model.snapshot, moving_sums(window.changes, days), 0))
    first = int(pnl.argmin())
    dates = (
        (None, None)
        if window.dates is None
        else (str(window.dates[first + 1]), str(window.dates[first + days]))
    )
    return StressOutcome("Worst day" if days == 1 else f"Worst {days} days", float(pnl[first]), None, *dates)
