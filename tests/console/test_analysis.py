"""The views that analyse the present portfolio, each against the API's own answer."""

import io
import json

import openpyxl
import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.console.driver import written
from tests.support.data import index_prices
from tests.support.service import answer

BOOK = {"USD": 4e6, "GBP": 2.5e6, "JPY": 1.5e6, "CHF": -1e6}
PORTFOLIO = {"positions": [{"asset": name, "value": size} for name, size in BOOK.items()]}
REQUEST = {"history_id": "sample", "portfolio": PORTFOLIO, "simulation": {"paths": 4096}}


@pytest.fixture
def opened(console):
    console.open(charts=False).field("Paths").select_option("4,096")
    return console


def set_positions(console, positions):
    console.press("Edit as JSON")
    console.page.get_by_role("textbox", name="JSON").fill(json.dumps(positions))
    console.press("Apply")


def test_stress_sensitivities_allocation_and_copulas(opened, client):
    console = opened
    console.show("Stress")
    console.field("Move").fill("-25%")
    expect(console.row("Results", "USD -25%")).to_contain_text(written(-1e6))
    console.field("Test 2").select_option("Scale the model")
    body = REQUEST | {"tests": [{"scale": {"volatility": 2}}]}
    doubled = answer(client.post("/v1/stress-tests", json=body))["results"][0]["risk"][0]
    expect(console.row("Results", "Volatility × 2")).to_contain_text(written(doubled["var"]))

    console.show("Sensitivities")
    expect(console.figure("Cash delta")).to_have_text("7,000,000")
    expect(console.row("By region", "Europe")).to_contain_text("1,500,000")

    console.show("Allocation")
    console.field("Greatest weight").fill("40%")
    console.press("Find the weights")
    best = answer(client.post("/v1/allocations", json=REQUEST | {"objective": "min_es", "max_weight": 0.4}))
    expect(console.row("Weights", "GBP")).to_contain_text(f"{best['weights']['GBP']:.1%}")
    console.press("Use these weights")
    expect(console.figure("ES 99%")).to_have_text(f"{best['risk'][0]['es']:.2%}")

    set_positions(console, PORTFOLIO["positions"][:2])
    console.show("Copulas")
    console.field("Window").fill("250")
    console.press("Rank the copulas")
    console.press("Use the Gaussian copula")
    expect(console.view.locator(".results:not(.stale)")).to_contain_text("Gaussian copula")


def test_weights_in_percent_and_an_unknown_ticker(opened, client):
    console = opened
    set_positions(console, [{"asset": "USD", "value": 1}, {"asset": "GBP", "value": 1}])
    console.field("Position 1 size").fill("40%")
    expect(console.view).to_contain_text("Some positions are weights and some are not")
    console.field("Position 2 size").fill("60 %")
    weights = {"positions": [{"asset": "USD", "weight": 0.4}, {"asset": "GBP", "weight": 0.6}]}
    risk = answer(client.post("/v1/risk", json=REQUEST | {"portfolio": weights}))["risk"]
    expect(console.figure("VaR 99%")).to_have_text(f"{risk[0]['var']:.2%}")

    set_positions(console, [{"asset": name, "value": 1} for name in ("USD", "gbp", "XYZ")])
    alert = console.view.get_by_role("alert")
    expect(alert).to_contain_text("did you mean 'GBP'")
    assert (alert.inner_text().count("Position "), "Position 2 " in alert.inner_text()) == (1, True)
    marked = console.page.locator("[aria-invalid=true]").evaluate_all("all => all.map((one) => one.name)")
    assert marked == ["Position 2 asset", "Position 3 asset"]


