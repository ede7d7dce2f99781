"""From series with gaps to the changes that a model sees."""

import numpy as np
import pandas as pd
import pytest

from copula_risk.errors import InputError
from copula_risk.market.spec import WindowSpec
from copula_risk.market.window import market_window
from tests.support.data import history_of, index_prices, shared_frame


@pytest.fixture
def prices():
    return index_prices().iloc[-300:].copy()


def warnings_of(window):
    return {notice.code: notice.message for notice in window.warnings}


def test_different_holidays_are_joined_before_returns_are_taken(prices):
    prices.iloc[[10, 50], 0] = prices.iloc[80, 1] = np.nan
    window = market_window(history_of(prices))
    np.testing.assert_allclose(window.changes, np.log(prices.dropna()).diff()[1:], atol=1e-14)
    assert warnings_of(window)["rows_dropped"].startswith("3 rows")


def test_a_return_on_a_dropped_day_is_compounded_into_the_next(prices):
    prices.iloc[50, 0] = np.nan
    returns = pd.DataFrame({name: prices[name].dropna().pct_change() for name in prices})[1:]
    from_returns = market_window(history_of(returns * 100, kind="simple_returns", unit="percent"))
    np.testing.assert_allclose(from_returns.changes, market_window(history_of(prices)).changes, atol=1e-14)


def test_a_held_series_that_stops_a_month_early_is_refused_by_name(prices):
    prices.iloc[-21:, 1] = np.nan
    with pytest.raises(InputError, match=f"'NASDAQ' stops on {prices.index[-22].date()}") as caught:
        market_window(history_of(prices))
    assert (caught.value.code, caught.value.pointer) == ("stale_series", "/history/series/NASDAQ")


def test_series_that_no_longer_share_a_day_are_refused(prices):
    prices.iloc[-30::2, 0] = prices.iloc[-29::2, 1] = np.nan
    with pytest.raises(InputError, match="last quoted together"):
        market_window(history_of(prices), None, WindowSpec(gaps="drop"))


def test_a_holiday_on_the_last_day_moves_as_of_with_a_warning(prices):
    prices.iloc[-1, 1] = np.nan
    window = market_window(history_of(prices))
    assert window.as_of == "2018-12-28"
    assert "2018-12-31" in warnings_of(window)["as_of_earlier"]


def test_gaps_in_a_series_that_is_not_held_have_no_effect(prices):
    alone = market_window(history_of(prices[["SP500"]]))
    prices.iloc[::3, 1] = prices.iloc[-40:, 1] = np.nan
    window = market_window(history_of(prices), ["SP500"])
    assert np.array_equal(window.changes, alone.changes)
    assert (window.as_of, window.warnings) == (alone.as_of, ())


def test_gaps_before_the_window_are_not_mentioned(prices):
    prices.iloc[10, 0] = np.nan
    assert market_window(history_of(prices), window=200).warnings == ()


def test_a_long_gap_and_weekly_rows_are_pointed_out(prices):
    gapped = market_window(history_of(prices.drop(prices.index[100:130])))
    assert str(prices.index[130].date()) in warnings_of(gapped)["long_gap"]
    assert "7 days" in warnings_of(market_window(history_of(index_prices()[::5])))["not_daily"]


def test_thirty_observations_are_too_few(prices):
    with pytest.raises(InputError, match="29 daily changes in common; the minimum is 100"):
        market_window(history_of(prices[:30]))


def test_a_negative_price_points_to_absolute_changes(prices):
    prices.loc["2018-04-20", "SP500"] = -36.98
    with pytest.raises(InputError, match=r"'SP500' is -36\.98 on 2018-04-20.*absolute_prices"):
        market_window(history_of(prices))
    window = market_window(history_of(prices, kinds={"SP500": "absolute_prices"}))
    assert np.array_equal(window.changes[:, 0], np.diff(prices["SP500"]))


def test_two_real_calendars():
    oil = shared_frame("oil_wti_brent.csv")[:"2019"]
    window = market_window(history_of(oil))
    assert window.days == len(oil.dropna()) - 1
    assert warnings_of(window)["rows_dropped"].startswith(f"{len(oil) - len(oil.dropna())} rows")
