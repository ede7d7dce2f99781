from dataclasses import replace

import numpy as np
import pytest

from copula_risk.market.ecb_sample import sample_history
from copula_risk.market.window import market_window
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.registry import METHODS
from copula_risk.methods.spec import ModelSpec
from tests.support.data import history_of, index_prices
from tests.support.markets import codes, made_up_history, position, refused
from tests.support.stress import DOLLARS_AND_POUNDS, currency_model, stress_report, stressed

INDICES = history_of(index_prices())
SP500 = [{"asset": "SP500", "value": 100.0}]
CRISIS = {"start": "2008-07-01", "end": "2009-06-30"}


def on_indices(test, spec=None, history=INDICES, **fields):
    spec = ModelSpec(window=300, **spec or {"method": "historical"})
    model = fit_model(market_window(history, window=spec.window), spec)
    return stress_report(model, SP500, test, history=history, **fields)


def test_a_replay_counts_both_of_its_days_and_reaches_beyond_the_models_window():
    (result,) = on_indices({"replay": {"start": "2008-09-13", "end": "2008-10-10"}}).results
    closes = index_prices()["SP500"]["2008-09-12":"2008-10-10"]
    assert (result.period.start, result.period.end, result.period.days) == ("2008-09-15", "2008-10-10", 20)
    np.testing.assert_allclose(result.path.pnl, 100 * (closes[1:] / closes.iloc[0] - 1))
    assert result.pnl == result.path.pnl[-1] == pytest.approx(100 * result.simple_returns["SP500"])
    assert not result.warnings


def test_the_worst_stretch_is_found_with_or_without_dates():
    falls = index_prices()["SP500"].pct_change(5)
    (result,) = on_indices({"replay": {"worst_days": 5}}).results
    assert result.period.end == str(falls.idxmin().date())
    (undated,) = on_indices({"replay": {"worst_days": 5}}, history=replace(INDICES, dates=None)).results
    assert undated.pnl == result.pnl == pytest.approx(100 * falls.min())
    with refused("dates_required", "/tests/0/replay/start"):
        on_indices({"replay": CRISIS}, history=replace(INDICES, dates=None))


def test_rates_are_replayed_by_their_differences():
    history = made_up_history()
    model = fit_model(market_window(history), ModelSpec(method="historical"))
    period = {"start": str(history.dates[10]), "end": str(history.dates[60])}
    rise = np.diff(history.values[[9, 60], history.names.index("5Y")]).item()
    result = stressed(model, [position("zero_coupon_bond")], {"replay": period})
    assert result.pnl == pytest.approx(1e6 * np.exp(-5 * 0.033) * np.expm1(-5 * rise))


@pytest.mark.parametrize(
    ("period", "field"),
    [
        ({"start": "1998-08-01", "end": "1999-02-01"}, "start"),
        ({"start": "2018-12-01", "end": "2019-02-01"}, "end"),
        ({"start": "2001-09-11", "end": "2001-09-14"}, "start"),
        ({"worst_days": 9000}, "worst_days"),
    ],
)
def test_a_period_that_the_history_lacks_is_refused(period, field):
    with refused("period_outside_history", f"/tests/0/replay/{field}"):
        on_indices({"replay": period})


def test_a_period_a_few_days_too_long_is_cut_with_a_notice():
    (result,) = on_indices({"replay": {"start": "2018-12-20", "end": "2019-01-02"}}).results
    assert (result.period.end, codes(result.warnings)) == ("2018-12-31", ["period_shortened"])


def test_a_fitted_model_knows_only_its_window_and_old_faults_do_not_matter():
    brexit = {"replay": {"start": "2016-06-24", "end": "2016-06-24"}}
    with refused("period_outside_history", "/tests/0/replay/start", "model's window"):
        stressed(currency_model(), DOLLARS_AND_POUNDS, brexit)
    values = sample_history().values.copy()
    values[3] = -1.0
    faulty = replace(sample_history(), values=values)
    result = stressed(currency_model(), DOLLARS_AND_POUNDS, brexit, history=faulty)
    assert result.simple_returns["GBP"] == pytest.approx(0.76595 / 0.8075 - 1)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_is_calibrated_to_the_whole_window_and_not_to_its_calm_end(method):
    report = on_indices({"stressed_window": CRISIS}, {"method": method}, confidence=0.95)
    returns = index_prices()["SP500"].pct_change()[CRISIS["start"] : CRISIS["end"]]
    (result,) = report.results
    # The window's last month was less than half as volatile as the window.
    assert result.risk[0].var == pytest.approx(-100 * returns.quantile(0.05), rel=0.12)
    assert result.period.days == len(returns)


def test_the_stressed_model_keeps_what_it_can_of_the_callers():
    margins = {"mean": "ar1", "distribution": "student", "overrides": {"NASDAQ": {"distribution": "normal"}}}
    spec = {"margins": margins, "copula": {"family": "student", "dynamics": "dcc"}}
    (result,) = on_indices({"stressed_window": {"worst_days": 250}}, spec).results
    assert "2007-10" < result.period.start < "2008-09-15" < "2008-12" < result.period.end
    assert (result.model.margins.mean, result.model.margins.volatility) == ("constant", "constant")
    assert result.model.margins.for_series("NASDAQ").distribution == "normal"
    assert (result.model.copula.family, result.model.copula.dynamics) == ("student", "static")


def test_a_short_window_is_refused():
    with refused("too_few_observations", "/tests/0/stressed_window", "replay"):
        on_indices({"stressed_window": {"worst_days": 99}})
