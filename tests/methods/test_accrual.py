"""Funds that accrue by the calendar, against the interest that they are certain to earn."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import copula_risk
from tests.support.data import index_prices, shared_frame
from tests.support.hard_books import accruing_fund

A_DAY = 0.05 / 365
SIMULATION = {"paths": 8192}


def gains(model, horizon_days, levels=(0.01, 0.99)):
    return np.quantile(model.simulate(horizon_days=horizon_days, **SIMULATION)["FUND"], levels)


@pytest.mark.parametrize("noise", [0.0, 2e-5])
@pytest.mark.parametrize(
    ("today", "horizon_days", "calendar_days"),
    [("2024-06-12", 1, 1), ("2024-06-14", 1, 3), ("2024-06-13", 3, 5), ("2024-06-12", 10, 14)],
)
def test_a_weekend_is_income_and_not_risk(today, horizon_days, calendar_days, noise):
    model = copula_risk.fit(accruing_fund(pd.bdate_range(end=today, periods=750), noise=noise))
    true = A_DAY * calendar_days + stats.norm.ppf([0.01, 0.99]) * noise * horizon_days**0.5
    assert gains(model, horizon_days) == pytest.approx(true, rel=0.1)


def test_a_holiday_is_as_likely_as_it_has_been():
    dates = pd.bdate_range(end="2024-06-12", periods=1000)
    dates = dates.drop(dates[dates.day_of_week == 3][::10])
    model = copula_risk.fit(accruing_fund(dates))
    assert gains(model, 1, [0.01, 0.85, 0.95]) == pytest.approx(A_DAY * np.array([1, 1, 2]), rel=1e-3)


def test_a_saved_model_rolls_on_to_a_new_rate_and_a_new_weekday(tmp_path):
    dates = pd.bdate_range(end="2024-06-14", periods=800)
    prices = accruing_fund(dates, np.interp(np.arange(800), [0, 300, 760], [0.01, 0.01, 0.05]), noise=2e-6)
    copula_risk.fit(prices.iloc[:702]).save(tmp_path / "fund.model")
    rolled = copula_risk.load_model(tmp_path / "fund.model").roll(prices)
    assert gains(rolled, 1) == pytest.approx(3 * A_DAY, rel=0.05)
    assert rolled.residuals["FUND"].std() == pytest.approx(1, abs=0.3)


@pytest.mark.parametrize("value", [1e6, -1e6])
def test_certain_interest_never_exceeds_its_own_var(value):
    prices = accruing_fund(pd.bdate_range(end="2024-06-12", periods=300))
    options = {"model": {"window": 200}, "refit_every": 50, "simulation": {"paths": 1024}}
    (level,) = copula_risk.run_backtest(prices, values={"FUND": value}, **options).to_dict()["levels"]
    assert (level["exceedances"], level["verdict"]["outcome"]) == (0, "inconclusive")


def test_a_fund_of_treasury_bills_is_beaten_as_seldom_as_it_should_be():
    yields = shared_frame("us_treasury_par_1990_2023.csv")["3M"].dropna() / 100
    prices, beaten = accruing_fund(yields.index, yields.to_numpy()), []
    for end in range(500, len(prices) - 10, 80):
        low, high = gains(copula_risk.fit(prices.iloc[end - 500 : end + 1]), 10)
        beaten.append(not low <= prices.FUND.iloc[end + 10] / prices.FUND.iloc[end] - 1 <= high)
    assert stats.binomtest(sum(beaten), len(beaten), 0.02).pvalue > 0.05


def test_stocks_and_other_means_are_left_alone():
    fund = accruing_fund(pd.bdate_range(end="2024-06-12", periods=500), noise=2e-5)
    assert copula_risk.fit(fund).to_dict()["parameters"]["accruing_series"] == ["FUND"]
    for prices, model in ((index_prices(), None), (fund, {"margins": {"mean": "constant"}})):
        assert "accruing_series" not in copula_risk.fit(prices, model=model).to_dict()["parameters"]


def test_a_roll_without_dates_expects_an_average_day():
    prices = accruing_fund(
        pd.bdate_range(end="2024-06-12", periods=800), np.linspace(0.01, 0.05, 800), noise=2e-6
    )
    model = copula_risk.fit(prices.iloc[:700]).roll(prices.reset_index(drop=True))
    changes = np.log(prices.FUND).diff()
    # What the margin is shown of the undated days adds up to what the fund earned on them.
    seen = model._subject.fitted.modelled_changes[-100:, 0]
    assert seen.sum() == pytest.approx(changes.iloc[-100:].sum(), rel=1e-6)
