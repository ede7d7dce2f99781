"""What a book needs of its fitted model: the market, and the scenarios of each horizon and stress test."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.errors import InputError, Notice, listed
from copula_risk.limits.needs import StressKey, stress_of
from copula_risk.limits.spec import Book
from copula_risk.limits.stale_prices import StalePrices
from copula_risk.limits.stress import pointing_at_test, stress_scenarios
from copula_risk.limits.tail_paths import ranges_of
from copula_risk.market.history import History
from copula_risk.market.snapshot import MarketSnapshot
from copula_risk.measures.forecast import PnlForecast, SampledPnl
from copula_risk.methods.base import FittedModel, revalued
from copula_risk.methods.spec import ModelSpec, echoed
from copula_risk.portfolio.pricing import PricedPortfolio, price
from copula_risk.simulation.scenarios import Scenarios
from copula_risk.simulation.spec import SimulationSpec


@dataclass(frozen=True, eq=False)
class Market:
    """Books with the same model and the same `market_key` share one."""

    model: ModelSpec
    snapshot: MarketSnapshot
    warnings: tuple[Notice, ...]  # of the history and the fit
    stale_prices: StalePrices
    simulation: SimulationSpec
    scenarios: Mapping[int, Scenarios]  # by horizon; none if there is a `forecaster`
    ranges: Mapping[int, FloatArray]  # of each factor's moves in those
    stresses: Mapping[StressKey, Scenarios]
    forecaster: FittedModel | None  # a method that models a portfolio as a whole

    @property
    def bytes(self) -> int:
        kept = (*self.scenarios.values(), *self.stresses.values())
        return self.snapshot.bytes + sum(each.moves.nbytes for each in kept)

    def forecast(self, portfolio: PricedPortfolio, horizon_days: int) -> PnlForecast:
        if not len(portfolio.position_values):
            return SampledPnl(np.zeros(self.simulation.paths), "given")
        if self.forecaster is None:
            return revalued(portfolio, self.scenarios[horizon_days])
        return self.forecaster.forecast([portfolio], horizon_days, self.simulation)[0]


def market_key(book: Book) -> Hashable:
    """All that a market takes from its book."""
    needs = book.needs()
    replays = tuple((period, *moves.values()) for period, moves in book.replays.items())
    return book.simulation, tuple(needs.confidence), needs.stresses, replays


def market_for(
    model: FittedModel, book: Book, history: History | None = None, *, also: Iterable[int] = ()
) -> Market:
    """Refuses first what would be too much work. `also` are horizons besides the limits'."""
    book.check(len(model.sample.names))
    book.check_history(model.window.days)
    price(book.portfolio, model.snapshot).check_size(book.simulation.paths)
    for place, limit in enumerate(book.limits):
        if limit.curve is not None and limit.curve not in (curves := model.snapshot.curves):
            message = f"The model has no curve '{limit.curve}'; it has {listed(curves) or 'none'}."
            raise InputError("unknown_curve", message, f"/limits/{place}/curve")
    return market_of(model, book, history, also=also)


def market_of(
    model: FittedModel, book: Book, history: History | None = None, *, also: Iterable[int] = ()
) -> Market:
    horizons = dict.fromkeys([*book.needs().confidence, *also]) if model.revalues_in_full else ()
    drawn = {days: model.scenarios(days, book.simulation) for days in horizons}
    stresses: dict[StressKey, Scenarios] = {}
    for place, limit in enumerate(book.limits):
        if limit.test and (key := stress_of(limit, book.horizon_days)) and key not in stresses:
            with pointing_at_test(place, limit.test), np.errstate(all="ignore"):
                stresses[key] = stress_scenarios(limit.test, key.horizon_days, model, book, drawn, history)
    return Market(
        model=echoed(model),
        snapshot=model.snapshot,
        warnings=(*model.sample.warnings, *model.warnings),
        stale_prices=StalePrices.of(model.window),
        simulation=book.simulation,
        scenarios=drawn,
        ranges={days: ranges_of(each) for days, each in drawn.items()},
        stresses=stresses,
        forecaster=None if model.revalues_in_full else model,
    )
