"""Books over HTTP: checks, trades, edits and the log."""

import datetime
import uuid

import pytest

from tests.support.books import SIMULATION, RemoteBook, holding, limit
from tests.support.data import history_json, index_prices
from tests.support.markets import made_up_history, position
from tests.support.service import answer, metric, problem

HELD = [{"asset": "USD", "quantity": 7e5}, {"asset": "GBP", "quantity": 3e5}]
LIMITS = [limit("var", 1e5, warn_at=0.8), limit("es", 1e5, confidence=0.975), limit("gross_exposure", 2e6)]
BUY, TOO_MUCH = {"asset": "USD", "quantity": 1e5}, {"asset": "USD", "quantity": 1e7}
HISTORICAL = {"method": "historical"}


@pytest.fixture
def unmade(client):
    return RemoteBook(client, uuid.uuid4().hex)


@pytest.fixture
def book(unmade):
    return unmade.create(HELD, LIMITS)


def fitted(client, history):
    return answer(client.post("/v1/models", json={"history": history, "model": HISTORICAL}))["id"]


def risk(client, positions, **fields):
    body = {"model_id": "sample", "portfolio": {"positions": positions}, "simulation": SIMULATION} | fields
    return answer(client.post("/v1/risk", json=body | {"confidence": [0.99, 0.975]}))["risk"]


def test_a_check_has_the_figures_of_a_risk_request_and_books_nothing(client, unmade):
    settings = {"horizon_days": 10, "simulation": {"paths": 5000, "seed": 7, "sampler": "pseudo"}}
    book, trade = unmade.create(HELD, LIMITS, **settings), holding("JPY", -2e5)
    decision = book.check(trade)
    before, after = risk(client, HELD, **settings), risk(client, [*HELD, trade], **settings)
    var, es, _ = decision["limits"]
    assert [var["before"], es["before"]] == pytest.approx([before[0]["var"], before[1]["es"]], rel=1e-12)
    assert [var["after"], es["after"]] == pytest.approx([after[0]["var"], after[1]["es"]], rel=1e-12)
    assert (decision["decision"], decision["as_of"]) == ("accept", "2025-12-31")
    assert [each["current"] for each in book.get()["usage"]] == [
        each["before"] for each in decision["limits"]
    ]


def test_a_check_that_stores_nothing_fits_the_series_of_the_portfolio_and_the_trades(client):
    source, trades = {"history_id": "sample", "model": HISTORICAL}, [holding("JPY", 1e5)]
    body = source | {"portfolio": {"positions": HELD}, "limits": LIMITS, "trades": trades}
    decision = answer(client.post("/v1/limit-checks", json=body))
    combined = answer(client.post("/v1/risk", json=source | {"portfolio": {"positions": HELD + trades}}))
    assert decision["model_id"] == combined["model_id"]
    assert decision["limits"][0]["after"] == pytest.approx(combined["risk"][0]["var"], rel=1e-12)
    unknown = body | {"trades": [holding("XYZ", 1)]}
    problem(client.post("/v1/limit-checks", json=unknown), 422, "unknown_asset", "/trades/0/asset")


@pytest.mark.parametrize("method", ["delta_normal", "portfolio_garch"])
def test_a_book_on_a_method_without_scenarios(client, unmade, method):
    model = {"history_id": "sample", "model": {"method": method, "window": 500}}
    model_id = answer(client.post("/v1/models", json=model))["id"]
    book = unmade.create(HELD, LIMITS, model_id=model_id)
    book.trade(BUY)
    expected = risk(client, [*HELD, BUY, BUY], model_id=model_id)[0]["var"]
    assert book.check(BUY)["limits"][0]["after"] == pytest.approx(expected, rel=1e-6)


def test_trades_are_booked_unless_rejected_and_a_fill_regardless(client, book):
    fills = metric(client, "copula_risk_decisions_total", kind="fill", decision="reject")
    decisions = [book.trade(BUY), book.trade(TOO_MUCH), book.trade(TOO_MUCH, force=True)]
    decisions.append(book.trade(BUY | {"quantity": -1e6}))
    assert [(each["decision"], each["booked"], each["forced"]) for each in decisions] == [
        ("accept", True, False),
        ("reject", False, False),
        ("reject", True, True),
        ("warn", True, False),
    ]
    assert book.quantities() == {"USD": 98e5, "GBP": 3e5}
    assert book.get()["usage"][2]["status"] == "breach"
    assert metric(client, "copula_risk_decisions_total", kind="fill", decision="reject") == fills + 1


