"""Judging trades against a book's limits, under a fitted model of any method."""

import datetime
from dataclasses import replace
from functools import partial

from copula_risk.limits.book_state import BookState, LimitCheck, pointing_at_trades
from copula_risk.limits.parts import Market
from copula_risk.limits.spec import Book, Proposal
from copula_risk.market.history import History
from copula_risk.measures.forecast import PnlForecast
from copula_risk.methods.base import FittedModel
from copula_risk.portfolio.pricing import PricedPortfolio, price, required_series
from copula_risk.simulation.spec import SimulationSpec


class LimitRequest(Proposal, Book):
    def series(self, history: History) -> set[str]:
        """Those that the portfolio with the trades depends on."""
        held = self.portfolio.positions
        required_series(self.portfolio, history)
        with pointing_at_trades():
            required_series(self.portfolio.with_positions(self.trades), history)
        # Not the union of those two, each of which names some series even if it needs none.
        return required_series(self.portfolio.with_positions((*held, *self.trades)), history)


def check_limits(model: FittedModel, request: LimitRequest, today: datetime.date) -> LimitCheck:
    state = BookState.of(request, market_for(model, request))
    check = state.check(request, today)
    return replace(check, warnings=tuple(dict.fromkeys((*state.warnings, *check.warnings))))


def market_for(model: FittedModel, book: Book) -> Market:
    book.check(len(model.sample.names))
    price(book.portfolio, model.snapshot).check_size(book.simulation.paths)
    return market_of(model, book.horizon_days, book.simulation)


def market_of(model: FittedModel, horizon_days: int, simulation: SimulationSpec) -> Market:
    market = partial(Market, model.spec, model.snapshot, (*model.sample.warnings, *model.warnings))
    if model.revalues_in_full:
        return market(model.scenarios(horizon_days, simulation))
    return market(partial(_forecast, model, horizon_days, simulation))


def _forecast(
    model: FittedModel, horizon_days: int, simulation: SimulationSpec, portfolio: PricedPortfolio
) -> PnlForecast:
    return model.forecast([portfolio], horizon_days, simulation)[0]
