"""P&L by a Taylor expansion in the factors' moves m: δ'm to the first order, θ + δ'm + ½·m'Γm to the second.

Today's derivatives say nothing of a position once it has fixed or expired. So the positions that do either
inside the horizon are revalued in full.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from copula_risk.arrays import FloatArray, IntArray
from copula_risk.errors import Notice
from copula_risk.measures.forecast import SampledPnl
from copula_risk.portfolio.factor_shares import factor_shares
from copula_risk.portfolio.pricers.base import Horizon, Moves
from copula_risk.portfolio.pricing import PricedPortfolio
from copula_risk.simulation.scenarios import Scenarios

Rows = Iterator[tuple[slice, FloatArray]]

_BLOCK_VALUES = 500_000
_STEP = 2.0**-7  # of a move, for derivatives along it: small against curvature, and large against rounding


class _Parts(NamedTuple):
    expanded: PricedPortfolio
    settling: PricedPortfolio | None


@dataclass(frozen=True)
class Expansion:
    order: int

    def warnings(self, portfolio: PricedPortfolio) -> tuple[Notice, ...]:
        if portfolio.is_linear:
            return ()
        code, seen = ("first_order_only", "first") if self.order == 1 else ("second_order_only", "first two")
        message = (
            f"The portfolio is not linear in its risk factors, and this method sees only its {seen} "
            "derivatives. For the rest, use a method that revalues in full, such as 'copula' or 'historical'."
        )
        return (Notice(code, message, severity="warning" if portfolio.valuations else "info"),)

    def forecast(self, portfolio: PricedPortfolio, scenarios: Scenarios) -> SampledPnl:
        expanded, settling = _parts(portfolio, scenarios)
        pnl = np.full(scenarios.paths, self._theta(expanded, scenarios))
        size = max(_BLOCK_VALUES // len(scenarios.names), 1)
        for first in range(0, scenarios.paths, size):
            pnl[first : first + size] += self._terms(expanded, scenarios.moves[:, first : first + size]).sum(
                axis=0
            )
        warnings = self.warnings(portfolio)
        if settling is not None:
            in_full, found = settling.revalue(scenarios)
            message = (
                "Some positions fix or expire inside the horizon, which derivatives cannot show. Those are "
                "revalued in full on simulated normal paths."
            )
            pnl += in_full
            warnings += (Notice("settled_inside_horizon", message, severity="info"), *found)
        return SampledPnl(pnl, scenarios.sampling, warnings)

    def by_group(self, portfolio: PricedPortfolio, scenarios: Scenarios, group_of: IntArray) -> Rows:
        """By differences along each path's moves, which needs no matrix for any group."""
        expanded, settling = _parts(portfolio, scenarios)
        ups, downs = (
            expanded.changes_by_group(Horizon(np.multiply(scenarios.moves, step, dtype=np.float64)), group_of)
            for step in (_STEP, -_STEP)
        )
        still = Horizon.still(len(scenarios.names), expanded.timeline(scenarios.horizon_days))
        thetas = np.vstack([block for _, block in expanded.changes_by_group(still, group_of)])
        in_full = None if settling is None else settling.pnl_by_group(scenarios, group_of)
        for (groups, up), (_, down) in zip(ups, downs, strict=True):
            rows = (up - down) / (2 * _STEP)
            if self.order == 2:
                rows += thetas[groups] + (up + down) / (2 * _STEP**2)
            yield groups, rows if in_full is None else rows + next(in_full)[1]

    def by_factor(self, portfolio: PricedPortfolio, scenarios: Scenarios, weights: FloatArray) -> FloatArray:
        expanded, settling = _parts(portfolio, scenarios)
        time = self._theta(expanded, scenarios) * weights.sum(axis=0)
        shares = np.vstack([self._terms(expanded, scenarios.moves) @ weights, time])
        return shares if settling is None else shares + factor_shares(settling, scenarios, weights)

    def _theta(self, portfolio: PricedPortfolio, scenarios: Scenarios) -> float:
        return portfolio.theta(scenarios.horizon_days) if self.order == 2 else 0.0

    def _terms(self, portfolio: PricedPortfolio, moves: Moves) -> FloatArray:
        """Factors × paths. Two factors share their cross term evenly."""
        terms = portfolio.delta[:, None] * moves
        if self.order == 2:
            curved = np.flatnonzero(portfolio.gamma.any(axis=0))
            terms[curved] += 0.5 * (portfolio.gamma[np.ix_(curved, curved)] @ moves[curved]) * moves[curved]
        return terms


def _parts(portfolio: PricedPortfolio, scenarios: Scenarios) -> _Parts:
    settling = portfolio.settling(scenarios.horizon_days)
    return _Parts(portfolio.only(~settling), portfolio.only(settling) if settling.any() else None)
