"""One model's forecasts over a run of days, and the P&L that followed each."""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.backtest.copula_path import as_columns, copula_of_the_day
from copula_risk.backtest.plan import Plan
from copula_risk.backtest.recurring import Recurring, Tally
from copula_risk.backtest.rolling import rolled_models
from copula_risk.backtest.spec import RollingRequest
from copula_risk.codec import stored, stored_as
from copula_risk.errors import InputError
from copula_risk.market.snapshot import MarketSnapshot
from copula_risk.portfolio.pricing import PricedPortfolio, price
from copula_risk.simulation.scenarios import Scenarios

Progress = Callable[[float], None]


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
    request = plan.request
    model_name, forecasts = plan.part(number)
    pnl, probability = np.empty((2, len(request.portfolios), len(forecasts)))
    tails = np.empty((len(pnl), len(request.confidence), 3, len(forecasts)))
    tallies = [Tally() for _ in pnl]
    copulas = []
    models = rolled_models(plan, request.models[model_name], forecasts)
    for place, forecast in enumerate(forecasts):
        with _on_the_day(plan, forecast), request.about("model", model_name):
            model, warnings = next(models)
            portfolios = _priced(request, model.snapshot)
            distributions = model.forecast(portfolios, request.horizon_days, request.simulation)
            outcome = _what_followed(plan, forecast)
            for row, name in enumerate(request.portfolios):
                portfolio, distribution = portfolios[row], distributions[row]
                with request.about("portfolio", name):
                    tails[row, :, :, place] = distribution.tail(request.confidence)
                    pnl[row, place] = realised = _realised(portfolio, outcome)
                probability[row, place] = distribution.probability(realised)
                tallies[row].note(
                    forecast, warnings + portfolio.warnings + distribution.warnings_at(request.confidence)
                )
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


def _priced(request: RollingRequest, known: MarketSnapshot) -> list[PricedPortfolio]:
    portfolios = []
    for name, portfolio in request.portfolios.items():
        with request.about("portfolio", name):
            portfolios.append(price(portfolio, known))
    return portfolios


def _realised(portfolio: PricedPortfolio, outcome: Scenarios) -> float:
    pnl = float(portfolio.pnl(outcome)[0])
    if not math.isfinite(pnl):
        message = "The day's profit or loss overflows. Check the history's values and the positions' sizes."
        raise InputError("non_finite_result", message, "/portfolio")
    return pnl


def _what_followed(plan: Plan, forecast: int) -> Scenarios:
    origin, horizon_days = plan.origins[forecast], plan.request.horizon_days
    changes = plan.window.changes[origin : origin + horizon_days].sum(axis=0, keepdims=True)
    return Scenarios.given(plan.window.sample, changes, horizon_days)