def test_a_book_does_not_grow_with_its_trades_and_may_be_emptied(book):
    for number in range(5):
        book.trade(holding("CHF", 1000, a="1", b="2") | {"id": f"trade-{number}"})
    assert len(book.get()["portfolio"]["positions"]) == 3
    book.trade(
        holding("CHF", -5000, b="2", a="1"), *(each | {"quantity": -each["quantity"]} for each in HELD)
    )
    assert book.quantities() == {}
    assert book.put(limits=[limit("var", 1)])["usage"][0]["current"] == 0


def test_a_retry_books_once_and_gets_the_first_answer(book):
    first = book.send("trades", BUY, key="order-1")
    book.put(limits=[limit("var", 1)])
    again = book.send(
        "trades", {"quantity": 100000, "type": "linear", "asset": "USD"}, key="order-1", force=False
    )
    assert (again.content, again.headers["idempotent-replayed"]) == (first.content, "true")
    problem(book.send("trades", TOO_MUCH, key="order-1"), 422, "idempotency_key_reused")
    problem(book.send("trades", BUY, key="order-1", force=True), 422, "idempotency_key_reused")
    assert book.quantities()["USD"] == 8e5
    assert [entry["kind"] for entry in book.log()] == ["change", "trade", "change"]


def test_a_late_retry_of_a_rejected_trade_stays_rejected(book):
    book.trade(TOO_MUCH, key="order-1")
    book.put(limits=[limit("var", 1e9)])
    assert not book.trade(TOO_MUCH, key="order-1")["booked"]
    assert book.trade(TOO_MUCH, key="order-2")["booked"]


@pytest.mark.parametrize("fields", [{}, {"force": True}])
def test_an_unknown_asset_is_never_booked(book, fields):
    problem(book.send("trades", BUY, holding("XYZ", 1), **fields), 422, "unknown_asset", "/trades/1/asset")
    assert book.get()["revision"] == 1


def test_a_stale_model_rejects_trades_but_not_fills(book):
    age = (datetime.datetime.now(datetime.UTC).date() - datetime.date(2025, 12, 31)).days
    assert book.put(max_model_age_days=age - 1)["stale"]
    assert book.put(limits=LIMITS[:1])["stale"]
    assert book.check(BUY)["reasons"][0]["code"] == "stale_model"
    assert [book.trade(BUY, force=force)["booked"] for force in (False, True)] == [False, True]
    for allowed in (age + 1, None):
        book.put(max_model_age_days=allowed)
        assert book.check(BUY)["decision"] == "accept"


def test_the_daily_routine_keeps_trades_and_their_units(client, unmade):
    prices = index_prices().iloc[-500:]
    history_id = answer(client.post("/v1/histories", json=history_json(prices.iloc[:-1])))["id"]
    model_id = answer(client.post("/v1/models", json={"history_id": history_id}))["id"]
    book = unmade.create([holding("SP500", 1e6)], LIMITS, model_id=model_id)
    book.trade(holding("NASDAQ", -2e5))

    longer = answer(client.post(f"/v1/histories/{history_id}/rows", json=history_json(prices.iloc[-1:])))[
        "id"
    ]
    rolled = answer(client.post(f"/v1/models/{model_id}/roll", json={"history_id": longer}))["id"]
    assert book.put(model_id=rolled)["as_of"] == "2018-12-31"

    units = {"SP500": 1e6 / prices["SP500"].iloc[-2], "NASDAQ": -2e5 / prices["NASDAQ"].iloc[-2]}
    assert book.quantities() == pytest.approx(units, rel=1e-12)
    positions = [{"asset": asset, "quantity": quantity} for asset, quantity in units.items()]
    decision = book.check(holding("SP500", 0))
    assert decision["model_id"] == rolled
    assert decision["limits"][0]["after"] == pytest.approx(risk(client, positions, model_id=rolled)[0]["var"])


def test_derivatives_in_years_age_with_the_model(client, unmade):
    today = made_up_history().to_spec().model_dump(mode="json")
    series = {name: values[:-5] for name, values in today["series"].items()}
    last_week = today | {"dates": today["dates"][:-5], "series": series}
    book = unmade.create([position("option", expiry=0.01)], LIMITS, model_id=fitted(client, last_week))
    assert book.trade(position("swap", notional=1e5))["booked"]
    moved = book.put(model_id=fitted(client, today))
    (swap,) = moved["portfolio"]["positions"]
    assert [swap["start"], swap["maturity"]] == pytest.approx([-7 / 365, 5 - 7 / 365])
    assert "position_ended" in [each["code"] for each in moved["warnings"]]


