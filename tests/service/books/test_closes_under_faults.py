"""Closes, heavy checks and prunes under races and kills, with real processes and a real Redis."""

import datetime
import hashlib
import io
import json
import shutil
import time
import uuid
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import httpx
import pandas as pd
import psutil
import pytest

from copula_risk import sample_prices
from copula_risk.codec import decode
from copula_risk.limits.limit_check import LimitRequest, check_limits
from copula_risk.methods.base import FittedModel
from tests.support.books import RemoteBook, limit, model_of
from tests.support.markets import made_up_history
from tests.support.service import Server, answer, metric, problem
from tests.support.waiting import wait_until

PRICES = sample_prices()[["USD", "GBP"]].iloc[-400:]
ONE = {"asset": "USD", "quantity": 1}
CALL = {"type": "option", "asset": "USD", "right": "call", "expiry": 0.5, "quantity": 1, "rate": 0.02}
CALL["volatility"] = {"model": "black", "value": 0.1}


def calls(count):
    return [CALL | {"strike": 0.8 + place / 1e4} for place in range(count)]


@pytest.fixture
def books(replicas):
    """One book, as each replica serves it."""
    name = uuid.uuid4().hex
    first, second = (RemoteBook(replica.client, name) for replica in replicas)
    model_id = model_of(first.client, PRICES[:300])
    return first.create([ONE | {"quantity": 1000}], [limit("var", 1e9)], model_id=model_id), second


def test_two_replicas_closing_at_once_leave_one_record_and_lose_no_trade(books):
    with ThreadPoolExecutor(2) as threads:
        books[0].get()
        closes, trades = [threads.submit(book.close, PRICES[300:320]) for book in books], 0
        while not all(each.done() for each in closes):
            trades += books[0].trade(ONE)["booked"]
    assert sorted(each.result()["repeated"] for each in closes) == [False, True]
    found = books[1].closes()
    assert (len(found["closes"]), found["superseded"]) == (20, [])
    assert [each["kind"] for each in books[1].log()].count("close") == 1
    assert books[1].quantities() == {"USD": 1000 + trades}
    assert trades > 1


def test_a_kill_during_a_close_leaves_it_whole_or_undone(replicas, books):
    (worker, *_), prices = replicas[0].workers(), PRICES[300:]
    idle = worker.cpu_times().user
    with ThreadPoolExecutor(1) as threads:
        close = threads.submit(books[0].close, prices)
        wait_until(lambda: worker.cpu_times().user > idle + 0.1, 60, 0.005)
        replicas[0].kill()
        with pytest.raises(httpx.TransportError):
            close.result()
    replicas[0].start()
    assert len(books[1].closes()["closes"]) in (0, 100)
    books[1].close(prices)
    found = books[1].closes()
    assert ([each["number"] for each in found["closes"]], found["superseded"]) == (list(range(1, 101)), [])


def test_a_heavy_trade_gives_the_same_figures_everywhere(books):
    booked = books[0].trade(*calls(60))
    assert booked["limits"] == books[1].recomputed(booked)["limits"]
    assert books[0].get()["usage"] == books[1].get()["usage"]
    assert books[0].get()["usage"][0]["current"] == booked["limits"][0]["after"]


def test_a_slow_check_is_stopped_and_holds_up_no_other(tmp_path):
    with Server(tmp_path, request_seconds=4) as server:
        fields = {
            "model_id": model_of(server.client, PRICES[["USD"]], {"method": "riskmetrics_multivariate"})
        }
        book = RemoteBook(server.client, "slow").create(
            [ONE], [limit("var", 1e9)], simulation={"paths": 2**22}, **fields
        )
        book.check(ONE)
        with ThreadPoolExecutor(1) as threads:
            slow = threads.submit(book.send, "checks", *calls(1000))
            wait_until(lambda: metric(server.client, "copula_risk_busy_workers"))
            book.check(ONE)
            assert not slow.done()
            problem(slow.result(), 504, "time_limit_exceeded")
        api = psutil.Process(server.process.pid)
        used = api.cpu_times().user
        time.sleep(0.5)
        assert api.cpu_times().user - used < 0.1
        wait_until(lambda: server.events("worker_replaced"))
        assert len(book.log()) == 3


