"""Compiling or loading the revaluation kernels before the first request needs them."""

from dataclasses import replace

import numpy as np

from copula_risk.market.curves.spec import CurveSpec
from copula_risk.market.history import History
from copula_risk.market.window import market_window
from copula_risk.portfolio.pricing import price
from copula_risk.portfolio.spec import Portfolio
from copula_risk.simulation.scenarios import Scenarios

_VOLATILITY = {"model": "black", "value": 0.2}
_LINEAR = [{"asset": "stock", "value": 1}]
_DERIVATIVES = [
    {
        "type": "cap",
        "curve": "curve",
        "notional": 1,
        "strike": 0.03,
        "maturity": 1,
        "volatility": _VOLATILITY,
    },
    {
        "type": "option",
        "asset": "stock",
        "right": "put",
        "exercise": "american",
        "strike": 1,
        "expiry": 1,
        "quantity": 1,
        "rate": 0.03,
        "volatility": _VOLATILITY,
    },
]


def warm_up_revaluation(*, derivatives: bool = True) -> None:
    """Revalue a position of each kind, on simulated and on observed moves."""
    levels = np.array([1.0, 0.03]) + 1e-4 * np.random.default_rng(0).standard_normal((101, 2))
    curves = {"curve": CurveSpec(quote="par", pillars={"yield": 1.0})} if derivatives else {}
    window = market_window(History.of(["stock", "yield"], levels, curves=curves))
    positions = _LINEAR + _DERIVATIVES if derivatives else _LINEAR
    priced = price(Portfolio.model_validate({"positions": positions}), window.snapshot)
    observed = Scenarios.given(window.sample, window.changes, 1)
    for scenarios in (observed, replace(observed, moves=observed.moves.astype(np.float32))):
        priced.pnl(scenarios)
        priced.pnl_of(scenarios, [0])
