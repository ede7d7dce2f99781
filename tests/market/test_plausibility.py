"""Values are what they are declared to be. Where that looks wrong they are doubted, never converted."""

import numpy as np
import pytest

from copula_risk.errors import InputError
from copula_risk.market.ecb_sample import sample_history
from copula_risk.market.window import market_window
from tests.support.data import history_of, index_prices, shared_frame

PRICES = index_prices()[["SP500"]]
RETURNS = PRICES.pct_change()[1:]


def warnings_of(frame, **options):
    return {notice.code: notice.message for notice in market_window(history_of(frame, **options)).warnings}


def test_prices_near_085_are_prices():
    dollar = sample_history().values[:, 0]
    window = market_window(sample_history(), ["USD"])
    assert 0.8 < np.median(dollar) < 0.95
    np.testing.assert_allclose(window.changes[:, 0], np.log(dollar[1:] / dollar[:-1]), atol=1e-15)
    assert window.warnings == ()


def test_returns_in_their_declared_unit_raise_no_doubt():
    assert warnings_of(RETURNS, kind="simple_returns") == {}
    assert warnings_of(RETURNS * 100, kind="simple_returns", unit="percent") == {}


@pytest.mark.parametrize("kind", ["simple_returns", "log_returns"])
def test_percent_declared_decimal_is_refused(kind):
    with pytest.raises(InputError, match=r"120%.*set 'unit' to 'percent'") as caught:
        warnings_of(RETURNS * 100, kind=kind)
    assert caught.value.pointer == "/history/unit"


def test_other_wrong_units_are_doubted():
    assert "percent" in warnings_of(RETURNS * 25, kind="log_returns")["doubtful_unit"]
    assert "decimal" in warnings_of(RETURNS, kind="log_returns", unit="percent")["doubtful_unit"]


def test_prices_declared_as_returns():
    near_085 = PRICES / PRICES.median() * 0.85
    for prices, unit in ((PRICES, "decimal"), (PRICES, "percent"), (near_085, "decimal")):
        with pytest.raises(InputError, match="looks like prices"):
            warnings_of(prices, kind="simple_returns", unit=unit)
    assert (
        "looks like prices" in warnings_of(near_085, kind="simple_returns", unit="percent")["doubtful_kind"]
    )


def test_an_unadjusted_split_gives_a_result_and_a_warning():
    prices = PRICES.copy()
    prices.loc["2015-06-01":] /= 2
    assert "'SP500' jumps on '2015-06-01'" in warnings_of(prices)["price_jump"]


@pytest.mark.parametrize("level", [4.5, 0.4, -0.4])
def test_yields_in_the_wrong_unit_are_doubted_even_near_zero(level):
    yields = level + RETURNS[:250].cumsum() * 4  # about five basis points a day
    assert warnings_of(yields, kind="rates", unit="percent") == warnings_of(yields / 100, kind="rates") == {}
    assert "percent" in warnings_of(yields, kind="rates")["doubtful_unit"]
    assert "decimal" in warnings_of(yields / 100, kind="rates", unit="percent")["doubtful_unit"]


def test_real_yields_near_zero():
    yields = shared_frame("ecb_aaa_spot_2004_2025.csv")["2016":"2020"]
    for name in yields:
        assert warnings_of(yields[[name]], kind="rates", unit="percent") == {}
        assert "doubtful_unit" in warnings_of(yields[[name]], kind="rates")