def test_contributions_are_grouped_and_exported_whole_with_text_as_text(opened, client):
    console, desks = opened, ['=HYPERLINK("x")', "007", "@a\x07_x0041_"]
    positions = [
        {"asset": [*BOOK][n % 4], "value": 1e4 + n, "tags": {"desk": desks[n % 3]}} for n in range(40)
    ]
    set_positions(console, positions)
    body = REQUEST | {"portfolio": {"positions": positions}, "explain": {}}
    report = answer(client.post("/v1/risk", json=body))
    var, card = report["risk"][0]["var"], "Contributions at 99%"
    expect(console.figure("VaR 99%")).to_have_text(written(var))
    worst = report["explanation"]["worst_scenarios"][0]["largest_factors"][0]
    expect(console.region("Worst scenarios").get_by_role("row").nth(1)).to_contain_text(written(worst["pnl"]))

    components = pd.read_csv(io.BytesIO(console.export(card, "CSV")))["Component VaR"]
    assert (len(components), components.iloc[:-1].sum()) == (41, pytest.approx(var))
    console.field("Group by").select_option("Risk factor")
    expect(console.region(card).locator("td:first-child")).to_have_count(5)
    console.field("Group by").select_option("Tag: desk")
    names = pd.read_csv(io.BytesIO(console.export(card, "CSV")), dtype=str).iloc[:, 0]
    assert set(names) == {"'" + desks[0], "007", "'" + desks[2], "Portfolio"}

    workbook = console.export(card, "Excel")
    rows = list(openpyxl.load_workbook(io.BytesIO(workbook)).active.iter_rows(min_row=2))
    assert ({row[0].data_type for row in rows}, rows[-1][1].value) == ({"s"}, pytest.approx(var))
    assert set(pd.read_excel(io.BytesIO(workbook), engine="calamine", dtype=str).iloc[:, 0]) >= set(desks[:2])


def test_a_reload_keeps_the_inputs_and_answers_and_a_stored_history_shows_its_faults(opened):
    console, prices = opened, index_prices().iloc[-420:].round(2)
    prices.iloc[200:, 0] /= 2
    console.settle()
    console.drop("split.csv", prices.to_csv())
    expect(console.region("Data")).to_contain_text("420 days")
    console.field("Position 2 size").fill("-300,000")
    console.field("Method").select_option("Historical")
    console.field("Window").fill("250")
    console.settle()
    var = console.figure("VaR 99%").inner_text()
    warnings = console.view.locator("details.caution")
    expect(warnings.locator("li").first).to_be_visible()
    warnings.locator("summary").click()
    expect(warnings.locator("li").first).to_be_hidden()
    console.show("Backtest")
    console.press("Run the backtest")
    exceedances = console.figure("Exceedances").inner_text()

    console.page.reload()
    expect(console.figure("Exceedances")).to_have_text(exceedances)
    assert sum(each.url.endswith("/v1/backtests") for each in console.requests) == 1
    console.show("Risk")
    expect(console.figure("VaR 99%")).to_have_text(var)
    expect(console.field("Position 2 size")).to_have_value("-300,000")

    console.press("Use the sample")
    console.show("Histories")
    console.press("Check split.csv")
    expect(console.row("Findings", "Price jump")).to_contain_text(f"{prices.index[200]:%Y-%m-%d}")
    expect(console.row("Stored histories", "split.csv")).to_contain_text("1 warning")
    console.press("Use split.csv")
    expect(console.region("Data")).to_contain_text("420 days")
    console.press(f"Ignore the jump of SP500 on {prices.index[200]:%Y-%m-%d}")
    expect(console.view).to_contain_text("1 change ignored")
    expect(console.view).not_to_contain_text("price jump")
    console.press("Start afresh")
    expect(console.region("Data")).to_contain_text("Sample")


def test_on_a_phone_the_result_comes_first(console):
    console.page.set_viewport_size({"width": 390, "height": 700})
    console.open(charts=False)
    for view in ("Risk", "Stress", "Sensitivities", "Histories"):
        console.show(view)
        expect(console.view.locator(".tile, tbody tr").first).to_be_in_viewport()
        assert console.page.evaluate("document.documentElement.scrollWidth") == 390
    console.page.get_by_role("button", name="Inputs").click()
    expect(console.field("Position 1 size")).to_be_in_viewport()