@pytest.fixture(params=["redis", "sqlite"])
def client(request):
    return (
        request.getfixturevalue("replicas")[1]
        if request.param == "redis"
        else request.getfixturevalue("closing_server")
    ).client


def exported(book, **query):
    archive = zipfile.ZipFile(io.BytesIO(book.client.get(f"{book.path}/export", params=query).content))
    manifest = json.loads(archive.read("manifest.json"))
    return archive, {name: manifest[name] for name in ("through", "digest")}


def test_what_was_exported_can_be_pruned_and_the_book_goes_on(client):
    book, other = (RemoteBook(client, uuid.uuid4().hex) for _ in range(2))
    models = [model_of(client, PRICES[first:300]) for first in (1, 2, 3)]
    other.create([ONE], [limit("var", 1e9)], model_id=models[1])
    book.create([ONE], [limit("var", 1e9)], model_id=models[0])
    old = book.trade(ONE, key="order")
    for model_id in models[1:]:
        book.put(model_id=model_id)
    for day in range(300, 304):
        book.close(PRICES[day : day + 1])
        book.trade(ONE)
    log, (archive, proof) = book.log(), exported(book)
    assert [json.loads(line) for line in archive.read("log.jsonl").splitlines()] == log
    assert hashlib.sha256(archive.read("log.jsonl")).hexdigest() == proof["digest"]
    kept = book.check(ONE)

    prunes = f"{book.path}/prunes"
    problem(client.post(prunes, json=proof | {"through": proof["through"] + 1}), 422, "not_exported")
    done = answer(client.post(prunes, json=proof))
    assert (done["entries"], done["idempotency_keys"], done["models"]) == (len(log), 1, 1)
    problem(client.post(prunes, json=proof), 409, "already_pruned")
    assert [(each["sequence"] - len(log), each["kind"]) for each in book.log()] == [
        (1, "check"),
        (2, "prune"),
    ]
    problem(client.get(f"{book.path}/revisions/1"), 404, "revision_not_found")

    assert book.recomputed(kept)["limits"][0]["after"] == pytest.approx(kept["limits"][0]["after"], rel=1e-10)
    problem(book.send("trades", ONE, key="order"), 409, "idempotency_key_pruned")
    assert other.trade(ONE, key="order")["booked"]
    assert book.trade(ONE, key="another")["booked"]
    assert book.close(PRICES[303:304] * 1.001)["supersedes"] == 4
    problem(book.send_close(PRICES[300:301] * 1.001), 409, "revision_pruned")
    assert (book.close(PRICES[304:305])["number"], other.close(PRICES[300:301])["number"]) == (6, 1)

    revision = json.loads(archive.read("revisions/1.json"))
    model = decode(archive.read(f"models/{revision.pop('model_id')}.crsk"), FittedModel)
    (again,) = check_limits(
        model, LimitRequest(**revision, trades=old["trades"]), datetime.date.today()
    ).limits
    assert vars(again) == old["limits"][0]


def test_a_book_that_the_first_release_stored_can_be_closed(tmp_path):
    shutil.copytree(Path(__file__).parents[2] / "fixtures" / "format-1", tmp_path / "data")
    with Server(tmp_path) as server:
        client, book = server.client, RemoteBook(server.client, "desk")
        stored, known = book.get(), made_up_history(rows=120)
        today = pd.DataFrame(known.values[-1:] * 1.002, pd.to_datetime(["2024-03-18"]), known.names)
        problem(book.send_close(today), 422, "unit_required", "/unit")
        close = book.close(today, unit="decimal")
        # The same day, by way of the history that the stored model was fitted to.
        history = (
            known.appended(known.names, today.to_numpy(), today.index.to_numpy())
            .to_spec()
            .model_dump(mode="json")
        )
        rolled = answer(client.post(f"/v1/models/{stored['model_id']}/roll", json={"history": history}))
        body = {name: book.get()[name] for name in ("portfolio", "simulation")} | {"model_id": rolled["id"]}
        risk = answer(client.post("/v1/risk", json=body))
        assert (close["value"], close["var"]) == pytest.approx(
            (risk["portfolio_value"], risk["risk"][0]["var"])
        )
        assert close["forecast_var"] == pytest.approx(stored["usage"][0]["current"])
        assert book.close(history_id=answer(client.post("/v1/histories", json=history))["id"])["repeated"]
        assert book.report(format="xlsx").is_success
