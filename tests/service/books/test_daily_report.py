"""The report in its three forms, and the command that a scheduler runs."""

import io
import json
import re

import openpyxl
import pytest
import yaml
from python_calamine import CalamineWorkbook

from copula_risk import sample_prices
from copula_risk_service.cli import main
from copula_risk_service.web.examples import FOLDER
from tests.support.books import SIMULATION, RemoteBook, limit, model_of
from tests.support.service import answer, problem

PRICES = sample_prices()[["USD", "GBP", "CHF"]].iloc[-310:]
MARKUP, FORMULA = '<img src=x onerror="alert(1)">', '=HYPERLINK("x")\x07'
HELD = [
    {"asset": "USD", "quantity": 1e6, "id": FORMULA, "tags": {"desk": MARKUP}},
    {"asset": "GBP", "quantity": -3e5},
]
FALL = {"name": "@fall", "shocks": [{"series": "USD", "simple_return": -0.1}]}


def new_book(client, name):
    limits = [limit("var", 1e3, name=MARKUP), limit("stress_loss", 1e6, name=FORMULA, test=FALL)]
    return RemoteBook(client, name).create(HELD, limits, model_id=model_of(client, PRICES[:-10]))


@pytest.fixture(scope="module")
def book(closing_server):
    book = new_book(closing_server.client, "reported")
    book.close(PRICES[-10:], actual_pnl=12.5)
    book.trade({"asset": "CHF", "quantity": 1e6}, force=True)
    return book


def test_the_report_has_the_close_and_agrees_with_the_other_routes(book):
    report, close = answer(book.report()), book.closes()["closes"][-1]
    assert (report["close"], report["var"], report["limits"]) == (close, close["var"], close["limits"])
    body = {"model_id": close["model_id"], "portfolio": {"positions": HELD}, "simulation": SIMULATION}
    assert report["var"] == pytest.approx(answer(book.client.post("/v1/risk", json=body))["risk"][0]["var"])
    assert sum(each["component_var"] for each in report["contributions"]) == pytest.approx(report["var"])
    assert report["sensitivities"]["series"]["GBP"]["delta"] == pytest.approx(-3e5)
    worst_day = (PRICES.pct_change()[-299:] * PRICES.iloc[-1] @ [1e6, -3e5, 0]).min()
    assert [each["pnl"] for each in report["stress"][:2]] == pytest.approx(
        [-1e5 * PRICES.USD.iloc[-1], worst_day]
    )


def test_an_earlier_day_and_the_book_as_it_stands(book):
    earlier = answer(book.report(date=str(PRICES.index[-4].date())))
    assert (earlier["close"]["number"], len(earlier["days"]), earlier["backtest"]["forecasts"]) == (7, 7, 7)
    live = answer(book.report(live=True))
    assert (live["positions"], live["close"]) == (3, None)
    assert live["var"] == pytest.approx(book.get()["usage"][0]["current"])
    problem(book.report(date="2001-01-01"), 404, "close_not_found")


def test_the_page_stands_alone_and_keeps_text_as_text(book):
    response = book.client.get(f"{book.path}/report", headers={"Accept": "text/html"})
    page = response.text
    assert response.headers["content-type"].startswith("text/html")
    assert not re.search(r"<(img|script|link)|https?:", page)
    assert page.count("&lt;img src=x") == 2
    assert f"{answer(book.report())['var']:,.0f}" in page
    assert page.count("<rect") == 10


def test_the_workbook_has_numbers_and_no_formula(book):
    content, report = book.report(format="xlsx").content, answer(book.report())
    cells = [cell for sheet in openpyxl.load_workbook(io.BytesIO(content)) for row in sheet for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    sheets = CalamineWorkbook.from_filelike(io.BytesIO(content))
    _, first, second = sheets.get_sheet_by_name("Limits").to_python()[:3]
    assert (first[0], second[0]) == (MARKUP, '=HYPERLINK("x")\\x07')
    assert first[2] == pytest.approx(report["var"])
    assert len(sheets.get_sheet_by_name("P&L against VaR").to_python()) == 11


def test_the_command_closes_a_day_and_saves_its_report(closing_server, tmp_path, capsys):
    book = new_book(closing_server.client, "scheduled")
    PRICES[-10:-9].assign(OTHER=1.0).to_csv(today := tmp_path / "today.csv")
    command = ["close", book.name, str(today), "--url", closing_server.url, "--actual-pnl", "-20.5"]
    assert main([*command, "--json", "--report", str(tmp_path / "day.html")]) == 0
    assert (
        json.loads(capsys.readouterr().out)["actual_pnl"] == book.closes()["closes"][0]["actual_pnl"] == -20.5
    )
    assert "scheduled: daily risk report" in (tmp_path / "day.html").read_text()
    assert main([*command, "--strict"]) == 3
    assert "closed already" in capsys.readouterr().out
    assert main(["close", "nobody", *command[2:]]) == 2
    assert "No book is named 'nobody'" in capsys.readouterr().err


def test_the_alert_rules_name_metrics_that_exist(book):
    (group,) = yaml.safe_load((FOLDER / "book-alerts.yml").read_text())["groups"]
    names = {name for rule in group["rules"] for name in re.findall(r"copula_risk_\w+", rule["expr"])}
    scraped = book.client.get("/metrics").text
    assert len(names) == 3
    assert all(f'{name}{{book="reported"' in scraped for name in names)
