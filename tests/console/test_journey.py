"""From a file to VaR, a backtest and a limit check, on a fresh service that has API keys."""

import json
import os
import subprocess

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.console.driver import Console, written
from tests.support.data import history_json, index_prices
from tests.support.service import Server, answer

ADMIN, CHECKER = "admin-key-for-a-test", "checker-key-for-a-test"
SCRIPT, FORMULA, LINK = "<script>alert(1)</script>", "=SUM(A1:A9)", "<a href='/docs'>$(x) &amp; %{y}</a>"


@pytest.fixture
def keyed(tmp_path):
    with Server(tmp_path, api_keys=f"ann:admin:{ADMIN} bob:checker:{CHECKER}") as server:
        server.client.headers["Authorization"] = f"Bearer {ADMIN}"
        yield server


@pytest.fixture
def prices():
    frame = index_prices().loc[:"2018-03"].iloc[-500:].round(2).set_axis([SCRIPT, FORMULA], axis=1)
    return frame.assign(**{LINK: index_prices()["SP500"].iloc[:500].round(2).to_numpy()})


def test_from_upload_to_var_backtest_and_limit_check(window, keyed, prices, tmp_path):
    file = tmp_path / "my prices; it's.csv"
    prices.to_csv(file, sep=";", decimal=",", date_format="%d.%m.%Y")
    sizes = {SCRIPT: 1e6, FORMULA: -250_000, LINK: 100_000}
    # The same request, put to the API without the console or the file.
    request = {
        "history": history_json(prices),
        "portfolio": {"positions": [{"asset": name, "value": size} for name, size in sizes.items()]},
        "confidence": [0.99, 0.975],
        "simulation": {"paths": 4096},
    }
    with Console(window, keyed.url) as console:
        console.open()
        enter_key(console, "not-one-of-the-keys")
        expect(console.page.get_by_role("alert")).to_contain_text("does not know this API key")
        console.press("Enter a key")
        enter_key(console, ADMIN)

        console.field("Open files").set_input_files(file)
        for fact in ("500 days", "semicolon-separated", "Day first", "Decimal comma", SCRIPT):
            expect(console.region("Data")).to_contain_text(fact)
        console.field("Position 2 size").fill("-250,000")
        console.field("Position 3 size").fill("100000")
        console.field("Paths").select_option("4,096")
        risk = answer(keyed.client.post("/v1/risk", json=request))["risk"]
        see_risk(console, risk, tmp_path)
        see_backtest(console, keyed.client, request, prices)
        see_diagnostics(console)
        check_trades(console, keyed.client, request, risk)
        assert not any(ADMIN in request.url for request in console.requests)


def enter_key(console, key):
    console.field("Key").fill(key)
    console.page.keyboard.press("Enter")


def see_risk(console, risk, folder):
    for figure, level in zip(risk, ("99%", "97.5%"), strict=True):
        expect(console.figure(f"VaR {level}")).to_have_text(written(figure["var"]))
        expect(console.figure(f"ES {level}")).to_have_text(written(figure["es"]))
    expect(console.view.get_by_label("VaR 99%")).to_contain_text(f"± {written(risk[0]['var_se'])}")
    assert sum(console.traces("P&L distribution")[None]["y"]) == pytest.approx(1, abs=0.01)
    names = console.region("Contributions at 99%").locator("td:first-child").all_inner_texts()
    assert set(names) == {SCRIPT, FORMULA, LINK, "Portfolio"}

    def run(command):
        assert ADMIN not in command
        variables = os.environ | {"API_KEY": ADMIN, "no_proxy": "*"}
        return json.loads(subprocess.check_output(["sh", "-c", command], cwd=folder, env=variables))

    assert run(console.curl(console.region("Data")))["series"] == [SCRIPT, FORMULA, LINK]
    assert run(console.curl())["risk"] == risk


def see_backtest(console, client, request, prices):
    start = f"{prices.index[-120]:%Y-%m-%d}"
    console.show("Backtest")
    console.field("Period").select_option("Between two days")
    console.field("From").fill(start)
    console.press("Run the backtest")
    backtest = answer(client.post("/v1/backtests", json=request | {"start": start}))
    level = backtest["levels"][0]
    expect(console.figure("Exceedances")).to_have_text(str(level["exceedances"]))
    expect(console.figure("Basel traffic light")).to_have_text(
        level["tests"]["traffic_light"]["zone"].title()
    )
    kupiec = console.region("Tests at 99%").get_by_role("row", name="Kupiec")
    expect(kupiec).to_contain_text(f"{level['tests']['kupiec']['statistic']:.2f}")

    traces = console.traces("P&L against VaR")
    pnl = prices.pct_change().iloc[-120:] @ [each["value"] for each in request["portfolio"]["positions"]]
    assert traces["P&amp;L"]["y"] == pytest.approx(pnl.tolist())
    assert traces["VaR 99%"]["y"] == [-var for var in level["var"]]
    exceeded = pnl.index[pnl < -np.array(level["var"])].strftime("%Y-%m-%d").tolist()
    assert traces["Exceedance"]["x"] == exceeded != []

    dependence = console.traces("Dependence through time")
    assert dependence["Mean of the pairs"]["y"] == backtest["copula_path"]["parameters"]["correlation"]
    legend = console.region("Dependence through time").locator(".legendtext").all_text_contents()
    assert {f"{SCRIPT}, {FORMULA}", f"{FORMULA}, {LINK}"} <= set(legend)


def see_diagnostics(console):
    console.show("Diagnostics")
    console.field("Paired with").select_option(LINK)
    console.settle()
    assert len(console.traces(f"Volatility of {SCRIPT}")["Daily change"]["y"]) == 499
    assert "Residuals" in console.traces(f"QQ plot of {SCRIPT}")
    copula = console.region("Residuals against the fitted copula")
    expect(copula.locator(".xtitle")).to_have_text(SCRIPT)
    expect(copula.locator(".ytitle")).to_have_text(LINK)
    assert console.page.locator("main svg a, main script, aside script").count() == 0


def check_trades(console, client, request, risk):
    console.show("Books")
    expect(console.view).to_contain_text("There are no books yet")
    console.field("VaR 99% limit").fill(str(2 * risk[0]["var"]))
    console.field("ES 99% limit").fill("")
    console.field("Oldest model").fill("")
    console.press("Create the book")
    expect(console.region("my-book").get_by_role("row", name="VaR")).to_contain_text("50.0%")

    # A second book of that name would replace the first.
    console.press("New book")
    console.press("Create the book")
    expect(console.view.locator(".field .beside")).to_contain_text("A book of this name exists")
    console.press("Back to the books")

    console.press("API key")
    enter_key(console, CHECKER)
    decision = console.view.locator(".results:not(.stale) .decision")
    console.field("Trade 1 is stated as").select_option("value")
    for size, outcome in ((100_000, "Accept"), (5_000_000, "Reject")):
        console.field("Trade 1 size").fill(str(size))
        expect(decision).to_have_count(0)
        console.press("Check the trade")
        expect(decision.locator(".badge")).to_have_text(outcome)
    positions = [*request["portfolio"]["positions"], {"asset": SCRIPT, "value": 5_000_000}]
    after = answer(client.post("/v1/risk", json=request | {"portfolio": {"positions": positions}}))
    expect(console.region("Try a trade on my-book")).to_contain_text(written(after["risk"][0]["var"]))
    assert answer(client.get("/v1/books/my-book"))["revision"] == 1

    console.show("Risk")
    console.field("Horizon in days").fill("2")
    expect(console.page.get_by_role("alert")).to_contain_text("needs a key with the role 'analyst'")
