"""Any history, written in any mix of forms, comes back exactly; any damage is refused, not crashed on."""

import contextlib
import csv
import datetime as dt
import io
from decimal import Decimal

import numpy as np
import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

from copula_risk.errors import InputError
from copula_risk.files.histories import read_history
from copula_risk.files.positions.reading import read_portfolio
from tests.support.data import history_of
from tests.support.files import read, source, table, workbook

NAMES = [
    "AAPL",
    "Société Générale",
    "BRK.B",
    "^GSPC",
    "EUR/USD",
    "a, b; c",
    'the "A" share',
    "<script>",
    "=SUM(A1)",
    "7203",
]
SPELLINGS = [
    "%Y-%m-%d",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%d.%m.%y",
    "%Y%m%d",
    "%d-%b-%Y",
    "%b %d, %Y",
    "%Y-%m-%dT00:00:00+09:00",
    "serial",
]
MARKS = [(".", ""), (".", ","), (".", "'"), (",", ""), (",", "."), (",", "\u00a0")]
EXACT = st.floats(-1e15, 1e15).filter(lambda value: value > -99 or value < -1e6)  # clear of the gap codes
CENTS = st.integers(-9000, 10**9).map(lambda cents: cents / 100)


@st.composite
def frames(draw, numbers=CENTS):
    """Long enough to hold a day after the 12th, and with a value in every row and column."""
    names = draw(st.lists(st.sampled_from(NAMES), min_size=1, max_size=4, unique=True))
    days = pd.bdate_range(draw(st.dates(dt.date(1970, 1, 1), dt.date(2025, 1, 1))), periods=12, name="date")
    cells = st.lists(numbers | st.just(np.nan), min_size=len(days), max_size=len(days))
    frame = pd.DataFrame({name: draw(cells) for name in names}, days)
    frame.iloc[0] = frame.iloc[0].fillna(1.25)
    frame[names[0]] = frame[names[0]].fillna(2.75)
    return frame


def as_rows(frame, layout, date, number):
    if layout == "long":
        cells = [(day, name, value) for name in frame for day, value in frame[name].items()]
        return [["Date", "Ticker", "Open", "Close"]], [
            [date(day), name, number(1.25), number(value)] for day, name, value in cells
        ]
    rows = [[date(day), *map(number, values)] for day, values in frame.iterrows()]
    if layout == "wide":
        return [["Date", *frame]], rows
    fields = ["Price", *["Adj Close"] * frame.shape[1], *["Close"] * frame.shape[1]]
    return [fields, ["Ticker", *frame, *frame], ["Date"]], [
        [*row, *[number(1.25)] * frame.shape[1]] for row in rows
    ]


layouts = st.sampled_from(["wide", "long", "multi_header"])


@settings(max_examples=80)
@given(frames(), layouts, st.data())
def test_text_forms(frame, layout, data):
    def pick(*choices):
        return data.draw(st.sampled_from(choices))

    spelling, (point, thousands), gap = pick(*SPELLINGS), pick(*MARKS), pick("", "NA", ".", "null", "#N/A")
    dress, negative = pick("{}", "${}", "{} €"), pick("-{}", "({})", "{}-")

    def date(day):
        return (day - pd.Timestamp("1899-12-30")).days if spelling == "serial" else day.strftime(spelling)

    def number(value):
        if np.isnan(value):
            return gap
        digits = f"{abs(Decimal(repr(value))):,.2f}".translate({ord(","): thousands, ord("."): point})
        return (negative if value < 0 else "{}").format(dress.format(digits))

    header, rows = as_rows(frame[:: pick(1, -1)], layout, date, number)
    title, footer = (
        pick([], [["Daily prices, 2024"], []]),
        pick([], [[], ["Source: us; all rights reserved"]]),
    )
    dialect = {"delimiter": pick(*",;\t|"), "lineterminator": pick("\n", "\r\n", "\r")}
    csv.writer(text := io.StringIO(), quoting=pick(csv.QUOTE_MINIMAL, csv.QUOTE_ALL), **dialect).writerows(
        [*title, *header, *rows, *footer]
    )
    content = text.getvalue().encode(pick("utf-8", "utf-8-sig", "utf-16", "cp1252"))
    assert read(content).history.id == history_of(frame).id


@settings(max_examples=15)
@given(frames(EXACT))
def test_floats_come_back_to_the_last_bit(frame):
    twin = history_of(frame).id
    assert read(frame.to_csv()).history.id == twin
    assert read("A title\n" + frame.to_csv(sep=";", decimal=","), decimal="comma").history.id == twin
    assert read(frame.to_parquet()).history.id == twin


@settings(max_examples=15)
@given(frames(), layouts)
def test_workbooks(frame, layout):
    frame = frame.rename(columns={"=SUM(A1)": "SUM"})  # openpyxl would write a formula
    header, rows = as_rows(frame, layout, pd.Timestamp.date, lambda value: None if np.isnan(value) else value)
    assert read(workbook(prices=[*header, *rows])).history.id == history_of(frame).id


@settings(max_examples=10)
@given(frames())
def test_a_file_for_each_series(frame):
    files = [source(frame[[name]].dropna().to_csv(), f"{place}.csv") for place, name in enumerate(frame)]
    assert table(read_history(files)) == table(read(frame.to_csv()))


PIECES = [
    "date",
    "Close",
    "ticker",
    "asset",
    "weight",
    "type",
    "A",
    "2024-01-02",
    "13/01/24",
    "45293",
    "1.5",
    "1,5",
    "7%",
    "NA",
    "Total",
    '"',
    ",",
    ",",
    ";",
    " ",
    "\n",
    "\n",
    "\r",
    "é",
    "year,month,day",
]


@settings(max_examples=150)
@given(st.lists(st.sampled_from(PIECES), max_size=40).map("".join))
def test_any_text_is_read_or_refused(text):
    with contextlib.suppress(InputError):
        assert np.isfinite(read(text).history.values).any(axis=0).all()
    with contextlib.suppress(InputError):
        assert read_portfolio(source(text)).portfolio.positions
