"""The model of a caller who names none, on every shape of history."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import copula_risk
from tests.support.data import index_prices

RETURNS = np.log(index_prices()).diff().iloc[-1000:]


def risk(returns, values, **options):
    return copula_risk.value_at_risk(returns, values=values, kind="log_returns", **options)


def one_factor_market(assets, days):
    """Normal returns of 1% a day, any two of which have a correlation of a half."""
    draws = np.random.default_rng(0).standard_normal((days, assets + 1))
    return pd.DataFrame(0.01 * (draws[:, :1] + draws[:, 1:]) / np.sqrt(2)).add_prefix("s")


@pytest.mark.parametrize("horizon_days", [1, 10])
@pytest.mark.parametrize(("assets", "days"), [(1, 250), (1, 5000), (300, 250), (30, 5000)])
def test_it_finds_the_risk_of_a_known_market(assets, days, horizon_days):
    market = one_factor_market(assets, days)
    options = {"confidence": 0.95, "horizon_days": horizon_days, "simulation": {"paths": 8192}}
    result = risk(market, dict.fromkeys(market, 1 / assets), **options)
    exact = stats.norm.ppf(0.95) * 0.01 * np.sqrt(horizon_days * (1 + 1 / assets) / 2)
    # Three standard errors of a 5% quantile estimated from that many days.
    assert result.var == pytest.approx(exact, rel=3 * 1.285 / np.sqrt(days))


def test_other_series_in_the_model_leave_a_positions_risk_alone():
    alone, among = (
        risk(RETURNS, values).to_dict()["risk"][0] for values in ({"SP500": 1}, {"SP500": 1, "NASDAQ": 0})
    )
    assert among["var"] == pytest.approx(alone["var"], abs=4 * among["var_se"])
    assert among["es"] == pytest.approx(alone["es"], abs=4 * among["es_se"])


def test_var_scales_with_the_returns():
    small, smaller = (risk(RETURNS * scale, {"SP500": 1, "NASDAQ": -0.5}).var for scale in (0.01, 0.0001))
    assert small == pytest.approx(100 * smaller, rel=1e-3)


@pytest.mark.parametrize("horizon_days", [1, 10])
def test_one_copy_of_an_asset_hedges_the_other(horizon_days):
    doubled = RETURNS.assign(COPY=RETURNS.SP500)
    hedged = risk(doubled, {"SP500": 1, "COPY": -1, "NASDAQ": 0}, horizon_days=horizon_days)
    assert abs(hedged.var) < 1e-3 * risk(doubled, {"SP500": 1}, horizon_days=horizon_days).var
