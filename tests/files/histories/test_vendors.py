"""Histories in the layouts of trading platforms and research databases. The numbers are made up."""

import numpy as np
import pytest

from tests.support.files import read, sample_file, table
from tests.support.warning_codes import codes


@pytest.mark.parametrize(
    ("name", "series", "close", "opening"),
    [("mt4_no_header", "EURUSD", 1.03213, 1.0311), ("coindesk_ohlc", "XYZ", 103.11, 103.01)],
)
def test_bars_are_one_series(name, series, close, opening):
    content = sample_file(f"history_{name}")
    closes = table(read(content, "EURUSD.csv"))
    assert (list(closes), closes[series]["2024-01-02"]) == ([series], close)
    field = "Open" if "mt4" in name else "24h Open (USD)"
    assert table(read(content, "EURUSD.csv", field=field))[series]["2024-01-02"] == opening


def test_bars_under_unknown_headers_are_known_by_their_numbers_and_four_assets_are_not():
    closes = 100 * np.exp(np.random.default_rng(0).normal(0, 0.01, 60).cumsum())
    opens, days = np.roll(closes, 1), np.datetime64("2024-01-01") + np.arange(60)

    def file(*columns):
        return "date,a,b,c,d\n" + "\n".join(
            ",".join(map(str, row)) for row in zip(days, *columns, strict=True)
        )

    bars = read(file(closes, opens, np.maximum(opens, closes) + 0.1, np.minimum(opens, closes) - 0.1))
    assert bars.history.names == ("a",)
    assert len(read(file(closes, closes + 1, closes - 1, closes + 0.5)).history.names) == 4


def test_months_are_dated_at_their_end_and_only_the_first_table_is_read():
    annual = b"\n\n  Annual Returns: January-December\n,IndA,IndB\n  2000,  1.5,  2.5\n  2001,  0.5,  3.5\n"
    reading = read(
        sample_file("history_french_monthly_yyyymm") + annual, kind="simple_returns", unit="percent"
    )
    assert (table(reading)["IndA"]["2000-02-29"], reading.history.rows) == (-3.53, 300)
    assert {"not_daily", "tables_skipped"} <= set(codes(reading))


def test_a_split_is_taken_out_by_the_returns_beside_it():
    content = sample_file("history_crsp_split_and_code")
    reading = read(content)
    prices = table(reading)["10001"]
    assert prices["2024-01-16"] / prices["2024-01-15"] == pytest.approx(1.003458)
    assert (prices["2024-01-29"], table(reading)["10002"]["2024-01-02"]) == (96.11, 50.14)
    assert "prices_adjusted" in codes(reading)
    returns = table(read(content, kind="simple_returns"))
    assert (returns["10001"]["2024-01-16"], min(returns["10002"])) == (0.003458, "2024-01-03")


def test_maturities_inside_a_publishers_codes():
    reading = read(sample_file("history_boc_yield_names"))
    assert (list(reading.files[0].tenors.values()), "doubtful_kind" in codes(reading)) == ([2, 5, 10], True)
    assert read("date,DGS3MO,DGS10\n2024-01-02,5.1,4.2").files[0].tenors == {"DGS3MO": 0.25, "DGS10": 10}
    assert read("date,3M Co,SP500,A2M.AX\n2024-01-02,5.1,4.2,3.3").files[0].tenors == {}


def test_a_file_of_several_curves():
    content = "date,EONIA 1Y,EONIA 2Y,EURIBOR 1Y,EURIBOR 2Y,FX\n2024-01-02,0.99,0.97,0.98,0.96,1.1"
    curves = read(content, curve="*", quote="discount").history.curves
    assert {name: list(curve.pillars.values()) for name, curve in curves.items()} == {
        "EONIA": [1, 2],
        "EURIBOR": [1, 2],
    }
    assert list(read(content, curve="EONIA", quote="discount").history.curves["EONIA"].pillars) == [
        "EONIA 1Y",
        "EONIA 2Y",
    ]
