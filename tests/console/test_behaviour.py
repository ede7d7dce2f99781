"""What the console does with doubtful files, bad input, slow answers and every kind of model."""

import json
import re
from functools import partial

import pytest
from playwright.sync_api import expect

from tests.console.driver import written
from tests.support.data import index_prices
from tests.support.service import answer, finished_job
from tests.support.waiting import wait_until

SAMPLE_BOOK = {"USD": 4e6, "GBP": 2.5e6, "JPY": 1.5e6, "CHF": -1e6}


@pytest.fixture
def var_of(client):
    def written_var(sizes, history_id="sample", **fields):
        positions = [{"asset": name, "value": size} for name, size in sizes.items()]
        body = {"history_id": history_id, "portfolio": {"positions": positions}, **fields}
        return written(answer(client.post("/v1/risk", json=body))["risk"][0]["var"])

    return written_var


def test_old_figures_never_pass_for_current_ones(console, var_of):
    page, var = console.open(charts=False).page, console.figure("VaR 99%")
    expect(var).to_have_text(var_of(SAMPLE_BOOK))

    # Answers are held back, and cannot be aborted, so that the older can arrive last.
    page.evaluate("""() => {
        const original = fetch;
        window.held = [];
        window.fetch = async (url, options) => {
            const answer = await (await original(url, { ...options, signal: null })).json();
            await new Promise((release) => held.push(release));
            return { ok: true, json: async () => answer };
        };
    }""")
    for count, size in enumerate(("5,000,000", "6,000,000"), 1):
        console.field("Position 1 size").fill(size)
        assert var.count() == 0
        wait_until(partial(page.evaluate, f"held.length === {count}"), 120, 0.1)
    newest = var_of(SAMPLE_BOOK | {"USD": 6e6})
    page.evaluate("held[1]()")
    expect(var).to_have_text(newest)
    page.evaluate("async () => { held[0](); await new Promise((resume) => setTimeout(resume)) }")
    assert var.all_inner_texts() == [newest]


def test_errors_stand_beside_their_cause_and_go_with_it(console, var_of):
    page = console.open(charts=False).page
    console.field("Position 2 size").fill("2,5")  # neither 25 nor 2.5
    expect(page.locator(".position").nth(1).locator(".beside")).to_contain_text("number")
    expect(console.field("Position 2 size")).to_have_attribute("aria-invalid", "true")
    expect(console.view.get_by_role("alert")).to_contain_text("Position 2, value")
    assert console.view.locator(".tile").count() == 0

    console.field("Position 2 size").fill("2.5e6")
    console.field("Window").fill("5")
    expect(page.locator(".beside")).to_contain_text(["100"])
    expect(console.field("Window")).to_have_attribute("aria-invalid", "true")
    expect(console.view.get_by_role("alert")).to_contain_text("Model, window")
    expect(console.field("Position 2 size")).to_have_value("2,500,000")
    console.field("Window").fill("")
    expect(console.figure("VaR 99%")).to_have_text(var_of(SAMPLE_BOOK))
    assert page.locator(".beside, [aria-invalid]").count() == 0


def test_a_doubtful_file_gets_a_question_and_no_figures(console, client, var_of):
    console.open(charts=False).settle()
    returns = (100 * index_prices().pct_change()).iloc[-700:].round(3)
    returns = returns[returns.index.day <= 12]
    console.drop("returns.csv", returns.to_csv(date_format="%d/%m/%Y"))
    data = console.region("Data")
    for question, reply in (("Which comes first", "Day first"), ("What are these", "Returns in percent")):
        expect(data).to_contain_text(question)
        assert console.view.locator(".tile").count() == 0
        console.press(reply)
    clean = answer(client.post("/v1/histories?kind=simple_returns&unit=percent", content=returns.to_csv()))
    expect(console.figure("VaR 99%")).to_have_text(var_of({"SP500": 1e6, "NASDAQ": 1e6}, clean["id"]))
    expect(data.locator(".beside").first).to_be_visible()  # of the days that are missing

    console.drop("empty.csv", "")
    expect(data.get_by_role("alert")).to_contain_text("empty")
    assert console.view.locator(".tile").count() == 0


def test_any_history_starts_with_positions_that_give_a_figure(console):
    console.open(charts=False).settle()
    prices = index_prices().iloc[-300:]
    awkward = prices.assign(PEG=7.8, GONE=prices["SP500"].iloc[:-30])[["GONE", "PEG", "SP500"]]
    console.drop("awkward.csv", awkward.to_csv())
    expect(console.region("Contributions at 99%").locator("td:first-child")).to_have_text(
        ["SP500", "Portfolio"]
    )

    console.drop("yields.csv", (prices / 1000).set_axis(["2 Yr", "10 Yr"], axis=1).round(3).to_csv())
    console.press("A par yield curve in percent")
    expect(console.region("Contributions at 99%").get_by_role("row", name="Zero coupon bond")).to_have_count(
        3
    )


