"""Nine real downloads. The expected values were taken from their bytes."""

import numpy as np
import pytest

from tests.support.data import history_of, shared_file, shared_frame
from tests.support.files import read, table

# By file: the series and the dates with a value; then one series' first and last value, and one between.
DOWNLOADS = {
    "bundesbank_eurusd": (
        1,
        416,
        "BBEX3.D.USD.EUR.BB.AC.000",
        {"1999-01-04": 1.1789, "1999-01-05": 1.179, "2000-08-11": 0.9132},
    ),
    "ecb_eurofxref-hist": (30, 599, "JPY", {"2024-07-22": 170.8, "2026-11-12": 176.96, "2026-11-23": 174.01}),
    "fred_wti_dot_missing": (
        1,
        9797,
        "DCOILWTICO",
        {"1986-01-02": 25.56, "2020-04-20": -36.98, "2024-11-25": 69.41},
    ),
    "french_factors_daily": (4, 25629, "SMB", {"1926-07-01": -0.25, "1926-07-06": 0.3, "2023-11-30": -0.45}),
    "investing_sp500_ddmmyyyy": (
        1,
        599,
        "Price",
        {"2020-06-29": 3053.24, "2022-11-01": 3856.1, "2022-11-10": 3956.37},
    ),
    "long_format_yfinance": (
        7,
        1255,
        "AAPL",
        {
            "2021-06-01": 121.14216613769531,
            "2021-06-07": 122.72126770019531,
            "2026-05-29": 312.05999755859375,
        },
    ),
    "treasury_gov_par_yield_2023": (
        13,
        169,
        "10 Yr",
        {"2023-01-03": 3.79, "2023-01-06": 3.55, "2023-09-01": 4.18},
    ),
    "yahoo_gdaxi_null_rows": (
        1,
        575,
        "Adj Close",
        {"1987-12-30": 1005.190002, "1988-01-04": 956.48999, "1990-04-12": 1909.869995},
    ),
    "yfinance_multi_price_ticker": (
        3,
        597,
        "GOOG",
        {"2015-01-02": 26.10454559326172, "2015-01-06": 24.967966079711914, "2017-05-16": 47.03449249267578},
    ),
}


def download(name, **options):
    return read(shared_file(f"raw/{name}.csv").read_bytes(), **options)


@pytest.mark.parametrize("name", DOWNLOADS)
def test_download(name):
    count, rows, series, expected = DOWNLOADS[name]
    reading = download(name)
    values = table(reading)[series]
    assert reading.history.values.shape == (rows, count)
    assert (min(values), max(values)) == (min(expected), max(expected))
    assert {day: values[day] for day in expected} == expected


@pytest.mark.parametrize(
    ("name", "series", "clean", "column"),
    [
        ("bundesbank_eurusd", "BBEX3.D.USD.EUR.BB.AC.000", "ecb_fx_reference", "USD"),
        ("ecb_eurofxref-hist", "IDR", "ecb_fx_reference", "IDR"),
        ("treasury_gov_par_yield_2023", "3 Mo", "us_treasury_par_1990_2023", "3M"),
    ],
)
def test_every_value_agrees_with_another_copy(name, series, clean, column):
    values = table(download(name))[series]
    assert np.array_equal(shared_frame(f"{clean}.csv").loc[list(values), column], list(values.values()))


def test_a_clean_file_has_the_id_that_pandas_gives_it():
    name = "vow_tka_mrk_1996_2007.csv"
    assert read(shared_file(name).read_bytes()).history.id == history_of(shared_frame(name)).id
