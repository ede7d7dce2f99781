import numpy as np
import pytest

from tests.support.markets import (
    KINDS,
    LEVELS,
    NEGATIVE_YIELDS,
    codes,
    market,
    position,
    priced,
    refused,
    shock,
)

FACTORS = market()
IMPLIED = {"model": "black", "series": "VOL"}


def value(kind, volatility, factors=FACTORS, **terms):
    return priced(factors, position(kind, volatility=volatility, **terms)).value


@pytest.mark.parametrize("kind", ["option", "cap", "swaption"])
@pytest.mark.parametrize(
    ("series_kind", "level", "unit", "move"),
    [
        ("prices", 0.2, "decimal", 0.5),
        ("prices", 20.0, "percent", 0.5),
        ("rates", 0.2, "decimal", 0.1),
        ("absolute_prices", 20.0, "percent", 10),
    ],
)
def test_an_implied_volatility_is_a_risk_factor_however_it_is_held(kind, series_kind, level, unit, move):
    factors = market(levels=LEVELS | {"VOL": level}, kinds=KINDS | {"VOL": series_kind})
    held = priced(factors, position(kind, volatility=IMPLIED | {"series_unit": unit}))
    before, after = (value(kind, {"model": "black", "value": fixed}) for fixed in (0.2, 0.3))
    assert held.value == pytest.approx(before)
    assert held.pnl(shock(factors, VOL=move))[0] == pytest.approx(after - before)


def test_a_volatility_moved_below_zero_is_held_there_with_a_notice():
    factors = market(kinds=KINDS | {"VOL": "rates"})
    held = priced(factors, position("option", volatility=IMPLIED, strike=90))
    pnl, warnings = held.revalue(shock(factors, VOL=-0.5))
    assert pnl[0] == pytest.approx(1000 * (100 - 90 * np.exp(-0.015)) - held.value)
    assert codes(warnings) == ["volatility_at_zero"]


@pytest.mark.parametrize(
    ("kind", "volatility", "field"),
    [
        ("option", {"model": "black", "value": 20}, "value"),
        ("option", {"model": "black", "series": "STOCK"}, "series"),
        ("cap", {"model": "normal", "value": 0.8}, "value"),
        ("cap", {"model": "normal", "value": 80}, "value"),
    ],
)
def test_a_volatility_in_percent_or_basis_points_is_refused(kind, volatility, field):
    with refused("implausible_volatility", f"/portfolio/positions/0/volatility/{field}", "decimal"):
        value(kind, volatility)


@pytest.mark.parametrize(
    ("doubtful", "code"),
    [
        (position("cap", volatility={"model": "black", "value": 0.008}), "doubtful_volatility"),
        (position("option", volatility=IMPLIED | {"series_unit": "percent"}), "doubtful_volatility"),
        (
            position("option", volatility={"model": "black", "historical_days": 500}),
            "short_volatility_history",
        ),
        (position("option", asset="USDJPY", strike=1 / 150), "doubtful_strike"),
    ],
)
def test_a_doubtful_option_is_priced_with_a_notice(doubtful, code):
    (notice,) = priced(FACTORS, doubtful, position("cash"), doubtful).warnings
    assert notice.code == code
    assert "like 1 more" in notice.message


def test_a_stocks_volatility_is_estimated_from_its_latest_log_returns():
    expected = FACTORS.changes[-60:, 0].std(ddof=1) * np.sqrt(252)
    estimated = value("option", {"model": "black", "historical_days": 60})
    assert estimated == pytest.approx(value("option", {"model": "black", "value": expected}))


@pytest.mark.parametrize(
    ("model", "transform"),
    [
        ({"model": "black"}, np.log),
        ({"model": "normal"}, np.asarray),
        ({"model": "shifted_black", "shift": 0.02}, lambda rates: np.log(rates + 0.02)),
    ],
)
def test_a_forwards_variance_is_the_mean_over_the_forwards_that_it_will_become(model, transform):
    forwards = FACTORS.levels[-251:, -6:]
    yearly = np.expm1([forwards[:, :2] @ [0.2, 0.8], forwards[:, 2], forwards[:, 3]])
    variances = np.diff(transform(yearly)).var(axis=1, ddof=1) * 252
    caplets = [
        value("cap", model | {"value": np.sqrt(variance)}, start=start, maturity=start + 1, frequency=1)
        for start, variance in ((1.5, variances @ [1, 0.5, 0] / 1.5), (2.5, variances @ [1, 1, 0.5] / 2.5))
    ]
    estimated = value("cap", model | {"historical_days": 250}, start=1.5, maturity=3.5, frequency=1)
    assert estimated == pytest.approx(sum(caplets))


def test_a_swaptions_volatility_is_that_of_its_swap_rate():
    forwards = FACTORS.levels[-101:, -6:]
    one, two = np.exp(-forwards[:, :2] @ [0.2, 0.8]), np.exp(-forwards[:, :3] @ [0.2, 0.8, 1])
    expected = np.diff((1 - two) / (one + two)).std(ddof=1) * np.sqrt(252)
    terms = {"expiry": 0.5, "maturity": 2.5, "frequency": 1}
    estimated = value("swaption", {"model": "normal", "historical_days": 100}, **terms)
    assert estimated == pytest.approx(value("swaption", {"model": "normal", "value": expected}, **terms))


def test_no_black_volatility_is_estimated_from_negative_rates():
    factors = market(NEGATIVE_YIELDS + np.array([0, 0, 0, 0, 0.02, 0.02]))
    with refused("outside_black_range", "/portfolio/positions/0/volatility/model", "estimated"):
        value("cap", {"model": "black", "historical_days": 250}, factors, start=6, maturity=8)


def test_an_option_that_expires_with_the_horizon_pays_its_payoff():
    held = priced(FACTORS, position("option", expiry=10 / 252))
    for move, payoff in ((0.1, 5000), (-0.1, 0)):
        pnl, warnings = held.revalue(shock(FACTORS, 10, STOCK=move))
        assert pnl[0] == pytest.approx(payoff - held.value)
        assert not warnings


def test_a_put_on_a_future_is_priced_below_zero_by_the_normal_model():
    terms = {"asset": "OIL", "underlying": "future", "right": "put", "strike": -3, "rate": 0, "expiry": 1}
    held = priced(FACTORS, position("option", volatility={"model": "normal", "value": 10}, **terms))
    assert held.value + held.pnl(shock(FACTORS, OIL=-8))[0] == pytest.approx(1000 * 10 / np.sqrt(2 * np.pi))
