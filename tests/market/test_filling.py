"""Every series keeps its own days, and the rest are completed."""

import numpy as np
import pandas as pd
import pytest

from benchmarks import masking
from copula_risk import codec
from copula_risk.errors import InputError
from copula_risk.market.curves.spec import CurveSpec
from copula_risk.market.filled import filled_risk
from copula_risk.market.spec import WindowSpec
from copula_risk.market.window import MarketWindow, market_snapshot, market_window
from copula_risk.methods.fitting import fit_model, model_id, roll_model
from copula_risk.methods.spec import ModelSpec
from tests.market.made_up import day, stocks, warnings_of
from tests.support.data import history_of, index_prices, shared_frame


def filled(prices, series=None, options=None, **spec):
    return market_window(history_of(prices, **options or {}), series, WindowSpec(**{"gaps": "fill"} | spec))


def changes_of(prices):
    return np.log(prices).diff().to_numpy()[1:]


def test_a_history_without_gaps_is_left_exactly_as_it_is():
    window = filled(stocks())
    assert np.array_equal(window.changes, changes_of(stocks()))
    assert (window.filled, window.pending, window.warnings) == (None, None, ())


def test_a_holiday_drops_no_day_and_its_move_adds_up():
    whole, prices = stocks(), stocks()
    prices.iloc[[50, 51, 300], :3] = prices.iloc[[51, 400], 3:5] = np.nan
    window = filled(prices)
    known = prices.notna().to_numpy()
    assert window.days == len(prices) - 1
    assert np.array_equal(window.filled, np.isnan(changes_of(prices)))
    assert np.array_equal(window.changes[~window.filled], changes_of(whole)[~window.filled])
    assert np.array_equal(window.levels[known], whole.to_numpy()[known])
    np.testing.assert_allclose(np.diff(np.log(window.levels), axis=0), window.changes, atol=1e-13)
    assert warnings_of(window)["gaps_filled"].series == ("S0", "S1", "S2", "S3", "S4")


def test_the_move_across_a_closure_falls_on_the_day_that_the_open_markets_made_it():
    prices = stocks()
    prices.iloc[200:] *= 0.9
    prices.iloc[200, 0] = np.nan
    crash, after = filled(prices).changes[199:201, 0]
    assert crash < -0.06
    assert abs(after) < 0.04


def test_filled_days_have_the_variance_and_the_correlation_of_real_ones():
    prices = stocks(2_000)
    prices.iloc[5:-5:5, :5] = np.nan
    window = filled(prices)
    days = window.changes[window.filled[:, 0]]
    assert days[:, :5].std(axis=0) == pytest.approx([0.01 * np.sqrt(2)] * 5, rel=0.08)
    correlation = np.corrcoef(days.T)
    assert correlation[:5, 5:].mean() == pytest.approx(0.5, abs=0.05)
    assert correlation[:5, :5][np.triu_indices(5, 1)].mean() == pytest.approx(0.5, abs=0.05)


@pytest.mark.parametrize("closed", [["S0", "TWIN"], ["TWIN"]], ids=["together", "apart"])
def test_a_tight_hedge_stays_tight_through_holidays(closed):
    prices = stocks(series=40 if len(closed) == 2 else 8)
    prices["TWIN"] = prices.S0 * np.exp(np.random.default_rng(1).normal(0, 2e-4, len(prices)).cumsum())
    prices.loc[prices.index[10:-5:25], closed] = np.nan
    changes = filled(prices).changes
    assert (changes[:, 0] - changes[:, -1]).std() < 3e-4


@pytest.mark.parametrize(("own_days", "tolerance"), [(20, 0.1), (250, 0.05)])
def test_a_short_history_takes_the_factors_of_the_long_ones_and_keeps_its_own_risk(own_days, tolerance):
    deviations, correlations = [], []
    for seed in range(5):
        prices = stocks(1_000, series=40, seed=seed)
        prices.iloc[: -own_days - 1, :10] = np.nan
        window = filled(prices)
        early = window.changes[:-own_days]
        deviations.append(early[:, :10].std())
        correlations.append(np.corrcoef(early.T)[:10, 10:].mean())
    assert np.mean(deviations) == pytest.approx(0.01 * np.sqrt(2), rel=tolerance)
    assert np.mean(correlations) == pytest.approx(0.5, rel=tolerance)
    assert warnings_of(window)["short_history"].series == tuple(prices.columns[:10])


def test_a_wild_newcomer_is_not_shrunk_to_its_calm_peers():
    prices = stocks()
    prices["S0"] = (prices.S0**6).iloc[-26:]
    own = np.nanstd(changes_of(prices)[:, 0])
    assert filled(prices).changes[:-25, 0].std() > 0.8 * own


