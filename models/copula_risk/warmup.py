"""Compiling or loading the kernels before the first request needs them."""

import numpy as np

from copula_risk.analysis.risk import RiskRequest, assess_risk
from copula_risk.market.history import History
from copula_risk.market.window import market_window
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.spec import ModelSpec
from copula_risk.portfolio.warmup import warm_up_revaluation

_MODELS: tuple[dict[str, object], ...] = (
    {},
    {"margins": {"distribution": "student"}, "copula": {"family": "student"}, "estimation": "inverse_tau"},
)


def warm_up() -> None:
    """Answer a few small requests. The kernels of rarer models load on their first use."""
    returns = 0.01 * np.random.default_rng(0).standard_t(5, (200, 2)) @ np.array([[1.0, 0.5], [0.0, 1.0]])
    window = market_window(History.of(["a", "b"], returns, kind="log_returns"))
    portfolio = {"positions": [{"asset": "a", "value": 1.0}, {"asset": "b", "value": 1.0}]}
    warm_up_revaluation()
    for spec in _MODELS:
        model = fit_model(window, ModelSpec.model_validate(spec))
        for horizon_days in (1, 2):
            fields = {"portfolio": portfolio, "horizon_days": horizon_days, "simulation": {"paths": 1024}}
            assess_risk(model, RiskRequest.model_validate(fields))