def test_positions_come_from_a_table_or_from_json(console, var_of):
    page = console.open(charts=False).page
    console.settle()
    console.drop("book.csv", "Ticker,Market value\nSEK,900000\nNOK,-400000\n", on="[aria-label=Positions]")
    expect(console.figure("VaR 99%")).to_have_text(var_of({"SEK": 9e5, "NOK": -4e5}))

    console.press("Edit as JSON")
    page.get_by_role("textbox", name="JSON").fill("[1]")
    console.press("Apply")
    expect(page.locator("dialog").get_by_role("alert")).to_contain_text("Give a list of positions")
    put = {
        "type": "option",
        "id": "<b>put</b>",
        "asset": "USD",
        "right": "put",
        "strike": 0.85,
        "expiry": 0.5,
    }
    put |= {"quantity": 1e6, "rate": 0.02, "volatility": {"model": "black", "value": 0.08}}
    page.get_by_role("textbox", name="JSON").fill(json.dumps([put]))
    console.press("Apply")
    expect(console.region("Contributions at 99%")).to_contain_text("<b>put</b>")


def test_every_method_of_the_catalog_is_offered_and_shown(console, client):
    catalog = answer(client.get("/v1/catalog"))
    catalog["copulas"].append(catalog["copulas"][0] | {"name": "brand_new"})
    console.page.route("**/v1/catalog", lambda route: route.fulfill(json=catalog))
    console.open(charts=False)
    expect(console.field("Copula").locator("option").last).to_have_text("Brand new")
    console.field("Window").fill("250")
    console.field("Paths").select_option("4,096")
    for place, method in enumerate(catalog["methods"]):
        console.field("Method").select_option(index=place)
        for view, card in (("Diagnostics", "Tests on USD"), ("Risk", "P&L distribution")):
            console.show(view)
            console.settle()
            assert console.region(card).is_visible(), (method["name"], console.view.inner_text())
        assert f'"method": "{method["name"]}"' in console.curl()


def test_models_are_compared_and_a_job_can_be_cancelled(console, client):
    page = console.open().page
    console.field("Method").select_option("Delta normal")
    console.show("Compare")
    console.field("Period").select_option("Last 250 days")
    console.field("Filtered historical").uncheck()
    console.press("Run the comparison")
    expect(console.view).to_contain_text("250 forecasts")
    traces = console.traces("P&L against each model's 99% VaR")
    assert set(traces) == {"P&amp;L", "Delta normal", "Historical", "RiskMetrics"}
    console.field("Position 1 size").fill("1")
    expect(console.view.get_by_role("status")).to_contain_text("Out of date")
    assert console.view.locator(".results.stale").count() == 1

    console.show("Backtest")
    console.press("Run the backtest")
    expect(console.region("Dependence through time")).to_contain_text("no copula")

    console.press("Use the default")
    console.field("Paths").select_option("16,384")
    console.field("Period").select_option("All the history")
    with page.expect_response("**/v1/backtests") as started:
        console.press("Run the backtest")
    expect(page.get_by_role("progressbar")).to_have_attribute("value", re.compile(r"^0\.\d"))
    with page.expect_response(lambda response: response.request.method == "DELETE"):
        console.press("Cancel")
    assert finished_job(client, started.value.headers["location"])["status"] == "cancelled"
    assert page.get_by_role("progressbar").count() == 0


def test_it_works_by_keyboard(console, var_of):
    page = console.open(charts=False).page
    console.settle()

    def tab_to(control):
        for _ in range(60):
            page.keyboard.press("Tab")
            if control.evaluate("control => control === document.activeElement"):
                return
        pytest.fail(f"Tab never reaches {control}")

    tab_to(console.field("Open files"))
    tab_to(page.get_by_role("button", name="Remove position 1"))
    page.keyboard.press("Enter")
    tab_to(console.field("Method"))
    page.keyboard.press("ArrowDown")
    expect(console.field("Method")).to_be_focused()
    left = {name: size for name, size in SAMPLE_BOOK.items() if name != "USD"}
    expect(console.figure("VaR 99%")).to_have_text(var_of(left, model={"method": "historical"}))
    tab_to(page.get_by_role("button", name="97.5%"))
    page.keyboard.press("Space")
    expect(console.region("Contributions at 97.5%")).to_be_visible()
    expect(page.get_by_role("button", name="97.5%")).to_be_focused()
