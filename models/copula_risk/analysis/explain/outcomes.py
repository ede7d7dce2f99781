"""The shape of the P&L, and the scenarios at its worst end."""

from collections.abc import Sequence

import numpy as np

from copula_risk.analysis.explain.factors import TIME
from copula_risk.analysis.explain.report import Contributor, PnlHistogram, WorstScenario, moves_by_unit
from copula_risk.arrays import FloatArray
from copula_risk.measures.forecast import PnlForecast, SampledPnl
from copula_risk.measures.tail import RiskFigure
from copula_risk.methods.attribution import SampledAttribution
from copula_risk.portfolio.pricing import PricedPortfolio

# Left out on each side. Drawn to the most extreme path, a heavy-tailed P&L would fill only a few bins.
_OUTER_SHARE = 0.0005
_CONTRIBUTORS = 5  # listed for each worst scenario
_NARROWEST = 1e-9  # of the P&L's size: a range below this cannot be cut into bins


def pnl_histogram(forecast: PnlForecast, risk: Sequence[RiskFigure], bins: int) -> PnlHistogram:
    if isinstance(forecast, SampledPnl):
        pnl = np.sort(forecast.pnl)
        outer = int(_OUTER_SHARE * len(pnl))
        low, high = pnl[outer], pnl[-1 - outer]
    else:  # the closed forms are symmetric about zero
        high = forecast.tail([1 - _OUTER_SHARE])[0, 0]
        low = -high
    low = min(low, *(-figure.es for figure in risk))
    if high - low <= _NARROWEST * abs(low):
        margin = max(abs(low), 1.0) / 2
        low, high = low - margin, high + margin
    edges = np.linspace(low, high, bins + 1)
    if isinstance(forecast, SampledPnl):
        # A bin holds its lower edge, and the last bin its upper edge too.
        shares = np.append(pnl.searchsorted(edges[:-1]), pnl.searchsorted(high, "right")) / len(pnl)
    else:
        shares = np.array([forecast.probability(edge) for edge in edges])
    probabilities = tuple(np.diff(shares).tolist())
    return PnlHistogram(tuple(edges.tolist()), probabilities, float(shares[0]), float(1 - shares[-1]))


def worst_scenarios(
    attribution: SampledAttribution, priced: PricedPortfolio, position_names: Sequence[str], count: int
) -> tuple[WorstScenario, ...]:
    paths, snapshot = np.argsort(attribution.whole, kind="stable")[:count], priced.snapshot
    worst, each_alone = attribution.scenarios.select(paths), np.eye(len(paths))
    by_position = attribution.components(priced, worst, each_alone)
    by_factor = attribution.factor_components(priced, worst, each_alone)
    # A model's scenarios that were not drawn are the stretches of its window, in order.
    dates = snapshot.dates if attribution.scenarios.sampling == "given" else None
    return tuple(
        WorstScenario(
            float(attribution.whole[path]),
            None if dates is None else str(dates[path + 1]),
            None if dates is None else str(dates[path + worst.horizon_days]),
            *moves_by_unit(snapshot, worst.moves[:, rank].astype(np.float64)),
            largest_positions=_largest_losses(position_names, by_position[:, rank]),
            largest_factors=_largest_losses((*snapshot.names, TIME), by_factor[:, rank]),
        )
        for rank, path in enumerate(paths.tolist())
    )


def _largest_losses(names: Sequence[str], pnl: FloatArray) -> tuple[Contributor, ...]:
    worst, rounding = np.argsort(pnl, kind="stable")[:_CONTRIBUTORS], _NARROWEST * np.abs(pnl).max()
    return tuple(Contributor(names[row], float(pnl[row])) for row in worst.tolist() if pnl[row] < -rounding)
