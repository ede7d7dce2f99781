"""The daily close, on real index prices."""

import sqlite3
import uuid
from contextlib import closing

import numpy as np
import pandas as pd
import pytest

from tests.support.books import RemoteBook, limit, model_of, stored_history
from tests.support.data import history_json, index_prices
from tests.support.markets import made_up_history, position
from tests.support.service import ASYNC, answer, finished_job, metric, problem

PRICES = index_prices().loc["2006":"2008"].iloc[-760:]
FIRST = len(PRICES) - 250  # the first row to close
MODEL = {"window": 400}
HELD = [{"asset": "SP500", "quantity": 700}, {"asset": "NASDAQ", "quantity": -100}]
QUANTITIES = np.array([700, -100])
SIMULATION = {"paths": 1024}
FIGURES = ("pnl", "forecast_var", "var", "es", "value")


@pytest.fixture
def client(closing_server):
    return closing_server.client


@pytest.fixture
def new_book(client):
    def new(limits=None, model=MODEL, positions=HELD, **fields):
        fields = {"model_id": model_of(client, PRICES[:FIRST], model), "simulation": SIMULATION} | fields
        return RemoteBook(client, uuid.uuid4().hex).create(positions, limits or [limit("var", 1e6)], **fields)

    return new


def days(start, stop=None):
    return PRICES[FIRST + start : FIRST + (start + 1 if stop is None else stop)].copy()


def figures(closes):
    return np.array([[each[name] for name in FIGURES] for each in closes])


def codes(answered):
    return {each["code"] for each in answered["warnings"]}


def stored_bytes(server):
    with closing(sqlite3.connect(server.settings["data_dir"] / "records.sqlite3")) as database:
        sums = "SELECT (SELECT total(length(value)) FROM records) + (SELECT total(length(entry)) FROM logs)"
        return database.execute(sums).fetchone()[0]


def backtest(client, model, count, refit_every):
    body = {
        "history": history_json(PRICES[: FIRST + count]),
        "model": model,
        "portfolio": {"positions": HELD},
    }
    body |= {"start": str(PRICES.index[FIRST].date()), "refit_every": refit_every, "simulation": SIMULATION}
    return answer(client.post("/v1/backtests", json=body))


def test_a_year_of_closes_is_the_backtest_and_stores_little(closing_server, client, new_book):
    book = new_book(report_exceedances_above=1)
    before = stored_bytes(closing_server)
    for day in range(25):
        book.close(days(day))
    decision = book.check({"asset": "SP500", "value": 1e5})
    last = book.close(days(25, 250))
    found, expected = book.closes(), backtest(client, MODEL, 250, 20)
    closes, (level,) = found["closes"], expected["levels"]
    assert [each["date"] for each in closes] == expected["dates"]
    assert [each["pnl"] for each in closes] == pytest.approx(expected["pnl"], rel=1e-9)
    assert [each["pnl"] for each in closes] == pytest.approx(PRICES.diff()[FIRST:] @ QUANTITIES)
    assert [each["forecast_var"] for each in closes] == pytest.approx(level["var"], rel=1e-6)
    assert [each["forecast_es"] for each in closes] == pytest.approx(level["es"], rel=1e-6)
    assert [place + 1 for place, each in enumerate(closes) if each["refitted"]] == list(range(20, 250, 20))
    assert found["backtest"]["exceedance_indices"] == level["exceedance_indices"]
    assert found["backtest"]["verdict"]["outcome"] == level["verdict"]["outcome"]
    assert last["exceedances_250"] == found["backtest"]["exceedances_250"] == level["exceedances"] > 1
    assert "exceedances_reportable" in codes(last)
    assert metric(client, "copula_risk_var_exceedances", book=book.name) == level["exceedances"]
    assert book.recomputed(decision)["limits"] == decision["limits"]
    # A model's changes and levels and a history's prices, each of two series over 400 days.
    assert stored_bytes(closing_server) - before < 250 * (3 * 2 * 400 * 8) / 3


