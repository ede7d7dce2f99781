"""One model's forecasts over a run of days, and the P&L that followed each."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.backtest.copula_path import as_columns, copula_of_the_day
from copula_risk.backtest.holdings import Holdings
from copula_risk.backtest.plan import Plan
from copula_risk.backtest.recurring import Recurring, Tally
from copula_risk.backtest.rolling import rolled_models
from copula_risk.backtest.spec import RollingRequest
from copula_risk.backtest.step import matched_to, realised_pnl, what_followed, without_rounding
from copula_risk.codec import stored, stored_as
from copula_risk.errors import InputError
from copula_risk.market.snapshot import MarketSnapshot
from copula_risk.portfolio.pricing import PricedPortfolio, price
from copula_risk.portfolio.spec import Portfolio

Progress = Callable[[float], None]
NO_COPULA = "none"  # on a day when nothing can be priced


@stored("backtest_part")
@dataclass(frozen=True, eq=False)
class Part:
    pnl: FloatArray  # portfolios × forecasts
    pnl_probability: FloatArray  # the same; the forecast's chance of that P&L or a worse one
    tails: FloatArray  # portfolios × levels × (VaR, ES, deviation beyond VaR) × forecasts
    copula_families: tuple[str, ...]
    copula_parameters: Mapping[str, FloatArray]
    # By portfolio, with those of the model.
    warnings: tuple[tuple[Recurring, ...], ...] = field(metadata=stored_as("notices"))


def run_part(plan: Plan, number: int, progress: Progress | None = None) -> Part:
    """`progress` hears the share done after each forecast, and may raise to stop the work."""
    request, days = plan.request, plan.days
    model_name, forecasts = plan.part(number)
    pnl = np.zeros((len(request.portfolios), len(forecasts)))
    probability = np.full_like(pnl, 0.5)
    tails = np.zeros((len(pnl), len(request.confidence), 3, len(forecasts)))
    tallies = [Tally() for _ in pnl]
    copulas: list[tuple[str, dict[str, float]]] = []
    holdings = [Holdings(portfolio, days.history) for portfolio in request.portfolios.values()]
    models = rolled_models(plan, request.models[model_name], forecasts)
    for place, forecast in enumerate(forecasts):
        with _on_the_day(plan, forecast), request.about("model", model_name):
            model, of_the_model = next(models)
            if model is None:
                copulas.append((NO_COPULA, {}))
                for tally, each in zip(tallies, holdings, strict=True):
                    tally.note(forecast, each.without(days.series)[1])
                continue
            lacking = days.series.difference(model.window.series)
            held, of_the_holdings = zip(*(each.without(lacking) for each in holdings), strict=True)
            portfolios = _priced(request, held, model.snapshot)
            distributions = model.forecast(portfolios, request.horizon_days, request.simulation)
            rows = days.rows[plan.origins[forecast] :][: request.horizon_days + 1]
            outcome = what_followed(model.window, days.history, rows, days.ignored)
            for row, name in enumerate(request.portfolios):
                portfolio, distribution = portfolios[row], distributions[row]
                with request.about("portfolio", name):
                    tail = distribution.tail(request.confidence)
                    pnl[row, place] = realised = realised_pnl(portfolio, outcome)
                tails[row, :, :, place] = matched_to(realised, without_rounding(tail, portfolio))
                probability[row, place] = distribution.probability(realised)
                of_the_day = (
                    of_the_holdings[row] + portfolio.warnings + distribution.warnings_at(request.confidence)
                )
                tallies[row].note(forecast, of_the_model + of_the_day)
        if copula := copula_of_the_day(model):
            copulas.append(copula)
        if progress:
            progress((place + 1) / len(forecasts))
    return Part(
        pnl=pnl,
        pnl_probability=probability,
        tails=tails,
        copula_families=tuple(family for family, _ in copulas),
        copula_parameters=as_columns([parameters for _, parameters in copulas]),
        warnings=tuple(tally.gathered() for tally in tallies),
    )


@contextmanager
def _on_the_day(plan: Plan, forecast: int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        message = f"In the forecast for {plan.label(forecast)}: {error}"
        raise InputError(error.code, message, error.pointer) from None


def _priced(
    request: RollingRequest, held: Sequence[Portfolio], known: MarketSnapshot
) -> list[PricedPortfolio]:
    portfolios = []
    for name, portfolio in zip(request.portfolios, held, strict=True):
        with request.about("portfolio", name):
            portfolios.append(price(portfolio, known))
    return portfolios
