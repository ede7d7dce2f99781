"""Every family inside a whole model, on real prices."""

from functools import cache

import numpy as np
import pytest

from copula_risk.analysis.risk import RiskRequest, assess_risk
from copula_risk.copulas.registry import FAMILIES
from copula_risk.errors import InputError
from copula_risk.market.window import market_window
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.spec import ModelSpec
from tests.support.data import history_of, index_prices

MARGINS = {"mean": "zero", "volatility": "constant", "distribution": "normal"}


@cache
def model_of(family, **options):
    factors = market_window(history_of(index_prices()), window=300)
    return fit_model(factors, ModelSpec(margins=MARGINS, copula={"family": family, **options}))


def var_of(model, values, horizon_days=1, paths=16_384):
    positions = [
        {"asset": name, "value": value} for name, value in zip(model.window.names, values, strict=True)
    ]
    request = RiskRequest(
        portfolio={"positions": positions}, horizon_days=horizon_days, simulation={"paths": paths}
    )
    return assess_risk(model, request).risk[0]


@pytest.mark.parametrize("horizon_days", [1, 4])
@pytest.mark.parametrize(
    ("family", "options"),
    [*((family, {}) for family in [*FAMILIES, "auto"]), ("hac", {"generator": "clayton", "survival": True})],
)
def test_no_copula_changes_the_risk_of_one_position(family, options, horizon_days):
    model = model_of(family, **options)
    figure, volatility = var_of(model, [0.0, 1.0], horizon_days), model.margins[1].forecast[1]
    exact = -np.expm1(-2.326348 * volatility * np.sqrt(horizon_days))
    assert figure.var == pytest.approx(exact, abs=4 * figure.var_se + 1e-3 * exact)


def test_comonotone_positions_add_up():
    model = model_of("frechet_upper")
    alone = var_of(model, [1.0, 0.0]).var + var_of(model, [0.0, 2.0]).var
    assert var_of(model, [1.0, 2.0]).var == pytest.approx(alone, rel=1e-5)


def test_a_vine_refuses_hours_of_simulation():
    with pytest.raises(InputError, match="A vine of 1 pairs"):
        var_of(model_of("vine"), [1.0, 1.0], horizon_days=250, paths=2_000_000)
