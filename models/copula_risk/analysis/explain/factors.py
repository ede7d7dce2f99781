"""VaR and ES by risk factor, and by class of factor."""

from collections.abc import Sequence
from typing import get_args

import numpy as np

from copula_risk.analysis.explain.report import ClassRisk, Component, FactorRisk, RiskClass
from copula_risk.arrays import FloatArray
from copula_risk.market.snapshot import MarketSnapshot
from copula_risk.portfolio.spec import Portfolio

TIME = "time"
_ROUNDING = 1e-11  # of all the components' sizes


def factors_and_classes(
    components: FloatArray, portfolio: Portfolio, snapshot: MarketSnapshot, confidence: Sequence[float]
) -> tuple[tuple[FactorRisk, ...], tuple[ClassRisk, ...]]:
    """`components` are the factors and then time, × levels × (VaR, ES). Those with no share are left out."""
    sizes = np.abs(components).max(axis=(1, 2))
    rows = np.flatnonzero(sizes > _ROUNDING * sizes.sum()).tolist()
    names, classes = (*snapshot.names, TIME), _risk_classes(portfolio, snapshot)

    def risk(figures: FloatArray) -> tuple[Component, ...]:
        return tuple(
            Component(level, *each) for level, each in zip(confidence, figures.tolist(), strict=True)
        )

    members = {name: [row for row in rows if classes[row] == name] for name in get_args(RiskClass)}
    return (
        tuple(FactorRisk(names[row], classes[row], risk(components[row])) for row in rows),
        tuple(ClassRisk(name, risk(components[own].sum(axis=0))) for name, own in members.items() if own),
    )


def _risk_classes(portfolio: Portfolio, snapshot: MarketSnapshot) -> list[RiskClass]:
    """By the use that the portfolio makes of each factor. Any other price counts as equity."""
    used_as: dict[str, RiskClass] = {}
    for position in portfolio.positions:
        used_as |= dict.fromkeys(position.underlying_currencies, "currency")
        for _, what, name in position.references():
            if what in ("volatility", "spread"):
                used_as[name] = "volatility" if what == "volatility" else "credit"
    used_as |= {rate.series: "currency" for rate in portfolio.exchange_rates}
    kinds = zip(snapshot.names, snapshot.kinds, strict=True)
    return [*(used_as.get(name, "rates" if kind == "rates" else "equity") for name, kind in kinds), "time"]
