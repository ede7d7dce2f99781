"""Days of results, in a market where it is known on which days each stock reports."""

import numpy as np
import pytest

import copula_risk
from copula_risk.methods.defaults import DEFAULT_MARGINS
from tests.support.hard_books import reporting_stocks

RETURNS, REPORTS = reporting_stocks(20, 1100, 0)
WITHOUT = {"margins": DEFAULT_MARGINS.model_dump() | {"seasons": False}}


def model_of(returns, **options):
    return copula_risk.fit(returns, kind="log_returns", **options)


def scales(model):
    return model.parameters["seasonal_scale"].to_numpy()


def test_a_roll_finds_the_days_of_results_and_their_size(tmp_path):
    model_of(RETURNS.iloc[:1000]).save(tmp_path / "stocks.model")
    model = copula_risk.load_model(tmp_path / "stocks.model")
    ends = range(1001, 1066)
    rolled = (model.roll(RETURNS.iloc[:end]) for end in ends)
    variances = np.array([each.parameters["next_volatility"] ** 2 for each in rolled])
    on_the_day = REPORTS[ends]
    assert variances[~on_the_day].mean() == pytest.approx(2e-4, rel=0.15)
    # The truth is 17e-4. Weight is spent on the lags of a year with a day more, which this market lacks.
    assert 6e-4 < variances[on_the_day].mean() < 17e-4


def test_a_path_bears_the_risk_on_its_own_day():
    first = 1000 + REPORTS[1000:, 0].argmax()
    seasonal, plain = (model_of(RETURNS.iloc[: first - 2], model=model) for model in (None, WITHOUT))
    ratios = [
        np.divide(*(each.simulate(horizon_days=days, paths=8192)["s0"].var() for each in (seasonal, plain)))
        for days in (2, 3)
    ]
    assert ratios[0] < 1.1 < 1.5 < ratios[1]


@pytest.mark.parametrize("series", [1, 20, 200])
def test_none_are_found_where_no_day_is_special(series):
    models = (model_of(reporting_stocks(series, 1000, seed, jump=1.0)[0]) for seed in range(3))
    assert not any("seasonal_scale" in model.parameters for model in models)


def test_none_are_found_without_dates_or_without_the_option():
    for model in (model_of(RETURNS.reset_index(drop=True)), model_of(RETURNS, model=WITHOUT)):
        assert "seasonal_scale" not in model.parameters


def test_filled_days_invent_no_results():
    listed = RETURNS.copy()
    listed.iloc[:-60, :5] = np.nan
    found = scales(model_of(listed))
    assert (found[:5] == 1).all()
    assert (found[5:] != 1).all()


@pytest.mark.parametrize(("change", "echoes"), [(-0.1, True), (-np.log(2), False), (-np.log(100), False)])
def test_news_of_a_year_ago_echoes_in_its_own_series_and_a_split_does_not(change, echoes):
    changed, ordinary = RETURNS.copy(), scales(model_of(RETURNS))
    changed.iloc[-260, 0] = change
    found = scales(model_of(changed))
    assert found[0] > 1.5 * ordinary[0] if echoes else found[0] == pytest.approx(ordinary[0], rel=0.1)
    assert found[1:] == pytest.approx(ordinary[1:], rel=0.1)
