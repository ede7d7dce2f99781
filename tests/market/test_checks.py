"""Halts, splits, bad ticks and changes of spacing are named, and real markets are left in peace."""

import numpy as np
import pandas as pd
import pytest

from copula_risk.market.quality import history_quality
from copula_risk.market.window import market_window
from copula_risk.methods.fitting import fit_model, roll_model
from copula_risk.methods.spec import ModelSpec
from tests.market.made_up import day, stocks, warnings_of
from tests.support.data import history_of, index_prices, shared_frame


def found(prices, **options):
    return [
        (each.series, each.cause or each.code, each.date, each.end_date)
        for series in history_quality(history_of(prices, **options)).series.values()
        for each in series.findings
    ]


def test_clean_prices_have_no_findings():
    assert found(stocks(2_000, series=50)) == found(index_prices()) == []


def test_a_halt_is_missing_data_and_its_move_is_shared_among_its_days():
    prices = stocks()
    prices.iloc[200:210, 0] = prices.iloc[199, 0]
    assert found(prices) == [("S0", "halt", day(200), day(209))]
    gapped = prices.copy()
    gapped.iloc[200:210, 0] = np.nan
    halted, missing = (market_window(history_of(each), None, ModelSpec()) for each in (prices, gapped))
    assert np.array_equal(halted.changes, missing.changes)


@pytest.mark.parametrize("model", [{}, {"method": "filtered_historical", "gaps": "drop"}])
def test_a_frozen_price_keeps_its_volatility_in_a_fit_and_in_a_roll(model):
    prices, spec = index_prices()[["SP500"]]["2005":"2008-09-30"].copy(), ModelSpec(**model)
    before = fit_model(market_window(history_of(prices[:-20]), None, spec), spec)
    prices.iloc[-20:] = prices.iloc[-21]
    history = history_of(prices)
    for frozen in fit_model(market_window(history, None, spec), spec), roll_model(before, history):
        warning = warnings_of(frozen.window)["stale_price"]
        assert (warning.series, warning.severity) == (("SP500",), "warning")
        assert frozen.fitted_margins[0].forecast[1] > 0.8 * before.fitted_margins[0].forecast[1]


def test_pegs_policy_rates_and_coarse_ticks_are_not_stale():
    prices = stocks(series=2)
    steps = np.repeat([0.01, 0.0125, 0.015, 0.02, 0.0175], 101)[: len(prices)]
    frame = pd.DataFrame({"COARSE": (prices.S0 / 2).round(), "POLICY": steps, "PEG": 7.8, "FREED": prices.S1})
    frame.iloc[:300, 3] = frame.iloc[300, 3]
    assert found(frame, kinds={"POLICY": "rates"}) == []


def test_of_the_ecbs_currencies_only_the_krona_in_its_crisis_is_halted_for_long():
    rates = shared_frame("ecb_fx_reference.csv")[:"2018"]
    assert {name for name, cause, *_ in found(rates) if cause == "halt"} == {"ISK"}


@pytest.mark.parametrize(
    ("factor", "cause"),
    [(0.8, "split"), (0.5, "split"), (10, "split"), (100, "change_of_unit"), (1.4, "jump")],
)
def test_a_lasting_jump_is_named_and_never_altered(factor, cause):
    prices = stocks()
    prices.iloc[300:, 0] *= factor
    assert found(prices) == [("S0", cause, day(300), None)]
    window = market_window(history_of(prices), None, ModelSpec())
    assert np.array_equal(window.changes[:, 0], np.diff(np.log(prices.S0)))
    assert day(300) in warnings_of(window)["price_jump"].message


@pytest.mark.parametrize("days", [1, 3])
def test_a_bad_tick_is_named_with_the_day_that_it_reverses(days):
    prices = stocks()
    prices.iloc[300 : 300 + days, 0] *= 1.2
    assert found(prices) == [("S0", "bad_tick", day(300), day(300 + days))]


