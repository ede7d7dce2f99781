"""Workbooks, Parquet, frames and archives, and the limits on what they expand to."""

import datetime as dt
import decimal
import gzip
import io
import zipfile

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from openpyxl.styles import Font
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from copula_risk import capacity
from copula_risk.files.tabular import workbooks
from tests.support.files import read, refusal, table, workbook
from tests.support.warning_codes import codes

D1, D2 = dt.date(2024, 1, 15), dt.date(2024, 1, 16)
TWIN = {"A": {"2024-01-15": 1.234, "2024-01-16": 2.5}, "7203": {"2024-01-15": 10}}
ROWS = [["date", "A", 7203], [D1, 1.234, 10], [D2, 2.5, None]]
FRAME = pd.DataFrame({"A": [1.234, 2.5], "7203": [10, None]}, pd.DatetimeIndex([D1, D2], name="date"))
CSV = FRAME.to_csv().encode()


def zipped(members):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def parquet(columns, **options):
    pq.write_table(pa.table(columns), content := io.BytesIO(), **options)
    return content.getvalue()


def with_sheet(cells, **parts):
    """A workbook whose sheet has these rows of XML."""
    archive = zipfile.ZipFile(io.BytesIO(workbook(prices=ROWS)))
    members = {name: archive.read(name) for name in archive.namelist()}
    sheet = {"xl/worksheets/sheet1.xml": f"<worksheet><sheetData>{cells}</sheetData></worksheet>"}
    return zipped(members | sheet | {f"xl/{name}.xml": xml for name, xml in parts.items()})


@pytest.mark.parametrize(
    "rows",
    [
        ROWS,
        [["Prices"], [], *([None, None, *row] for row in ROWS), [], [None, None, "Source: us"]],
        [ROWS[0], [dt.datetime(2024, 1, 15, 17, 30), 1.234, 10], [45307, 2.5, "#N/A"]],
        [ROWS[0], ["15.01.2024", 1.234, "10"], ["16.01.2024", "2,5", "-"]],
        [ROWS[0], [45306, 1.234, 10], [45307, 2.5, None]],
    ],
)
def test_workbooks(rows):
    assert table(read(workbook(prices=rows))) == TWIN


def test_the_1904_calendar_and_formatted_empty_cells():
    def edit(book):
        book.epoch = CALENDAR_MAC_1904
        book["prices"]["XFD1048576"].font = Font(bold=True)

    assert table(read(workbook(edit, prices=ROWS))) == TWIN


def test_a_name_merged_down_its_rows():
    rows = [["ticker", "date", "close"], ["A", D1, 1.234], [None, D2, 2.5], [7203, D1, 10]]
    assert table(read(workbook(lambda book: book["long"].merge_cells("A2:A3"), long=rows))) == TWIN


def test_the_first_sheet_with_a_table_is_read_and_the_others_named():
    cover = [["Report"], ["Created", D2], ["Version", 2]]
    content = workbook(empty=[], cover=cover, prices=ROWS, volumes=[["date", "V"], [D1, 5]])
    reading = read(content)
    assert (table(reading), reading.files[0].sheet, codes(reading)) == (TWIN, "prices", ["sheet_chosen"])
    assert read(content, sheet="Volumes").history.names == ("V",)
    refusal(content, "unknown_sheet", "'sheet'", "'prices'", sheet="other")


def test_a_fault_in_the_table_does_not_move_on_to_another_sheet():
    content = workbook(prices=[*ROWS, [dt.date(2024, 1, 17), True, 1]], volumes=ROWS)
    refusal(content, "invalid_number", "Sheet 'prices': Line 4")


@pytest.mark.parametrize(
    "frame",
    [
        FRAME,
        FRAME.reset_index(),
        FRAME.rename_axis(None),
        FRAME.tz_localize("Asia/Tokyo"),
        FRAME.astype("float32"),
        FRAME.convert_dtypes(),
        FRAME.astype(object),
        FRAME.to_period("D"),
        FRAME.set_axis([20240115, 20240116]),
        FRAME.set_axis([D1, D2]),
        pd.concat({"Open": FRAME * 2, "Close": FRAME}, axis=1),
        FRAME.stack().dropna().rename_axis(["date", "ticker"]).to_frame("close"),
    ],
)
def test_frames_and_their_parquet_files(frame):
    assert table(read(frame)) == TWIN
    assert table(read(frame.to_parquet())) == TWIN


