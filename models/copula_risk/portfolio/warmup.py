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
_ON_CURVE = {"curve": "curve", "notional": 1, "maturity": 1}
_CAP = _ON_CURVE | {"type": "cap", "strike": 0.03, "volatility": _VOLATILITY}
_SWAP = _ON_CURVE | {"type": "swap", "fixed_rate": 0.03, "side": "payer"}
_DERIVATIVES = [
    _CAP,
    _CAP | {"discount_curve": "other", "volatility": {"model": "normal", "value": 0.01}},
    _SWAP,
    _SWAP | {"discount_curve": "other", "floating": "compounded"},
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
    levels = np.array([1.0, 0.03, 0.03]) + 1e-4 * np.random.default_rng(0).standard_normal((101, 3))
    curves = {name: CurveSpec(quote="par", pillars={f"{name} 1Y": 1.0}) for name in ("curve", "other")}
    names = ["stock", "curve 1Y", "other 1Y"]
    window = market_window(History.of(names, levels, curves=curves if derivatives else {}))
    positions = _LINEAR + _DERIVATIVES if derivatives else _LINEAR
    priced = price(Portfolio.model_validate({"positions": positions}), window.snapshot)
    observed = Scenarios.given(window.sample, window.changes, 1)
    for scenarios in (observed, replace(observed, moves=observed.moves.astype(np.float32))):
        priced.pnl(scenarios)
        priced.pnl_of(scenarios, [0])