def test_a_tick_is_judged_by_the_series_own_volatility():
    quiet, wild = stocks() ** 0.1, stocks() ** 6
    quiet.iloc[300, 0] *= 1.03
    wild.iloc[300, 0] *= 1.2
    assert found(quiet) == [("S0", "bad_tick", day(300), day(301))]
    assert day(300) not in [date for _, _, date, _ in found(wild)]


def test_a_crash_that_the_peers_share_is_no_split_even_if_they_are_not_held():
    prices = stocks()
    prices.iloc[300:] *= 0.8
    assert market_window(history_of(prices), ["S0"]).warnings == ()
    assert "price_jump" in warnings_of(market_window(history_of(prices[["S0"]])))


@pytest.mark.parametrize(
    ("rows", "said"),
    [(np.r_[:300, 300:500:5], "daily to weekly"), (np.r_[:200:5, 200:500], "weekly to daily")],
)
def test_a_change_of_spacing_is_noticed(rows, said):
    assert said in warnings_of(market_window(history_of(stocks().iloc[rows])))["not_daily"].message


@pytest.mark.parametrize(
    ("name", "level", "doubted"),
    [
        ("GOV 10Y yield", 4, True),
        ("DGS10", 4, True),
        ("BD.CDN.5YR.DQ.YLD", 2, True),
        ("EURIBOR_3M", 3, True),
        ("3M", 100, False),
        ("High Yield Bond Fund", 6, False),
        ("EURUSD exchange rate", 1.1, False),
        ("F", 4, False),
    ],
)
def test_a_yield_given_as_a_price_is_doubted(name, level, doubted):
    prices = (stocks(series=1) * level / 100).set_axis([name], axis=1)
    assert ("doubtful_kind" in warnings_of(market_window(history_of(prices)))) == doubted


def test_quality_reports_coverage_and_what_a_request_would_refuse():
    prices = stocks(series=5)
    prices.iloc[:100, 0] = prices.iloc[[200, 300, 301, 302], 0] = prices.iloc[-30:, 1] = prices["S3"] = np.nan
    prices.iloc[50, 2] = -1.0
    quality = history_quality(history_of(prices))
    late = quality.series["S0"]
    assert (late.first_date, late.last_date, late.values) == (day(100), day(-1), 397)
    assert (late.missing, late.longest_gap, late.coverage) == (4, 3, 397 / 501)
    assert [each[:2] for each in found(prices)] == [
        ("S0", "short_history"),
        ("S1", "stale_series"),
        ("S2", "non_positive_price"),
        ("S3", "empty_series"),
    ]
    assert len(warnings_of(quality)) == len(quality.warnings) == 4


@pytest.mark.parametrize("rows", [1, 2, 3, 12])
@pytest.mark.parametrize("kind", ["prices", "log_returns", "rates"])
def test_quality_takes_a_history_of_any_length(rows, kind):
    prices = stocks(series=2)[:rows].reset_index(drop=True)
    prices.iloc[1:, 0] *= 3
    assert history_quality(history_of(prices, kind=kind)).series["S1"].values == rows


@pytest.mark.parametrize(
    ("factor", "row", "held", "severity"),
    [
        (0.87, 300, 20, None),  # a bad day
        (0.8, 300, 20, "info"),
        (0.8, 300, 1, "warning"),
        (0.8, 480, 20, "warning"),
        (0.5, 300, 20, "warning"),
        (1.52, 300, 20, "info"),  # no split is like it
        (1.2, 500, 20, "warning"),  # a tick that has had no time to reverse
    ],
)
def test_a_jump_is_a_warning_if_it_may_be_wrong_and_moves_the_figure(factor, row, held, severity):
    prices = stocks(series=20)
    prices.iloc[row:, 0] *= factor
    warning = warnings_of(market_window(history_of(prices), prices.columns[:held].tolist())).get("price_jump")
    assert (warning and warning.severity) == severity