def test_a_model_that_lacks_a_held_series_is_refused(client, book):
    other = fitted(client, history_json(index_prices().iloc[:200]))
    problem(client.put(book.path, json={"model_id": other}), 422, "unknown_asset", "/model_id")
    problem(client.put(book.path, json={"model_id": "none"}), 404, "model_not_found", "/model_id")
    assert book.check(BUY)["revision"] == 1


def test_no_edit_wipes_out_trades_unawares(client, book):
    book.trade(BUY)
    resent = book.put(model_id="sample", portfolio={"positions": HELD}, limits=LIMITS[:1])
    assert "trades_kept" in [each["code"] for each in resent["warnings"]]
    other = {"portfolio": {"positions": HELD[:1]}}
    problem(client.put(book.path, json=other), 409, "trades_would_be_lost", "/portfolio")
    problem(client.put(book.path, json=other | {"revision": 1}), 409, "revision_conflict", "/revision")
    book.put(portfolio={"positions": [*HELD, BUY]}, limits=LIMITS)
    assert book.quantities() == {"USD": 8e5, "GBP": 3e5}
    book.trade(BUY)
    book.put(**other, revision=book.get()["revision"])
    assert book.quantities() == {"USD": 7e5}


def test_limits_do_not_pass_unawares_into_another_currency(client, book):
    body = {"portfolio": {"positions": HELD, "currency": "JPY"}}
    problem(client.put(book.path, json=body), 422, "missing", "/limits")


def test_a_book_in_weights_goes_on_taking_them(unmade):
    book = unmade.create([{"asset": "USD", "weight": 0.5}], [limit("net_exposure", 1)])
    assert book.check({"asset": "GBP", "weight": 0.25})["limits"][0]["after"] == pytest.approx(0.75)


def test_the_log_is_paged_and_outlives_the_book(client, book):
    answers = [book.check(BUY), book.trade(BUY)]
    book.put(limits=LIMITS[:1])
    book.put(limits=LIMITS[:1])
    assert book.name in [each["name"] for each in answer(client.get("/v1/books"))["books"]]
    assert client.delete(book.path).status_code == 204
    for response in (
        client.get(book.path),
        client.delete(book.path),
        book.send("checks", BUY),
        book.send("trades", BUY),
    ):
        problem(response, 404, "book_not_found")
    assert book.name not in [each["name"] for each in answer(client.get("/v1/books"))["books"]]
    earlier = book.log(page_size=2)
    assert book.create(HELD[1:], LIMITS).quantities() == {"GBP": 3e5}

    log = book.log()
    assert log[:-1] == earlier
    assert [(each["sequence"], each["kind"], each["revision"]) for each in log] == [
        (1, "change", 1),
        (2, "check", 1),
        (3, "trade", 1),
        (4, "change", 3),
        (5, "delete", 4),
        (6, "change", 5),
    ]
    assert log[1:3] == [{"sequence": place, "format": 1} | each for place, each in enumerate(answers, 2)]
    assert (log[3]["changed"], len(log[3]["book"]["limits"])) == (["limits"], 1)


def test_a_decision_is_recomputed_from_its_revision_or_from_the_log_alone(client, book):
    book.trade(holding("JPY", 2e5))
    book.trade(holding("USD", -1e5))
    decided = book.check(TOO_MUCH)
    book.put(limits=[limit("var", 1e9)], horizon_days=2)
    client.delete(book.path)

    change, *bookings, entry = book.log()[:4]
    assert entry["id"] == decided["id"]
    from_log = change["book"] | {"model_id": change["model_id"]}
    from_log["portfolio"]["positions"] += [trade for each in bookings for trade in each["booked_trades"]]
    for body in (from_log, answer(client.get(f"{book.path}/revisions/{entry['revision']}"))):
        again = answer(client.post("/v1/limit-checks", json=body | {"trades": entry["trades"]}))
        assert again["decision"] == entry["decision"] == "reject"
        assert again["limits"] == [pytest.approx(each) for each in entry["limits"]]


def test_what_is_not_there(client, unmade):
    problem(client.put(unmade.path, json={"model_id": "sample"}), 422, "missing", "/portfolio")
    problem(client.get(f"{unmade.path}/decisions"), 404, "book_not_found")
    problem(client.get(f"{unmade.path}/revisions/1"), 404, "revision_not_found")
    problem(unmade.send("checks"), 422, "too_short", "/trades")
