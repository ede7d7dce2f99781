"""The client, against a real service; and that every way in gives the same figures."""

import io
import json
import socket
import threading
from contextlib import contextmanager, suppress

import httpx
import pandas as pd
import pytest

import copula_risk as cr
from copula_risk_service.cli import main
from tests.support.service import Server, answer

PRICES = cr.sample_prices()
HELD = {"USD": 6e5, "GBP": -4e5}
PORTFOLIO = {"positions": [{"asset": name, "value": value} for name, value in HELD.items()]}
HELD_FLAGS = ["--value", "USD=600000", "--value", "GBP=-400000"]
QUICK = {"model": {"window": 500}, "simulation": {"paths": 4096}}
QUICK_FLAGS = ["--window", "500", "--paths", "4096"]
SHOCK = {"name": "shocks", "conditional_shocks": [{"series": "USD", "simple_return": -0.01}]}
LIMIT = {"name": "VaR", "measure": "var", "confidence": 0.99, "limit": 9000.0}
TRADE = {"asset": "JPY", "value": 1e5}
PAIR = ["USD", "GBP"]

# By the library's name: its arguments, the command, the route and its body, and the field to compare.
CALLS = {
    "value_at_risk": (
        {"values": HELD, "horizon_days": 5, "as_of": "2025-06-30", **QUICK},
        ["var", *HELD_FLAGS, *QUICK_FLAGS, "--horizon", "5", "--as-of", "2025-06-30"],
        ("risk", {"portfolio": PORTFOLIO, "horizon_days": 5, "as_of": "2025-06-30", **QUICK}),
        "risk",
    ),
    "run_backtest": (
        {"values": HELD, "start": "2025-11-01", **QUICK},
        ["backtest", *HELD_FLAGS, *QUICK_FLAGS, "--start", "2025-11-01", "--quiet"],
        ("backtests", {"portfolio": PORTFOLIO, "start": "2025-11-01", **QUICK}),
        "levels",
    ),
    "stress_test": (
        {"values": HELD, "tests": SHOCK, **QUICK},
        ["stress", *HELD_FLAGS, *QUICK_FLAGS, "--shock", "USD=-1%", "--conditional"],
        ("stress-tests", {"portfolio": PORTFOLIO, "tests": [SHOCK], **QUICK}),
        "results",
    ),
    "sensitivities": (
        {"values": HELD},
        ["sensitivities", *HELD_FLAGS],
        ("sensitivities", {"portfolio": PORTFOLIO}),
        "positions",
    ),
    "check_limits": (
        {"values": HELD, "limits": [LIMIT], "trades": [TRADE], **QUICK},
        ["check", *HELD_FLAGS, *QUICK_FLAGS, "--var-limit", "9000", "--trade", "JPY=100000"],
        ("limit-checks", {"portfolio": PORTFOLIO, "limits": [LIMIT], "trades": [TRADE], **QUICK}),
        "limits",
    ),
    "allocate": (
        {"max_weight": 0.4, **QUICK},
        ["allocate", *QUICK_FLAGS, "--max-weight", "0.4"],
        ("allocations", {"assets": list(PRICES), "objective": "min_es", "max_weight": 0.4, **QUICK}),
        "weights",
    ),
    "compare_copulas": (
        {"series": PAIR, "copulas": ["student", "frank"], "model": {"window": 500}},
        ["copulas", "--series=USD", "--series=GBP", "--family=student", "--family=frank", "--window=500"],
        ("model-comparisons", {"series": PAIR, "copulas": ["student", "frank"], "model": {"window": 500}}),
        "ranking",
    ),
    "fit": (
        {"model": {"window": 500}},
        ["fit", "--window", "500"],
        ("models", {"model": {"window": 500}}),
        "margins",
    ),
}


@pytest.fixture(scope="module")
def remote(server):
    with cr.Client(server.url) as connected:
        yield connected


