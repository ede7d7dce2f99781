from dataclasses import replace

import numpy as np
import pytest

from copula_risk.portfolio.timeline import Timeline
from tests.support.markets import TODAY, market

FRIDAY = market().snapshot


def on_dates(dates):
    return replace(FRIDAY, dates=dates)


@pytest.mark.parametrize(
    ("snapshot", "calendar_days"),
    [
        (FRIDAY, (0, 3, 4, 5, 6, 7, 10)),
        (on_dates(FRIDAY.dates - 1), (0, 3, 4, 5, 6, 7, 10)),  # from Sunday to Thursday
        (on_dates(np.datetime64(TODAY) + np.arange(-399, 1)), (0, 1, 2, 3, 4, 5, 6)),
        (on_dates(np.datetime64(TODAY) + 7 * np.arange(-399, 1)), (0, 7, 14, 21, 28, 35, 42)),
    ],
)
def test_the_historys_trading_week_carries_on(snapshot, calendar_days):
    assert Timeline.of(snapshot, 6).calendar_days == calendar_days


def test_dates_age_by_the_calendar_and_years_by_trading_days():
    both = np.array([True, False])
    np.testing.assert_allclose(Timeline.of(FRIDAY, 1).elapsed(both), [3 / 365, 1 / 252])
    after_a_holiday = Timeline.of(FRIDAY, 1, np.array(["2024-03-19"], "datetime64[D]"))
    np.testing.assert_allclose(after_a_holiday.elapsed(both), [4 / 365, 1 / 252])


def test_an_event_on_a_closed_day_takes_the_close_before_it():
    days = Timeline.of(FRIDAY, 6).day_of(np.array([1, 3, 7, 8, 10, 11]) / 365, np.ones(6, bool))
    assert days.tolist() == [0, 1, 5, 5, 6, 7]


def test_an_event_in_years_takes_the_nearest_day():
    days = Timeline.of(FRIDAY, 6).day_of(np.array([0.1, 2.4, 2.6, 6, 6.2]) / 252, np.zeros(5, bool))
    assert days.tolist() == [1, 2, 3, 6, 7]