def test_few_days_and_one_peer_err_toward_more_risk():
    ratios = []
    for seed in range(20):
        prices = stocks(300, series=2, seed=seed)
        prices.iloc[:-21, 0] = np.nan
        ratios.append(filled(prices).changes[:-20, 0].std() / (0.01 * np.sqrt(2)))
    assert 1.05 < np.mean(ratios) < 1.5


def test_many_short_series_beside_one_long_one_keep_their_common_risk():
    prices = stocks(1_500, series=30)
    prices.iloc[:-400, 1:15] = prices.iloc[:-80, 15:] = np.nan
    assert np.corrcoef(filled(prices).changes[:1_000, 1:].T).mean() == pytest.approx(0.5, abs=0.1)


def test_one_price_is_enough_with_a_proxy():
    prices = stocks()
    prices.iloc[:-1, 0] = np.nan
    window = filled(prices, ["S0"], proxies={"S0": "S1"})
    proxy = changes_of(prices)[:, 1]
    assert (window.names, window.levels[-1, 0], window.pending) == (("S0",), prices.iloc[-1, 0], None)
    assert np.polyfit(proxy, window.changes[:, 0], 1)[0] == pytest.approx(1, abs=0.05)
    assert window.changes.std() > 1.3 * proxy.std()


def test_a_series_that_tracks_its_proxy_is_filled_as_closely():
    prices = stocks()
    prices["TWICE"] = (prices.S1**2 * np.exp(np.random.default_rng(1).normal(0, 5e-4, len(prices)).cumsum()))[
        -60:
    ]
    changes = filled(prices, ["S1", "TWICE"], proxies={"TWICE": "S1"}).changes
    assert (changes[:, 1] - 2 * changes[:, 0]).std() < 1e-3


def test_a_stopped_series_is_refused_unless_it_has_a_proxy():
    prices = stocks()
    prices.iloc[-30:, 0] = np.nan
    prices.iloc[-10:, 1] *= 0.9
    with pytest.raises(InputError, match=f"'S0' stops on {day(-31)}"):
        filled(prices)
    window = filled(prices, ["S0"], proxies={"S0": "S1"})
    assert window.as_of == day(-1)
    carried = np.log(window.levels[-1, 0] / prices.iloc[-31, 0]) / np.log(
        prices.S1.iloc[-1] / prices.S1.iloc[-31]
    )
    assert carried == pytest.approx(0.5, abs=0.15)
    assert warnings_of(window)["stale_price"].severity == "warning"


def test_a_short_series_held_alone_leans_on_the_rest_of_the_history():
    prices = stocks()
    prices.iloc[:-31, 0] = np.nan
    window = filled(prices, ["S0"])
    assert (window.names, window.days) == (("S0",), len(prices) - 1)
    with pytest.raises(InputError, match=r"30 daily changes in common; the minimum is 100.*'S0'"):
        filled(prices[["S0"]])


def test_too_few_days_of_its_own_or_no_peer_of_its_kind_are_refused_by_name():
    prices = stocks()
    prices.iloc[:-20, 0] = np.nan
    with pytest.raises(InputError, match="'S0' has 19 daily changes in the window; the minimum is 20"):
        filled(prices)
    prices["S0"] = stocks().S0[-50:] / 1e4
    with pytest.raises(
        InputError, match=r"'S0' has 49 daily changes.*100 without a longer series of its kind"
    ):
        filled(prices, options={"kinds": {"S0": "rates"}})


def test_the_shortest_window_is_served_through_holidays():
    prices = stocks(series=2)
    prices.iloc[-20, 0] = prices.iloc[-50, 1] = np.nan
    assert filled(prices, window=100).days == 100


def test_series_that_are_not_held_do_not_affect_the_filling():
    prices = stocks()
    prices.iloc[[40, 90], 0] = prices.iloc[:-60, 1] = prices.iloc[::3, 5] = np.nan
    held = ["S0", "S1", "S2"]
    assert np.array_equal(filled(prices, held).changes, filled(prices[held]).changes)


def test_returns_are_filled_as_their_prices_are():
    prices = stocks()
    prices.iloc[[40, 41, 90], 0] = prices.iloc[:-60, 1] = np.nan
    returns = pd.DataFrame({name: prices[name].dropna().pct_change() for name in prices})[1:]
    from_returns = filled(returns, options={"kind": "simple_returns"})
    np.testing.assert_allclose(from_returns.changes, filled(prices).changes, atol=1e-9)


def test_a_weekly_series_among_daily_ones_keeps_its_daily_risk():
    prices = stocks(1_000)
    prices["S0"] = prices.S0[::5]
    window = filled(prices)
    assert window.changes[:, 0].std() == pytest.approx(0.01 * np.sqrt(2), rel=0.15)
    assert np.corrcoef(window.changes.T)[0, 1:].mean() == pytest.approx(0.5, abs=0.1)
    assert warnings_of(window)["not_daily"].series == ("S0",)