@pytest.mark.parametrize("model", [{"method": "historical"}, {"method": "riskmetrics", "window": 250}, {}])
def test_other_methods_and_an_expanding_window_follow_the_backtest_too(client, new_book, model):
    book = new_book(model=model, refit_every=3)
    last = book.close(history_id=stored_history(client, PRICES[: FIRST + 8]))
    expected = backtest(client, model, 8, 3)["levels"][0]["var"]
    assert [each["forecast_var"] for each in (*last["earlier"], last)] == pytest.approx(expected, rel=1e-6)


def test_the_pnl_is_of_yesterdays_positions_and_the_change_in_var_adds_up(client, new_book):
    book = new_book(refit_every=2)
    first = book.close(days(0))
    traded = book.trade({"asset": "NASDAQ", "quantity": 300})["limits"][0]
    rolled = answer(
        client.post(
            f"/v1/models/{first['model_id']}/roll", json={"history": history_json(PRICES[: FIRST + 2])}
        )
    )
    second, third = book.close(days(1)), book.close(days(2))
    assert second["forecast_var"] == first["var"]
    assert second["pnl"] == pytest.approx(PRICES.diff().iloc[FIRST + 1] @ QUANTITIES)
    assert third["pnl"] == pytest.approx(PRICES.diff().iloc[FIRST + 2] @ [700, 200])
    body = {"model_id": rolled["id"], "portfolio": book.get()["portfolio"], "simulation": SIMULATION}
    unrefitted = answer(client.post("/v1/risk", json=body))["risk"][0]["var"]
    assert second["var_change"] == pytest.approx(
        {
            "total": second["var"] - first["var"],
            "trades": traded["after"] - traded["before"],
            "market": unrefitted - traded["after"],
            "refit": second["var"] - unrefitted,
        }
    )
    assert (third["var_change"]["trades"], third["var_change"]["refit"]) == (0, 0)


def test_a_close_is_safe_to_repeat_and_can_be_a_job(client, new_book):
    book, body = new_book(), {"rows": history_json(days(0)), "actual_pnl": -1e6}
    accepted = client.post(f"{book.path}/closes", json=body, headers=ASYNC)
    first = finished_job(client, accepted.headers["location"])["result"]
    assert (first["exceeded"], first["actual_exceeded"]) == (False, True)
    book.close(days(1))
    assert book.close(**body) == first | {"repeated": True}
    assert [each["kind"] for each in book.log()] == ["change", "close", "close"]
    assert book.closes()["actual_backtest"]["exceedances_250"] == 1


def test_corrected_prices_supersede_that_day_and_the_later_ones(new_book):
    right, wrong, bad = new_book(), new_book(), days(1) * [0.9, 1]
    for book, second in ((right, days(1)), (wrong, bad)):
        book.close(days(0))
        book.close(second, actual_pnl=5.0)
        book.trade({"asset": "SP500", "quantity": 50})
        book.close(days(2))
        book.trade({"asset": "NASDAQ", "quantity": 30})
    assert wrong.closes()["backtest"]["exceedances"] == 1
    corrected = wrong.close(days(1))
    assert [each["supersedes"] for each in (*corrected["earlier"], corrected)] == [2, 3]
    assert wrong.close(days(1))["repeated"]
    for book in (right, wrong):
        book.close(days(3))
    ours, theirs = wrong.closes(), right.closes()
    assert figures(ours["closes"]) == pytest.approx(figures(theirs["closes"]), rel=1e-9)
    assert [each["actual_pnl"] for each in ours["closes"]] == [None, 5.0, None, None]
    assert [(each["number"], each["exceeded"]) for each in ours["superseded"]] == [(2, True), (3, False)]
    assert wrong.quantities() == {"SP500": 750, "NASDAQ": -70}


def test_days_that_were_left_out_are_pointed_out_and_can_be_sent_later(new_book):
    right, late = new_book(), new_book()
    right.close(days(0, 6))
    late.close(days(0))
    assert "days_missing" in codes(late.close(days(5)))
    late.close(days(1, 5))
    assert figures(late.closes()["closes"]) == pytest.approx(figures(right.closes()["closes"]), rel=1e-9)


