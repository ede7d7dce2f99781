"""A portfolio valued in today's market, ready to be revalued on scenarios."""

from dataclasses import dataclass

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.errors import InputError, Notice, json_pointer, listed
from copula_risk.history.factors import RiskFactors
from copula_risk.history.history import History
from copula_risk.portfolio.spec import Portfolio
from copula_risk.simulation.scenarios import Scenarios


@dataclass(frozen=True, eq=False)
class PricedPortfolio:
    value: float
    exposures: FloatArray
    warnings: tuple[Notice, ...] = ()

    def pnl(self, scenarios: Scenarios) -> FloatArray:
        pnl = np.zeros(scenarios.paths)
        for row in np.flatnonzero(self.exposures):
            pnl += self.exposures[row] * scenarios.moves[row]
        return pnl


def required_series(portfolio: Portfolio, history: History) -> set[str]:
    """The series of the history that the portfolio's value depends on."""
    for place, position in enumerate(portfolio.positions):
        if position.asset not in history.names:
            message = f"The history has no series '{position.asset}'; it has {listed(history.names)}."
            raise InputError("unknown_asset", message, json_pointer("portfolio", "positions", place, "asset"))
    return {position.asset for position in portfolio.positions}


def price(portfolio: Portfolio, factors: RiskFactors) -> PricedPortfolio:
    """Value the portfolio at the last levels of `factors`."""
    exposures = np.zeros(len(factors.names))
    for position in portfolio.positions:
        column = factors.column_of[position.asset]
        if position.quantity is not None:
            exposures[column] += position.quantity * factors.levels[-1, column]
        elif position.weight is not None:
            exposures[column] += position.weight * (portfolio.value or 1.0)
        elif position.value is not None:
            exposures[column] += position.value
    return PricedPortfolio(float(exposures.sum()), exposures)
