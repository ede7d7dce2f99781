import math

import numpy as np
import pandas as pd
import pytest
from arch import arch_model
from scipy import stats

from copula_risk import codec
from copula_risk.analysis.risk import RiskRequest, assess_risk
from copula_risk.errors import InputError
from copula_risk.market.window import market_window
from copula_risk.methods.base import FittedModel
from copula_risk.methods.benchmarks.normal_pnl import NormalPnl
from copula_risk.methods.fitting import fit_model, roll_model
from copula_risk.methods.registry import METHODS
from copula_risk.methods.spec import ModelSpec
from copula_risk.simulation.spec import SimulationSpec
from tests.support.data import history_of, index_prices

PRICES = index_prices().iloc[-1_001:]
LOG_RETURNS = np.log(PRICES).diff().dropna()
WEIGHTS = {"SP500": 0.7, "NASDAQ": 0.3}
OWN_RETURNS = np.expm1(LOG_RETURNS) @ pd.Series(WEIGHTS)
Z = stats.norm.ppf(0.99)
RIVALS = [method for method in METHODS if method != "copula"]


def fitted(method, prices=PRICES, **options):
    return fit_model(market_window(history_of(prices)), ModelSpec(method=method, **options))


def report(model, weights=WEIGHTS, paths=65_536, **fields):
    positions = [{"asset": asset, "weight": weight} for asset, weight in weights.items()]
    request = RiskRequest(portfolio={"positions": positions}, simulation={"paths": paths}, **fields)
    return assess_risk(model, request)


def var(*given, **fields):
    return report(*given, **fields).risk[0].var


def peer_garch(returns, **options):
    """In percent, and started as ours is."""
    return arch_model(100 * returns, **options).fit(disp="off", backcast=float((100 * returns).var()))


@pytest.mark.parametrize("method", RIVALS)
def test_a_stored_model_gives_the_same_figures(method):
    model = fitted(method)
    restored = codec.decode(codec.encode(model), FittedModel)
    for horizon_days in 1, 5:
        asked = {"paths": 2_048, "horizon_days": horizon_days}
        before, after = report(model, **asked), report(restored, **asked)
        assert (after.risk, after.model.model_dump()) == (before.risk, before.model.model_dump())


@pytest.mark.parametrize("method", RIVALS)
def test_a_duplicate_hedges_and_a_constant_adds_nothing(method):
    prices = PRICES.assign(COPY=3 * PRICES.SP500, FLAT=5.0)
    model, alone = fitted(method, prices), var(fitted(method))
    assert abs(var(model, {"SP500": 1, "COPY": -1})) < 1e-3 * alone
    with_flat = report(model, WEIGHTS | {"FLAT": -1})
    assert with_flat.risk[0].var == pytest.approx(alone, rel=0.05)
    assert "riskless_series" in [notice.code for notice in with_flat.warnings]


@pytest.mark.parametrize("method", RIVALS)
def test_one_series_moving_or_not(method):
    assert 0.015 < var(fitted(method, PRICES[["SP500"]]), {"SP500": 1}, 2_048) < 0.07
    flat = fitted(method, PRICES[["SP500"]] * 0 + 1)
    assert [var(flat, {"SP500": 1}, 2_048, horizon_days=days) for days in (1, 3)] == [0, 0]


@pytest.mark.parametrize("method", [method for method in RIVALS if not method.startswith("delta")])
def test_a_long_position_never_loses_more_than_its_value(method):
    wild = (PRICES[["NASDAQ"]] / 5_000) ** 9
    (figure,) = report(fitted(method, wild), {"NASDAQ": 1}, 1_024, horizon_days=250).risk
    assert 0.5 < figure.var <= figure.es <= 1


def test_historical_simulation_replays_stretches_of_the_horizon():
    losses = np.sort(-(PRICES.pct_change(10).dropna() @ pd.Series(WEIGHTS)))
    result = report(fitted("historical"), horizon_days=10)
    assert result.risk[0].var == pytest.approx(losses[math.ceil(0.99 * len(losses)) - 1])
    assert result.risk[0].var_se is None
    assert [notice.code for notice in result.warnings] == ["overlapping_scenarios"]
    with pytest.raises(InputError, match="at least 400"):
        report(fitted("historical", PRICES.iloc[:300]), horizon_days=200)


def test_filtered_historical_simulation_matches_archs_residuals_and_bootstrap():
    peer = peer_garch(LOG_RETURNS.SP500, o=1)
    model = fitted("filtered_historical", PRICES[["SP500"]], margins={"distribution": "normal"})
    tomorrow = peer.params["mu"] + math.sqrt(peer.forecast().variance.iloc[-1, 0]) * np.sort(peer.std_resid)
    assert var(model, {"SP500": 1}) == pytest.approx(-np.expm1(tomorrow[10] / 100), rel=2e-3)

    forecast = peer.forecast(
        horizon=5, method="bootstrap", simulations=50_000, random_state=np.random.RandomState(0)
    )
    week = np.expm1(forecast.simulations.values[-1].sum(axis=1) / 100)
    assert var(model, {"SP500": 1}, horizon_days=5, confidence=0.95) == pytest.approx(
        -np.quantile(week, 0.05), rel=0.03
    )


