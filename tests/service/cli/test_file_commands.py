"""`copula-risk var` and `copula-risk backtest`."""

import csv
import io
import json
import re
import subprocess
import sys

import pandas as pd
import pytest

from copula_risk import value_at_risk
from copula_risk_service.cli import main
from tests.support.browser import chromium
from tests.support.data import index_prices

PRICES = index_prices().iloc[-300:]
HOSTILE = ["<script>window.hacked=1</script>", "=SUM(A1);=SUM(B1)", "[bold]x[/bold]\x1b[2J"]
QUICK = ("--method", "historical")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "200")
    PRICES.to_csv("prices.csv")
    return tmp_path


@pytest.fixture
def command(capsys):
    def run(*arguments, status=0):
        assert main(arguments) == status
        return capsys.readouterr()

    return run


def test_from_standard_input_to_json_with_no_server():
    arguments = [sys.executable, "-m", "copula_risk_service", "var", "-", "--json", *QUICK]
    done = subprocess.run(arguments, input=PRICES.to_parquet(), capture_output=True, check=True)
    assert (
        json.loads(done.stdout)["risk"][0]["var"] == value_at_risk(PRICES, model={"method": "historical"}).var
    )
    assert done.stderr == b""


def test_the_table_shows_the_librarys_figures(command):
    printed = command(
        "var", "prices.csv", "--weight", "SP500=60%", "--weight", "NASDAQ=0.4", "--portfolio-value", "1e6"
    ).out
    result = value_at_risk(PRICES, values={"SP500": 6e5, "NASDAQ": 4e5})
    assert re.search(rf"99% +{result.var:,.0f} +{result.es:,.0f} +± ", printed)
    assert "as of 2018-12-31" in printed
    assert "No positions" not in printed


def test_the_flags_that_a_refusal_of_positions_advises_work(command, folder):
    (folder / "book.csv").write_text("Symbol,Quantity\nSPX,2\nGOLD,5\nOIL,1")
    arguments = ["var", "prices.csv", "--positions", "book.csv", "--json", *QUICK]
    assert re.search("--rename .* --skip", command(*arguments, status=2).err)
    arguments += ["--rename", "SPX->SP500", "--skip", "GOLD", "--skip", "OIL"]
    found = json.loads(command(*arguments, "--currency", "USD", "--rate", "0.04", "--balances", "false").out)
    assert found["portfolio_value"] == pytest.approx(2 * PRICES["SP500"].iloc[-1])


def test_flags_reach_the_model_and_override_its_json(command, folder):
    (folder / "book.csv").write_text("asset;amount\nSP500;1.200")
    flags = "--positions book.csv --size quantity --positions-decimal comma --confidence 0.9,0.95 --horizon 3"
    flags += " --copula gaussian --distribution normal --window 200 --paths 1024 --json"
    model = '{"margins": {"mean": "zero", "distribution": "student"}}'
    found = json.loads(command("var", "prices.csv", *flags.split(), "--model", model).out)
    assert found["portfolio_value"] == pytest.approx(1200 * PRICES["SP500"].iloc[-1])
    assert ([figure["confidence"] for figure in found["risk"]], found["horizon_days"]) == ([0.9, 0.95], 3)
    assert found["model"]["margins"].items() >= {"mean": "zero", "distribution": "normal"}.items()
    assert (found["model"]["copula"]["family"], found["model"]["window"]) == ("gaussian", 200)


def test_the_sample_needs_no_file(command):
    printed = command("var", "sample", *QUICK).out
    assert "ECB statistics" in printed
    assert "equal weights" in printed