def test_a_coin_that_trades_at_weekends_does_not_dilute_a_stock():
    prices = stocks(1_502, series=1)
    deviation = changes_of(prices).std()
    prices = prices.reindex(pd.date_range(prices.index[0], prices.index[-1] + pd.Timedelta(days=2)))
    prices["COIN"] = stocks(len(prices) - 1, series=1, seed=1).to_numpy()
    window = filled(prices)
    assert prices.index[-1].day_name() == "Sunday"
    assert window.changes[:, 0].std() == pytest.approx(deviation, rel=0.03)
    assert window.pending.surprises.std() < 0.6 * deviation


def test_a_peg_and_a_crawling_peg_gain_no_risk_from_a_holiday():
    prices = stocks().assign(PEG=2.0, CRAWL=np.exp(3e-4 * np.arange(len(stocks()))))
    prices.iloc[[40, -1], -2:] = np.nan
    changes = filled(prices).changes
    assert not changes[:, -2].any()
    assert changes[:, -1] == pytest.approx(3e-4)


def test_an_ignored_split_leaves_the_price_and_takes_the_jump_out():
    prices = stocks()
    prices.iloc[300:, 0] /= 2
    for gaps in "fill", "drop":
        window = filled(prices, gaps=gaps, ignore=[{"series": "S0", "date": day(300)}])
        assert np.abs(window.changes).max() < 0.08
        assert np.abs(np.diff(np.log(window.levels[:, 0]))).max() < 0.08
        assert window.levels[-1, 0] == prices.iloc[-1, 0]
        assert list(warnings_of(window)) == ["gaps_filled"]


@pytest.mark.parametrize(
    ("spec", "code", "pointer"),
    [
        ({"ignore": [{"series": "X", "date": day(5)}]}, "unknown_series", "/model/ignore/0/series"),
        ({"ignore": [{"series": "S0", "date": "2020-01-11"}]}, "no_such_change", "/model/ignore/0/date"),
        ({"proxies": {"S0": "X"}}, "unknown_series", "/model/proxies/S0"),
        ({"proxies": {"S0": "S1"}}, "proxy_mismatch", "/model/proxies/S0"),
    ],
)
def test_a_wrong_proxy_or_ignored_change_is_refused(spec, code, pointer):
    with pytest.raises(InputError) as refusal:
        filled(stocks(), options={"kinds": {"S1": "absolute_prices"}}, **spec)
    assert (refusal.value.code, refusal.value.pointer) == (code, pointer)


def test_filling_is_deterministic_stable_from_day_to_day_and_stored_whole():
    prices = stocks()
    prices.iloc[:-100, 0] = prices.iloc[7::30, 1] = prices.iloc[-1, 2] = np.nan
    today, yesterday = filled(prices, window=400), filled(prices[:-1], window=400)
    assert codec.encode(today) == codec.encode(filled(prices[-401:], window=400))
    assert codec.encode(codec.decode(codec.encode(today), MarketWindow)) == codec.encode(today)
    assert np.corrcoef(today.changes[:-1, 0], yesterday.changes[1:, 0])[0, 1] > 0.95


@pytest.mark.parametrize(
    ("model", "missing", "gaps"),
    [
        ({}, 5, "fill"),
        ({"window": 499}, 5, "fill"),
        ({"method": "historical"}, 50, "drop"),
        ({"method": "historical"}, 51, "fill"),
        ({"copula": {"family": "gaussian"}, "window": 200}, 300, "drop"),
        ({"method": "historical", "gaps": "drop"}, 200, "drop"),
    ],
)
def test_a_named_model_drops_while_that_loses_at_most_a_tenth(model, missing, gaps):
    prices, spec = stocks(series=2), ModelSpec(**model)
    prices.iloc[1 : missing + 1, 0] = np.nan
    window = market_window(history_of(prices), None, spec)
    echo = ModelSpec.model_validate(fit_model(window, spec).spec.model_dump())
    assert (echo.gaps, window.filled is None) == (gaps, gaps == "drop")
    assert model_id(market_window(history_of(prices), None, echo), echo) == model_id(window, spec)


def test_a_roll_goes_through_a_holiday_without_calling_the_history_revised():
    prices = stocks(series=3)
    prices.iloc[:-200, 1] = prices.iloc[-3, 0] = np.nan
    spec = ModelSpec(window=300)
    model = fit_model(market_window(history_of(prices[:-2]), None, spec), spec)
    rolled = roll_model(model, history_of(prices))
    assert (model.window.pending.rows.tolist(), rolled.window.pending) == ([0], None)
    assert set(warnings_of(rolled.window)) == {"short_history", "gaps_filled"}