def test_a_history_adjusted_for_a_dividend_corrects_no_day(client, new_book):
    book, adjusted = new_book(), PRICES[FIRST - 50 : FIRST + 4].copy()
    book.close(days(0, 3))
    adjusted.iloc[:-1, 0] *= 0.99
    close = book.close(history_id=stored_history(client, adjusted))
    assert (close["earlier"], close["supersedes"]) == ([], None)
    assert "history_revised" in codes(close)


@pytest.mark.parametrize("model", [MODEL, {"method": "historical"}])
def test_a_missing_price_shows_until_it_comes_if_the_book_depends_on_it(new_book, model):
    holder, other = new_book(model=model), new_book(model=model, positions=HELD[:1])
    gap, trade = days(0).assign(NASDAQ=np.nan), {"asset": "SP500", "quantity": 1}
    close = holder.close(gap)
    assert close["pnl"] == pytest.approx(700 * PRICES.SP500.diff().iloc[FIRST])
    for answered in (close, holder.check(trade), holder.get()):
        assert [each["series"] for each in answered["warnings"] if each["code"] == "stale_price"] == [
            ["NASDAQ"]
        ]
    assert "stale_price" not in codes(other.close(gap)) | codes(other.check(trade))
    assert "stale_price" in codes(other.check({"asset": "NASDAQ", "quantity": 1}))
    late = holder.close(days(0)[["NASDAQ"]])
    assert (late["supersedes"], late["pnl"]) == (1, pytest.approx(PRICES.diff().iloc[FIRST] @ QUANTITIES))
    assert "stale_price" not in codes(late) | codes(holder.check(trade))


@pytest.mark.parametrize("frozen", [False, True])
def test_a_suspended_stock_does_not_stop_the_closes(new_book, frozen):
    book, last_price = new_book(), PRICES.NASDAQ.iloc[FIRST - 1]
    assert "stale_price" in codes(book.close(days(0, 25).assign(NASDAQ=last_price if frozen else np.nan)))
    assert "stale_price" in codes(book.check({"asset": "SP500", "quantity": 1}))
    book.close(days(25))
    total = sum(each["pnl"] for each in book.closes()["closes"])
    assert total == pytest.approx((PRICES.iloc[FIRST + 25] - PRICES.iloc[FIRST - 1]) @ QUANTITIES)


def test_a_lasting_breach_is_reported_and_a_new_nav_can_end_it(client, new_book):
    book = new_book([limit("var", 0.2, unit="nav", horizon_days=20)], nav=1e4, report_breach_after_days=5)
    fifth = book.close(days(0, 5))
    assert ["breach_reportable" in codes(each) for each in (*fifth["earlier"], fifth)] == [False] * 4 + [True]
    used = metric(client, "copula_risk_limit_utilisation_ratio", book=book.name, limit="var")
    assert used == fifth["limits"][0]["utilisation"] > 1
    age = pd.Timestamp.now("UTC").tz_localize(None) - days(4).index[0]
    assert metric(client, "copula_risk_model_age_seconds", book=book.name) == pytest.approx(
        age.total_seconds(), abs=60
    )
    assert book.close(days(5), nav=1e7)["limits"][0]["days_in_breach"] == 0
    assert book.get()["nav"] == 1e7


def test_a_replayed_period_may_lie_outside_the_window(client, new_book):
    start, end = PRICES.index[[20, 30]].strftime("%Y-%m-%d")
    replay = limit("stress_loss", 1e6, test={"replay": {"start": start, "end": end}})
    book = new_book([replay], history_id=stored_history(client, PRICES))
    loss = -(PRICES.iloc[30] / PRICES.iloc[19] - 1) * PRICES.iloc[FIRST] @ QUANTITIES
    assert book.close(days(0))["limits"][0]["current"] == pytest.approx(loss)
    decision = book.check({"asset": "SP500", "quantity": 9})
    assert book.recomputed(decision)["limits"] == decision["limits"]