@pytest.mark.parametrize("call", CALLS)
def test_library_client_command_line_and_http_give_the_same_figures(call, remote, client, capsys):
    arguments, (command, *flags), (route, body), field = CALLS[call]
    over_http = answer(client.post(f"/v1/{route}", json={"history_id": "sample", **body}))[field]
    local, through_client = (getattr(each, call)(PRICES, **arguments) for each in (cr, remote))
    assert local.to_dict()[field] == over_http
    assert through_client.to_dict()[field] == over_http
    assert repr(through_client) == repr(local)
    assert main([command, "sample", *flags, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)[field] == over_http
    assert main([command, "sample", *flags]) == 0
    assert "History" in capsys.readouterr().out


@pytest.mark.parametrize("suffix", ["csv", "parquet"])
@pytest.mark.parametrize("route", ["scenarios", "pnl"])
def test_downloads_are_the_same_every_way(route, suffix, remote, client, tmp_path):
    call, held = ("pnl", {"values": HELD}) if route == "pnl" else ("simulate", {})
    body = {"history_id": "sample", **QUICK, **({"portfolio": PORTFOLIO} if held else {})}
    response = client.post(f"/v1/{route}?format={suffix}", json=body)
    output = tmp_path / f"paths.{suffix}"
    assert main(["scenarios", "sample", *QUICK_FLAGS, *HELD_FLAGS * bool(held), f"--output={output}"]) == 0
    read = pd.read_csv if suffix == "csv" else pd.read_parquet
    local = getattr(cr, call)(PRICES, **held, **QUICK)
    for table in (
        read(io.BytesIO(response.content)),
        read(output),
        getattr(remote, call)(PRICES, **held, **QUICK),
    ):
        pd.testing.assert_frame_equal(table, local, check_names=False, rtol=1e-10, atol=1e-15)


def test_a_model_that_the_client_fitted(remote):
    here, there = (each.fit(PRICES[PAIR].iloc[-400:-3]) for each in (cr, remote))
    for part in ("parameters", "volatility", "residuals"):
        pd.testing.assert_frame_equal(getattr(there, part), getattr(here, part), check_index_type=False)
    rolled_here, rolled_there = (each.roll(PRICES[PAIR].iloc[-3:]) for each in (here, there))
    assert (
        rolled_there.value_at_risk(weights=[0.6, 0.4]).var
        == rolled_here.value_at_risk(weights=[0.6, 0.4]).var
    )


def test_a_refusal_is_the_librarys_own_error(remote):
    with pytest.raises(cr.InputError) as refused:
        remote.value_at_risk(PRICES, values={"XAU": 1.0})
    assert (refused.value.code, refused.value.pointer) == ("unknown_asset", "/portfolio/positions/0/asset")
    with pytest.raises(cr.ClientError) as missing:
        remote.book("no-such-book").get()
    assert missing.value.status == 404


def test_a_job_reports_its_progress_and_can_be_found_again(remote):
    shares = []
    remote.run_backtest(PRICES, values=HELD, model="historical", last_days=300, progress=shares.append)
    assert shares == sorted(shares)
    assert shares[-1] == 1
    job = remote.submit("/v1/risk", {"history_id": "sample", "portfolio": PORTFOLIO})
    assert remote.job(job.id).result()["portfolio_value"] == 2e5
    assert (job.status, job.progress) == ("succeeded", 1)


def test_a_books_day(remote):
    book = remote.book("client")
    book.put(remote.fit(PRICES.iloc[-500:-2]), portfolio=PORTFOLIO, limits=[LIMIT])
    assert book.check({"asset": "USD", "value": 1e7})["decision"] == "reject"
    assert book.trade(TRADE)["booked"]
    book.close(PRICES.iloc[-2:])
    assert book.closes().index.tolist() == PRICES.index[-2:].tolist()
    assert {"check", "trade"} <= set(book.decisions()["kind"])
    assert book.report().startswith(b"<!")
    assert "client" in [each["name"] for each in remote.books()]
    book.delete()


@contextmanager
def losing_the_first_answer(url):
    """A relay on loopback that passes the first request on, and hangs up in place of its answer."""
    target, answers = httpx.URL(url), []

    def relay(listener):
        with suppress(OSError):
            while True:
                near, _ = listener.accept()
                with near, socket.create_connection((target.host, target.port)) as far:
                    request = near.recv(65536)
                    while not request.endswith(b"}"):
                        request += near.recv(65536)
                    far.sendall(request.replace(b"keep-alive", b"close"))
                    answers.append(far.makefile("rb").read())
                    near.sendall(answers[-1] if len(answers) > 1 else b"")

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=relay, args=[listener], daemon=True).start()
        yield f"http://127.0.0.1:{listener.getsockname()[1]}", answers
        listener.shutdown(socket.SHUT_RDWR)


def test_a_lost_answer_books_a_trade_once_and_never_repeats_a_change(remote, server):
    book = remote.book("retried")
    book.put(remote.fit(PRICES, "historical"), portfolio=PORTFOLIO, limits=[LIMIT])
    with losing_the_first_answer(server.url) as (url, answers), cr.Client(url) as unlucky:
        assert unlucky.book("retried").trade(TRADE)["booked"]
    assert len(answers) == 2
    assert book.decisions()["kind"].tolist().count("trade") == 1
    with losing_the_first_answer(server.url) as (url, answers), cr.Client(url) as unlucky:  # noqa: SIM117
        with pytest.raises(cr.ClientError, match="No answer"):
            unlucky.book("retried").put(portfolio=PORTFOLIO)
    assert len(answers) == 1


def test_the_key_is_sent(tmp_path):
    key = "a-key-of-thirty-two-characters-x"
    with Server(tmp_path, api_keys=f"desk:reader:{key}") as guarded:
        assert cr.Client(guarded.url, key).books() == []
        with pytest.raises(cr.ClientError) as refused:
            cr.Client(guarded.url).books()
    assert refused.value.status == 401