def test_the_share_of_risk_on_filled_data_follows_the_positions():
    prices = stocks()
    prices.iloc[:400, 0] = np.nan
    window, one = filled(prices), np.eye(10)
    (alone, warnings), (none, _), (small, quiet) = (
        filled_risk(window, delta, 1) for delta in (one[0], one[1], one[1] + 1e-3 * one[0])
    )
    assert (alone.series["S0"].days, alone.risk_share, none.risk_share) == (400, pytest.approx(0.8), 0)
    assert 0 < small.risk_share < 1e-3
    assert ([(each.severity, each.series) for each in warnings], quiet) == ([("warning", ("S0",))], ())


def test_a_snapshot_needs_one_row_and_keeps_a_closed_markets_price():
    prices = index_prices()[-2:].copy()
    prices.iloc[-1, 0] = np.nan
    snapshot = market_snapshot(history_of(prices))
    assert (snapshot.as_of, snapshot.factor("SP500").level) == ("2018-12-31", prices.iloc[0, 0])
    assert market_snapshot(history_of(prices[:1])).factor("NASDAQ").level == prices.iloc[0, 1]


def test_a_pillar_that_starts_late_is_filled_from_its_curve():
    yields = shared_frame("ecb_aaa_spot_2004_2025.csv")["2012":"2015"]
    pillars = {"3M": 0.25, "1Y": 1, "5Y": 5, "10Y": 10, "30Y": 30}
    curves = {"EUR": CurveSpec(compounding="continuous", pillars=pillars)}
    options, cut = {"kind": "rates", "unit": "percent", "curves": curves}, yields[list(pillars)].copy()
    whole = filled(cut, options=options)
    cut.iloc[:-250, 2] = cut.iloc[-1, 3] = np.nan
    window = filled(cut, options=options)
    assert window.changes[:-250].std(axis=0) == pytest.approx(whole.changes[:-250].std(axis=0), rel=0.2)
    assert np.corrcoef(window.changes[:-250, 2], whole.changes[:-250, 2])[0, 1] > 0.8
    assert window.pending.rows.tolist() == [3, 4]
    owed = (whole.levels[-1] - window.levels[-1])[3:]
    assert (abs(owed - window.pending.mean) < 3 * window.pending.surprises.std(axis=1)).all()


@pytest.mark.parametrize("seed", [0, 1, 25, 26])
def test_masking_real_stocks_in_a_turbulent_market_hardly_moves_their_var(seed):
    whole, cut, weights = masking.trial(shared_frame("us_471_stocks_2015_2020.csv"), seed)
    masked, true = (masking.value_at_risk(prices, ModelSpec(), weights) for prices in (cut, whole))
    long, hedged = np.split(np.abs(masked / true - 1), [masking.LONG_BOOKS])
    assert (long.max() < 0.05, hedged.mean() < 0.08, hedged.max() < 0.2) == (True, True, True)


def test_every_listed_world_stock_is_answered_as_of_the_day():
    prices = shared_frame("world_stocks_2000_2015.csv")[:"2008-09-15"].dropna(axis=1, how="all")
    window = filled(prices, window=1_000)
    assert (window.as_of, window.days, len(window.pending.rows)) == ("2008-09-15", 1_000, 13)
    assert np.isfinite(window.changes).all()


@pytest.mark.parametrize("quotes", [0, 5])
def test_a_curve_goes_without_a_pillar_that_is_hardly_quoted_yet(quotes):
    def curve(yields):
        spec = CurveSpec(compounding="continuous", pillars={name: 1 + int(name[1]) for name in yields})
        return history_of(yields, kind="rates", unit="percent", curves={"C": spec})

    yields, spec = np.log(stocks(series=3)), ModelSpec(method="historical", gaps="fill")
    yields.iloc[: 400 - quotes, 1] = np.nan
    window, without = (
        market_window(curve(each[:400]), None, spec) for each in (yields, yields[["S0", "S2"]])
    )
    assert np.array_equal(window.changes, without.changes)
    assert warnings_of(window)["short_history"].series == ("S1",)
    assert len(market_snapshot(curve(yields[:400])).names) == (3 if quotes else 2)
    rolled = roll_model(fit_model(window, spec), curve(yields))
    assert (rolled.window.as_of, rolled.window.series) == (day(-1), ("S0", "S2"))


def test_a_price_of_zero_is_refused_until_it_is_ignored():
    prices = stocks(series=3)
    prices.iloc[300, 0] = 0.0
    with pytest.raises(InputError, match=r"model\.ignore"):
        filled(prices)
    changes = filled(prices, ignore=[{"series": "S0", "date": day(300)}]).changes
    assert changes[299:301, 0].sum() == pytest.approx(np.log(prices.iloc[301, 0] / prices.iloc[299, 0]))