def test_positions_age_and_leave_and_rates_keep_their_unit(client):
    history = made_up_history(rows=200)
    frame = pd.DataFrame(history.values, pd.DatetimeIndex(history.dates), history.names)
    frame[[*history.curves["rates"].pillars, "SHORT"]] *= 100
    options = history.to_spec().model_dump(mode="json", include={"kinds", "curves"}) | {"unit": "percent"}
    held = [position("swap"), position("option", id="call", expiry=str(frame.index[-2].date()))]
    model_id = model_of(client, frame[:-3], {"method": "historical"}, **options)
    book = RemoteBook(client, "ageing").create(held, [limit("dv01", 1e4)], model_id=model_id)
    problem(book.send_close(frame[-3:], unit="decimal"), 422, "history_mismatch")
    last = book.close(frame[-3:])
    assert ["position_ended" in codes(each) for each in (*last["earlier"], last)] == [False, True, False]
    (swap,) = book.get()["portfolio"]["positions"]
    assert swap["maturity"] == pytest.approx(5 - 3 / 365)
    body = {"history": history_json(frame, **options), "portfolio": {"positions": [swap]}}
    risk = answer(client.post("/v1/risk", json=body | {"model": {"method": "historical"}}))
    assert last["value"] == pytest.approx(risk["portfolio_value"])


def test_a_refused_close_changes_nothing(client, new_book):
    book, negative = new_book(max_model_age_days=20_000), days(0, 3)
    negative.iloc[2, 0] = -1
    problem(book.send_close(negative), 422, "non_positive_price", "/rows")
    problem(book.send_close(days(-1)), 422, "nothing_to_close")
    problem(book.send_close(days(0).reset_index(drop=True)), 422, "dates_required", "/rows/dates")
    problem(book.send_close(days(0).set_axis(["A", "B"], axis=1)), 422, "unknown_series", "/rows/series")
    problem(book.send_close(days(0).set_axis(pd.to_datetime(["2208-01-04"]))), 422, "date_in_future")
    problem(book.send_close(history_id="sample"), 422, "history_mismatch", "/history_id")
    problem(book.send_close(), 422, "missing")
    problem(client.put(book.path, json={"min_history_days": 756}), 422, "too_few_observations")
    problem(RemoteBook(client, "nobody").send_close(days(0)), 404, "book_not_found")
    assert (len(book.log()), book.closes()["closes"], book.closes()["backtest"]) == (1, [], None)


def test_a_new_book_of_the_same_name_starts_its_own_record(client, new_book):
    book = new_book()
    book.close(days(0, 2))
    client.delete(book.path)
    book.create([], [limit("var", 1e6)], model_id=model_of(client, PRICES[:FIRST], MODEL))
    close = book.close(days(0))
    assert (close["number"], close["supersedes"], close["pnl"], close["exceeded"]) == (3, None, 0, False)
    assert len(book.closes()["closes"]) == 1
    assert book.report(format="html").is_success


def test_a_stored_history_closes_a_book_whose_model_went_without_a_new_pillar(client):
    walks = np.random.default_rng(0).normal(0, 3e-4, (300, 3)).cumsum(axis=0)
    yields = pd.DataFrame(0.03 + walks, PRICES.index[:300], ["1Y", "2Y", "5Y"])
    yields.iloc[:-8, 1] = np.nan
    curves = {"USD": {"pillars": {"1Y": 1, "2Y": 2, "5Y": 5}, "compounding": "continuous"}}
    bond = {"type": "zero_coupon_bond", "curve": "USD", "notional": 1e6, "maturity": 3}
    by_id, by_rows = (
        RemoteBook(client, uuid.uuid4().hex).create(
            [bond], [limit("var", 1e6)], model_id=model_of(client, yields[:-2], curves=curves)
        )
        for _ in range(2)
    )
    closed = by_id.close(history_id=stored_history(client, yields, curves=curves))
    assert figures([closed]) == pytest.approx(figures([by_rows.close(yields[-2:])]))
