"""Closing one day: yesterday's forecast against the day's P&L, and the book measured for tomorrow."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from copula_risk.backtest.statistics.coverage import BASEL_DAYS
from copula_risk.backtest.step import Step, matched_to, realised_pnl, step, what_followed, without_rounding
from copula_risk.errors import InputError, Notice, listed, merged
from copula_risk.limits.book_state import BookState
from copula_risk.limits.closes import CONFIDENCE, FEWEST_PATHS, ClosedDay, ClosedLimit, VarChange
from copula_risk.limits.market import Market, market_of
from copula_risk.limits.revision import carried_on
from copula_risk.limits.spec import Book
from copula_risk.limits.stale_prices import concerning
from copula_risk.market.history import History
from copula_risk.measures.forecast import PnlForecast
from copula_risk.methods.base import FittedModel
from copula_risk.portfolio.pricing import PricedPortfolio, price
from copula_risk.portfolio.spec import Portfolio

_LONGEST_HOLIDAY = 2  # weekdays in a row, as at Easter or Christmas


@dataclass(frozen=True, eq=False)
class Opening:
    """What stood before a day."""

    model: FittedModel
    portfolio: Portfolio  # the positions that the forecast was made for
    recorded: ClosedDay | None  # the close that gave the forecast, if one did
    market: Market | None = None  # with one-day scenarios, if they are at hand


class _Forecast(NamedTuple):
    priced: PricedPortfolio
    distribution: PnlForecast
    var: float
    es: float
    tail_sd: float

    @classmethod
    def of(cls, portfolio: Portfolio, market: Market) -> "_Forecast":
        priced = price(portfolio, market.snapshot)
        distribution = market.forecast(priced, 1)
        figures = distribution.tail([CONFIDENCE])[0]
        return cls(priced, distribution, *without_rounding(figures, priced).tolist())


def next_day(model: FittedModel, history: History, day: int, refit_every: int) -> Step:
    """The backtest's step, except that a day with a missing price is never dropped: it has to be closed."""
    incomplete = np.isnan(history.values[-2:, np.isin(history.names, model.window.series)]).any()
    return step(model, history, day=day, refit_every=refit_every, gaps="fill" if incomplete else None)


def close_day(
    opening: Opening,
    book: Book,
    new: Step,
    history: History,
    earlier: Sequence[ClosedDay],
    actual_pnl: float | None,
    *,
    refitted: bool,
) -> tuple[ClosedDay, Opening]:
    """`book` has the day's trades, and is as old as the opening model. `history` ends on the day."""
    before, date = opening.model.window.as_of, str(new.model.window.as_of)
    old_market = opening.market or _one_day_market(opening.model, book)
    traded = _Forecast.of(book.portfolio, old_market)
    stood, warnings = _forecast_that_stood(opening, book, traded, old_market)
    recorded = None if warnings else opening.recorded
    pnl = realised_pnl(stood.priced, what_followed(opening.model.window, history))
    figures = (stood.var, stood.es) if recorded is None else (recorded.var, recorded.es)
    forecast_var, forecast_es = matched_to(pnl, np.array(figures)).tolist()

    book, of_ageing = carried_on(book, before, date)
    market = market_of(new.model, book, also=[1])
    state, forecast = BookState.of(book, market), _Forecast.of(book.portfolio, market)
    # The recorded forecast differs from the one made now if the book was given another model since.
    refit = stood.var - forecast_var
    if refitted and new.rolled is not None:
        refit += forecast.var - _Forecast.of(book.portfolio, _one_day_market(new.rolled, book)).var
    total, trades = forecast.var - forecast_var, traded.var - stood.var
    breached = {each.name: each.days_in_breach for day in earlier[-1:] for each in day.limits}
    warnings += [*new.warnings, *_skipped_days(before, date), *of_ageing, *_too_few_paths(book)]
    warnings += concerning(state.warnings, _held_or_referred_to(book), market.snapshot.curves)
    day = ClosedDay(
        date=date,
        pnl=pnl,
        actual_pnl=actual_pnl,
        forecast_var=forecast_var,
        forecast_es=forecast_es,
        forecast_tail_sd=stood.tail_sd,
        pnl_probability=stood.distribution.probability(pnl),
        exceeded=-pnl > forecast_var,
        actual_exceeded=None if actual_pnl is None else -actual_pnl > forecast_var,
        exceedances_250=(-pnl > forecast_var) + sum(each.exceeded for each in earlier[1 - BASEL_DAYS :]),
        var=forecast.var,
        es=forecast.es,
        var_change=VarChange(total, trades, total - trades - refit, refit),
        refitted=refitted,
        value=state.value,
        nav=state.nav,
        limits=tuple(
            ClosedLimit(
                **vars(each), days_in_breach=(breached.get(each.name, 0) + 1) * (each.status == "breach")
            )
            for each in state.usage()
        ),
        warnings=(),
    )
    warnings = [*_reportable(book, [*earlier[1 - BASEL_DAYS :], day]), *warnings]
    day = replace(day, warnings=merged(warnings))
    return day, Opening(new.model, book.portfolio, day, market)


def _one_day_market(model: FittedModel, book: Book) -> Market:
    return market_of(model, book.model_copy(update={"limits": ()}), also=[1])


def _forecast_that_stood(
    opening: Opening, book: Book, traded: _Forecast, market: Market
) -> tuple[_Forecast, list[Notice]]:
    if opening.portfolio == book.portfolio:
        return traded, []
    try:
        return _Forecast.of(opening.portfolio, market), []
    except InputError as error:
        message = (
            "The book's model cannot price the positions of the last close, so the forecast and the P&L are "
            f"those of the present ones. {error.message}"
        )
        return traded, [Notice("forecast_replaced", message)]


def _held_or_referred_to(book: Book) -> Portfolio:
    references = [each for limit in book.limits if limit.reference for each in limit.reference.positions]
    return book.portfolio.with_positions([*book.portfolio.positions, *references])


def _skipped_days(before: str | None, date: str) -> Iterator[Notice]:
    if before is not None and (skipped := int(np.busday_count(before, date)) - 1) > _LONGEST_HOLIDAY:
        message = (
            f"{skipped} weekdays lie between {before} and {date}, and their whole P&L is set against one "
            "day's VaR. Unless the markets were shut, send their prices too."
        )
        yield Notice("days_missing", message)


def _too_few_paths(book: Book) -> Iterator[Notice]:
    if book.simulation.paths < FEWEST_PATHS:
        message = (
            f"A 99% VaR is rough on {book.simulation.paths} paths. Give the book {FEWEST_PATHS:,} or more."
        )
        yield Notice("too_few_paths", message)


def _reportable(book: Book, days: Sequence[ClosedDay]) -> Iterator[Notice]:
    counts = {
        "hypothetical": days[-1].exceedances_250,
        "actual": sum(bool(day.actual_exceeded) for day in days),
    }
    for kind, count in counts.items():
        if book.report_exceedances_above is not None and count > book.report_exceedances_above:
            message = (
                f"The {kind} loss exceeded VaR on {count} of the last {len(days)} days. The book's rule is "
                f"to report more than {book.report_exceedances_above}."
            )
            yield Notice("exceedances_reportable", message)
    allowed = book.report_breach_after_days
    if allowed and (lasting := [each.name for each in days[-1].limits if each.days_in_breach >= allowed]):
        message = (
            f"A breach of {listed(lasting)} has lasted for {allowed} or more closes in a row. The book's "
            "rule is to report that."
        )
        yield Notice("breach_reportable", message)