@pytest.mark.parametrize(
    ("content", "flags", "words"),
    [
        (None, "", "other.csv: No such file"),
        ("date,A\n01/02/2024,1", "", "other.csv: Line 2 has '01/02/2024'.*Set --date-order to 'dmy'"),
        (PRICES.pct_change().to_csv(), "", "Set --kind to 'simple_returns'"),
        ((PRICES.pct_change() * 100).to_csv(), "--kind simple_returns", "set --unit to 'percent'"),
        ((PRICES / 1e5).to_csv(), "--kind rates", "--curve USD --quote par"),
        (PRICES.to_csv(), "--confidence 99", "--confidence: .*did you mean 0.99"),
        (PRICES.to_csv(), "--copula tea", "--copula: .*'gaussian'"),
        (PRICES.to_csv(), "--horizon 0", "--horizon: "),
        (PRICES.to_csv(), "--value SPX=5", "'SPX'.*'SP500', 'NASDAQ'"),
        (PRICES.to_csv(), "--positions prices.csv", "prices.csv: .*--size"),
        ("date,name,field\n2024-01-02,1,2", "--name X", "this has 'name', 'field'"),
    ],
    ids=lambda value: (value or "")[:20],
)
def test_a_refusal_names_the_flag_and_exits_with_2(command, folder, content, flags, words):
    if content:
        (folder / "other.csv").write_text(content)
    printed = command("var", "other.csv", *flags.split(), status=2)
    assert re.search(words, printed.err), printed.err
    assert printed.out == ""


def test_a_backtest_shows_progress_apart_from_its_json_and_writes_a_csv(command):
    printed = command("backtest", "prices.csv", "--json", "--csv", "daily.csv", "--last-days", "20", *QUICK)
    found, daily = (
        json.loads(printed.out),
        pd.read_csv("daily.csv", converters={"pnl": float, "var_0.99": float}),
    )
    assert "Backtest: 50%" in printed.err
    assert daily["date"].tolist() == found["dates"] == PRICES.index[-20:].strftime("%Y-%m-%d").tolist()
    assert (daily["pnl"].tolist(), daily["var_0.99"].tolist()) == (found["pnl"], found["levels"][0]["var"])
    assert command("backtest", "prices.csv", "--quiet", *QUICK).err == ""


@pytest.mark.parametrize("path", ["prices.csv", "absent/report.html", "."])
def test_outputs_are_checked_before_the_work(command, path):
    assert "Backtest" not in command("backtest", "prices.csv", "--html", path, status=2).err
    assert len(pd.read_csv("prices.csv")) == len(PRICES)


@pytest.fixture
def hostile_backtest(command):
    PRICES.assign(third=PRICES["SP500"].to_numpy()[::-1]).set_axis(HOSTILE, axis=1).to_csv("<b>.csv")
    return command("backtest", "<b>.csv", "--paths", "2048", "--html", "report.html", "--csv", "daily.csv")


def test_names_stay_text_in_the_terminal_the_csv_and_the_page(hostile_backtest, folder):
    assert all(name.replace("\x1b", r"\x1b") in hostile_backtest.out for name in HOSTILE)
    assert "\x1b" not in hostile_backtest.out
    text = (folder / "daily.csv").read_text()
    assert "SUM(A1)" in text
    for separator in ",;":
        header = next(csv.reader(io.StringIO(text), delimiter=separator))
        assert not any(cell.lstrip(' "').startswith(("=", "+", "-", "@")) for cell in header)
    page = (folder / "report.html").read_text()
    assert HOSTILE[0] not in page
    assert "&lt;script&gt;window.hacked=1" in page


def test_the_report_draws_its_charts_from_its_own_file_alone(hostile_backtest, folder):
    with chromium() as browser:
        page, requests, errors = browser.new_page(offline=True), [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", lambda error: errors.append(error))
        page.goto(address := (folder / "report.html").as_uri())
        page.wait_for_selector("#pnl .point")
        assert page.locator("#pnl .trace").first.locator(".point").count() == len(pd.read_csv("daily.csv"))
        assert page.locator("#parameter-0 .js-line").count() == 1
        assert HOSTILE[0] in page.inner_text("main")
        assert (page.evaluate("window.hacked"), requests, errors) == (None, [address], [])
