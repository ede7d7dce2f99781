"""Judging trades against a book's limits, under a fitted model of any method."""

import datetime
from dataclasses import replace

from copula_risk.analysis.stress.shocks import shocked_series
from copula_risk.errors import InputError, merged
from copula_risk.limits.book_state import BookState, LimitCheck, pointing_at_trades
from copula_risk.limits.ceilings import check_nav, reference_portfolio
from copula_risk.limits.market import market_for
from copula_risk.limits.spec import Book, Proposal
from copula_risk.limits.stress import with_replays
from copula_risk.market.filled import filled_risk
from copula_risk.market.history import History
from copula_risk.methods.base import FittedModel
from copula_risk.portfolio.pricing import price, required_series


class LimitRequest(Proposal, Book):
    def series(self, history: History) -> set[str]:
        """Those that the portfolio with the trades depends on, and those that the limits name."""
        held = self.portfolio.positions
        required_series(self.portfolio, history)
        with pointing_at_trades():
            required_series(self.portfolio.with_positions(self.trades), history)
        # Not the union of those two, each of which names some series even if it needs none.
        series = required_series(self.portfolio.with_positions((*held, *self.trades)), history)
        for place, limit in enumerate(self.limits):
            if limit.reference is not None:
                try:
                    series |= required_series(reference_portfolio(self, limit.reference), history)
                except InputError as error:
                    raise error.moved("/portfolio", f"/limits/{place}/reference") from None
            if limit.test is not None:
                series |= shocked_series(limit.test.conditional_shocks or (), history)
            if limit.curve is not None and limit.curve in history.curves:
                series.update(history.curves[limit.curve].pillars)
        return series


def check_limits(
    model: FittedModel, request: LimitRequest, today: datetime.date, history: History | None = None
) -> LimitCheck:
    """Without the `history` that the model came from, a replayed period must lie in the model's window."""
    book, warnings = with_replays(request, model, history)
    state = BookState.of(book, market_for(model, book, history))
    check_nav(book, state.value)
    check = state.check(request, today)
    of_trades = [each for each in check.warnings if each not in merged(state.stale_prices)]
    if model.window.filled is not None:
        after = book.portfolio.with_positions((*book.portfolio.positions, *request.trades))
        filled, of_filling = filled_risk(model.window, price(after, model.snapshot).delta, book.horizon_days)
        check, warnings = replace(check, filled=filled), [*of_filling, *warnings]
    return replace(check, warnings=merged((*warnings, *state.warnings, *of_trades)))
