"""Compiling or loading kernels ahead of the requests that need them, by answering small ones."""

from collections.abc import Mapping

from copula_risk.analysis.risk import RiskRequest, assess_risk
from copula_risk.market.ecb_sample import sample_history
from copula_risk.market.window import market_window
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.spec import ModelSpec
from copula_risk.portfolio.warmup import warm_up_revaluation

_CURRENCIES = ("USD", "GBP")
_STUDENT = {
    "margins": {"distribution": "student"},
    "copula": {"family": "student"},
    "estimation": "inverse_tau",
}


def warm_up_default() -> None:
    """What the default model needs for one day's risk of linear positions."""
    _answer({}, 1)


def warm_up() -> None:
    """What most requests need. The kernels of rarer models load or compile on their first use."""
    _answer({}, 1, 2)
    warm_up_revaluation()
    _answer(_STUDENT, 1, 2)


def _answer(options: Mapping[str, object], *horizons: int) -> None:
    spec = ModelSpec.model_validate({**options, "window": 500})
    model = fit_model(market_window(sample_history(), _CURRENCIES, spec), spec)
    portfolio = {"positions": [{"asset": name, "value": 1.0} for name in _CURRENCIES]}
    for horizon_days in horizons:
        fields = {"portfolio": portfolio, "horizon_days": horizon_days, "simulation": {"paths": 1024}}
        assess_risk(model, RiskRequest.model_validate(fields))