def test_filtered_historical_simulation_warns_when_it_magnifies_a_jump():
    calm, broken = fitted("filtered_historical"), PRICES.copy()
    broken.loc[pd.Timestamp("2019-01-02")] = PRICES.iloc[-1] * [0.5, 1.0]
    (notice,) = roll_model(calm, history_of(broken)).scenarios(1, SimulationSpec()).warnings
    assert (notice.code, "NASDAQ" in notice.message) == ("scenario_magnified", False)
    assert not report(calm).warnings


def test_filtered_historical_simulation_keeps_each_days_residuals_together():
    moves = fitted("filtered_historical").scenarios(5, SimulationSpec(paths=4_096)).moves
    assert np.corrcoef(moves)[0, 1] > 0.9


@pytest.mark.parametrize("decay", [0.94, 0.99])
def test_riskmetrics_matches_pandas(decay):
    deviation = math.sqrt((OWN_RETURNS**2).ewm(alpha=1 - decay).mean().iloc[-1])
    model = fitted("riskmetrics", decay=decay)
    (figure,) = report(model).risk
    assert (figure.var, figure.es) == pytest.approx((Z * deviation, stats.norm.pdf(Z) / 0.01 * deviation))
    moves = model.scenarios(1, SimulationSpec()).moves
    assert (np.array(list(WEIGHTS.values())) @ moves).std() == pytest.approx(deviation, rel=1e-3)


def test_multivariate_riskmetrics_revalues_normal_log_returns():
    deviation = math.sqrt((LOG_RETURNS.SP500**2).ewm(alpha=0.06).mean().iloc[-1])
    model = fitted("riskmetrics_multivariate")
    assert var(model, {"SP500": -1}) == pytest.approx(math.expm1(Z * deviation), rel=3e-3)
    # Over ten days the variance is still ten times a day's, but the tail is heavier than a normal one.
    far = {"horizon_days": 10, "confidence": 0.999}
    ratio = -math.log1p(-var(model, {"SP500": 1}, **far)) / (
        stats.norm.ppf(0.999) * deviation * math.sqrt(10)
    )
    assert 1.04 < ratio < 1.2
    assert var(fitted("riskmetrics"), {"SP500": 1}, **far) == pytest.approx(
        var(model, {"SP500": 1}, **far), rel=0.03
    )


def test_delta_normal_is_the_variance_covariance_formula():
    deviation = (LOG_RETURNS @ pd.Series(WEIGHTS)).std()
    model = fitted("delta_normal")
    assert var(model) == pytest.approx(Z * deviation)
    assert var(model, horizon_days=9) == pytest.approx(3 * Z * deviation)


def test_a_normal_pnl_matches_quadrature():
    law = stats.norm(scale=2.0)
    quantile, es, tail_sd = NormalPnl(2.0).tail([0.975])[0]
    assert quantile == pytest.approx(law.ppf(0.975))
    assert es == pytest.approx(law.expect(lb=quantile, conditional=True))
    assert tail_sd**2 == pytest.approx(law.expect(lambda x: (x - es) ** 2, lb=quantile, conditional=True))
    assert NormalPnl(2.0).probability(-quantile) == pytest.approx(0.025)


@pytest.mark.parametrize("weights", [WEIGHTS, {"SP500": 1.0, "NASDAQ": -1.0}], ids=["long", "hedged"])
def test_portfolio_garch_matches_arch(weights):
    own = np.expm1(LOG_RETURNS) @ pd.Series(weights)
    peer = peer_garch(np.log1p(own) if weights is WEIGHTS else own, dist="t", rescale=False)
    innovation = peer.model.distribution.ppf(0.01, [peer.params["nu"]])
    change = (peer.params["mu"] + math.sqrt(peer.forecast().variance.iloc[-1, 0]) * innovation) / 100
    expected = -math.expm1(change) if weights is WEIGHTS else -change
    assert var(fitted("portfolio_garch"), weights) == pytest.approx(expected, rel=5e-3)


def test_portfolio_garch_sees_only_the_net_position():
    def risk(*values):
        portfolio = {"positions": [{"asset": "SP500", "value": value} for value in values]}
        return assess_risk(model, RiskRequest(portfolio=portfolio, simulation={"paths": 2_048})).risk[0].var

    model = fitted("portfolio_garch")
    assert risk(100, -50) == pytest.approx(risk(50))


def test_dcc_garch_is_normal_with_tomorrows_covariance():
    model = fitted("dcc_garch")
    peers = [peer_garch(LOG_RETURNS[name]) for name in PRICES]
    deviations = np.sqrt([peer.forecast().variance.iloc[-1, 0] for peer in peers]) / 100
    parameters = model.dependence.copula.parameters
    changes = np.log1p(model.scenarios(1, SimulationSpec()).moves)
    assert np.cov(changes) == pytest.approx(
        parameters["correlation"] * np.outer(deviations, deviations), rel=0.01
    )
    assert stats.kurtosis(changes.sum(axis=0)) == pytest.approx(0, abs=0.05)
    assert parameters["dcc_a"] > 0.01