def test_a_series_and_an_undated_frame():
    assert table(read(FRAME["A"])) == {"A": TWIN["A"]}
    undated = read(pd.DataFrame(np.array([[1.5, 2.0], [2.5, 3.0]]), columns=[7203, 6758]))
    assert table(undated) == {"7203": {0: 1.5, 1: 2.5}, "6758": {0: 2, 1: 3}}


def test_parquet_from_other_writers():
    prices = [decimal.Decimal("1.234"), decimal.Decimal("2.500")]
    columns = {"A": prices, "tags": [[1], [2]], "day": [D1, D2], "7203": [10, None]}
    assert table(read(parquet(columns))) == TWIN


def test_archives():
    assert table(read(gzip.compress(CSV))) == TWIN
    members = {
        "data/A.csv": "date,close\n2024-01-15,1",
        "__MACOSX/data/._A.csv": "\0",
        "B.CSV": "date,close\n2024-01-15,2",
    }
    assert read(zipped(members)).history.names == ("A", "B")
    refusal(zipped({"content.xml": "<x/>"}), "unsupported_format", "archive")


@pytest.mark.parametrize(
    "whole", [gzip.compress(CSV), zipped({"a.csv": CSV}), workbook(p=ROWS), FRAME.to_parquet()], ids="gzxp"
)
def test_a_download_that_was_cut_short(whole):
    refusal(whole[: len(whole) * 2 // 3], "malformed_file")


@pytest.mark.parametrize(
    "cells",
    [
        '<row r="1"><c r="A1"><v>1</v></c></row><row r="1048576"><c r="XFD1048576"><v>1</v></c></row>',
        '<row><c r="A1"><v>1</v></c><c t="n" r=\'xfd99999\'><v>1</v></c></row>',
        "<row>" + "<c><v>1</v></c>" * 5000 + '</row><row r="1000000"><c><v>1</v></c></row>',
    ],
    ids=["corners", "other spelling", "unsaid places"],
)
def test_a_sparse_sheet_is_refused_before_it_is_parsed(cells, monkeypatch):
    monkeypatch.delattr(workbooks, "CalamineWorkbook")
    refusal(with_sheet(cells), "limit_exceeded", f"{capacity.MAX_FILE_CELLS:,} cells")


def test_a_long_text_used_many_times_is_refused_before_it_is_copied(monkeypatch):
    monkeypatch.delattr(workbooks, "CalamineWorkbook")
    cells = "".join(f'<row><c r="A{row}" t="s"><v>0</v></c></row>' for row in range(1, 1001))
    refusal(
        with_sheet(cells, sharedStrings=f"<sst><si><t>{'x' * 10**6}</t></si></sst>"),
        "limit_exceeded",
        "bytes",
    )
    repeated = pa.DictionaryArray.from_arrays(np.zeros(1000, np.int32), ["x" * 10**6])
    refusal(parquet({"note": repeated}, store_schema=False), "limit_exceeded", "bytes")


def test_unpacking_stops_at_the_limit(monkeypatch):
    monkeypatch.setattr(capacity, "MAX_UNPACKED_BYTES", 100_000)
    for packed in (gzip.compress(CSV * 5000), zipped({"a.csv": CSV * 1500, "b.csv": CSV * 1500})):
        refusal(packed, "limit_exceeded", "100,000 bytes")


@pytest.mark.parametrize(
    ("make", "limit"),
    [
        (lambda: parquet({"a": pa.nulls(200_000, pa.int8())}), "100,000 rows"),
        (lambda: "a" + "\n" * 200_000 + "1", "100,000 rows"),
        (lambda: "a,1" + ",1" * 20_000, "16,384 columns"),
        (lambda: "a,b\n" + "1,2\n" * 2000 + "3," * 16_000, "400,000 cells"),
        (
            lambda: "date" + "".join(f",s{n}" for n in range(1001)) + "\n2024-01-02" + ",1.5" * 1001,
            "limit is 1,000",
        ),
        (
            lambda: (
                "date,ticker,close" + "".join(f"\n{D1 + dt.timedelta(n)},s{n % 900},1" for n in range(6000))
            ),
            "limit is 100,000",
        ),
    ],
)
def test_tables_beyond_the_limits(make, limit, monkeypatch):
    for name, smaller in {"MAX_SERIES": 1_000, "MAX_CELLS": 100_000, "MAX_FILE_CELLS": 400_000}.items():
        monkeypatch.setattr(capacity, name, smaller)
    refusal(make(), "limit_exceeded", limit)
