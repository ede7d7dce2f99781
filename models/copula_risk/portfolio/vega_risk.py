"""The risk that is missed when options' volatilities are held fixed."""

import math

import numpy as np
from scipy import special

from copula_risk.errors import Notice, listed
from copula_risk.portfolio.priced import PricedPortfolio
from copula_risk.portfolio.pricers.base import Horizon

# A one-month implied volatility moves by about this share of itself a day, as VIX does. Longer ones move
# less, about as the inverse root of their maturity.
_DAILY_CHANGE = 0.07
_A_MONTH = 1 / 12
_LEAST_DAILY_CHANGE = 0.015
_MATERIAL = 1.1  # of VaR, were the missed loss independent of the rest


def fixed_volatility_warnings(
    priced: PricedPortfolio, var: float, confidence: float, horizon_days: int
) -> tuple[Notice, ...]:
    """Warn if ordinary changes of the fixed volatilities would add a tenth to `var`."""
    if not priced.valuations:
        return ()
    still = Horizon.still(len(priced.snapshot.names), priced.timeline(horizon_days))
    daily: dict[str, float] = {}
    for pricer in priced.pricers:
        if (vegas := pricer.vegas(still)) is not None and vegas.is_fixed:
            changes = _DAILY_CHANGE * np.sqrt(_A_MONTH / np.maximum(vegas.years_left, _A_MONTH))
            amount = float(vegas.per_log @ np.maximum(changes, _LEAST_DAILY_CHANGE))
            daily[vegas.underlying] = daily.get(vegas.underlying, 0.0) + amount
    # Different underlyings' volatilities may move together or apart, so the worse of the two counts.
    deviation = max(abs(sum(daily.values())), math.hypot(*daily.values()))
    missed = float(special.ndtri(confidence)) * math.sqrt(horizon_days) * deviation
    if math.hypot(var, missed) <= _MATERIAL * abs(var):
        return ()
    names = sorted((name for name in daily if daily[name]), key=lambda name: -abs(daily[name]))
    rounded = float(f"{missed:.2g}")
    message = (
        f"The options on {listed(names)} have fixed volatilities, so VaR and ES leave out their vega risk. "
        f"At this confidence, a change of implied volatility would by itself cost about {rounded:,.10g}. "
        "Set each volatility's 'moves_with' to a series such as VIX, or give it as a 'series'."
    )
    return (Notice("volatility_fixed", message, series=tuple(names), severity="warning"),)
