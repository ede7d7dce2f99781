"""Every way of writing a table gives the history of its clean twin."""

import codecs

import pytest

from tests.support.files import read, refusal, table
from tests.support.warning_codes import codes

CLEAN = "date,A,B\n2024-01-12,1234.5,0.25\n2024-01-15,1250.75,\n2024-01-16,999,-0.5\n"
TWIN = {
    "A": {"2024-01-12": 1234.5, "2024-01-15": 1250.75, "2024-01-16": 999},
    "B": {"2024-01-12": 0.25, "2024-01-16": -0.5},
}
HEADER, FIRST, SECOND, THIRD = CLEAN.splitlines()
GERMAN = "Datum;A;B\n16.01.2024;999;-0,5\n15.01.2024;1.250,75;\n12.01.2024;1.234,50;0,25\n"


def lines(*rows):
    return "\n".join(rows)


def test_a_clean_file_reads_without_a_word():
    reading = read(CLEAN, kind="absolute_prices")
    assert table(reading) == TWIN
    assert reading.warnings == ()


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.replace(",", mark) for mark in (";", "\t", "|", ", ", " ; ")),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", "\n\n", ",\n", ",,,\r\n")),
        CLEAN.replace("\n", "\r", 1),
        CLEAN.rstrip(),
        CLEAN + ",,\n   \n\x1a",
        CLEAN.replace(",\n", ",NA\n").replace(",", "   "),
        "sep=;\n" + CLEAN.replace(",", ";"),
        lines(*('"' + row.replace(",", '", "') + '"' for row in CLEAN.splitlines())),
        lines(*('="' + row.replace(",", '",="') + '"' for row in CLEAN.splitlines())),
        lines(
            *("| " + row.replace(",", " | ") + " |" for row in (HEADER, "---,---,---", FIRST, SECOND, THIRD))
        ),
        lines(HEADER, THIRD, SECOND, FIRST),
        lines(HEADER, FIRST, SECOND.rstrip(","), THIRD),
        lines("Prices, daily; in USD", "", CLEAN, "Source: the exchange, 2024"),
        lines("Exported,2024-02-01", "Rows,3", "Period,Daily", CLEAN),
        lines("2024-02-01", CLEAN, "2024-02-01"),
        lines("# made by a script", HEADER, FIRST, "# a note, between rows", SECOND, THIRD),
        lines('"A title\nof two lines"', CLEAN),
        lines(",Equities,", HEADER, ",USD,EUR", FIRST, SECOND, THIRD),
        lines(HEADER, FIRST, HEADER, SECOND, THIRD),
        lines(HEADER, FIRST, FIRST, SECOND, THIRD),
        lines("A,B", FIRST, SECOND, THIRD),
        lines("," + HEADER, "0," + FIRST, "1," + SECOND, "2," + THIRD),
        lines("No.," + HEADER, "1," + FIRST, "2," + SECOND, "3," + THIRD),
        lines(HEADER + ",note", FIRST + ',"a; b, c"', SECOND + ",", THIRD + ",checked"),
        lines(HEADER + ",year", FIRST + ",2024", SECOND + ",2024", THIRD + ",2024"),
        CLEAN.replace("date,", "Year,Month,Day,").replace("2024-01-", "2024,1,"),
        CLEAN + "Total,3484.25,-0.25\n",
        CLEAN + "2024-01-17,null,null\n",
        GERMAN,
        GERMAN.replace(";", "\t"),
        lines(*('"' + row.replace(";", '","') + '"' for row in GERMAN.splitlines())),
    ],
)
def test_text_forms(content):
    assert table(read(content)) == TWIN


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_a_byte_order_mark_settles_the_encoding(encoding):
    reading = read(("\ufeff" + CLEAN.replace("A", "Nestlé €")).encode(encoding), encoding="cp1251")
    assert (reading.history.names, reading.files[0].encoding) == (("Nestlé €", "B"), encoding)


@pytest.mark.parametrize(
    ("encoding", "date", "name"),
    [
        ("utf-16-le", "date", "Nestlé"),
        ("cp1252", "date", "Société Générale €"),
        ("cp1251", "Дата", "Газпром"),
        ("cp1251", "date", "Сбербанк обыкновенные акции"),
        ("cp932", "日付", "トヨタ自動車"),
        ("gb18030", "日期", "贵州茅台"),
        ("cp949", "날짜", "삼성전자"),
    ],
)
def test_unmarked_encodings(encoding, date, name):
    reading = read(CLEAN.replace("A", name).replace("date", date).encode(encoding))
    assert table(reading)[name] == TWIN["A"]
    assert ("encoding_guessed" in codes(reading)) == (encoding != "utf-16-le")


def test_the_encoding_can_be_stated():
    content = CLEAN.replace("A", "Škoda Plzeň").encode("cp1250")
    assert read(content, encoding="cp1250").history.names[0] == "Škoda Plzeň"
    refusal(content, "wrong_encoding", "'encoding'", encoding="utf-8")
    for name in ("klingon", "hex", "punycode"):
        refusal(content, "unknown_encoding", "'encoding'", encoding=name)


def test_a_stray_byte_does_not_garble_the_names():
    reading = read(b"caf\xe9\n" + CLEAN.replace("A", "Société").encode())
    assert reading.history.names[0] == "Société"
    assert "bytes_replaced" in codes(reading)


def test_names_are_as_their_reader_would_type_them():
    content = (
        codecs.BOM_UTF8
        + 'date," Socie\u0301te\u0301\u00a0A ","two\nlines",NA,7203\n2024-01-02,1,2,3,4'.encode()
    )
    assert read(content).history.names == ("Société A", "two lines", "NA", "7203")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1,234.50", 1234.5),
        ("1.234,50", 1234.5),
        ("1 234,5", 1234.5),
        ("1\u202f234\u00a0567,5", 1234567.5),
        ("1'234.5", 1234.5),
        ("12,34,567.5", 1234567.5),
        ("1,234,567", 1234567),
        ("1.234.567", 1234567),
        ("0,125", 0.125),
        ("1234,567", 1234.567),
        ("$1,234.50", 1234.5),
        ("-$12.5", -12.5),
        ("$-12.5", -12.5),
        ("($12.50)", -12.5),
        ("$ (12.50)", -12.5),
        ("12,50 €", 12.5),
        ("R$ 12,50", 12.5),
        ("CHF 12.50", 12.5),
        ("12,5 kr", 12.5),
        ("12.5-", -12.5),
        ("−12.5", -12.5),
        ("+12.5", 12.5),
        ("'12.5", 12.5),
        (".5", 0.5),
        ("1.5E-03", 0.0015),
        ("1,5e+3", 1500),
        ("１２．５", 12.5),
        ("0.1000000000000000055511151231257827", 0.1),
    ],
)
def test_numbers(text, value):
    assert table(read(f'date,A\n2024-01-02,"{text}"')) == {"A": {"2024-01-02": value}}


@pytest.mark.parametrize(
    "text",
    [
        "12.5M",
        "1,23,4",
        "1.2.3",
        "12 5",
        "--5",
        "(5",
        "-(5)",
        "5-3",
        "about 5",
        "inf",
        "1e999",
        "0x10",
        "$5%",
    ],
)
def test_a_cell_that_is_no_number_is_named(text):
    content = f'date,A\n2024-01-02,1.5\n2024-01-03,"{text}"\n2024-01-04,2.5'
    refusal(content, "invalid_number", "Line 3", "'A'", text)
    assert list(table(read(content, missing=[text]))["A"].values()) == [1.5, 2.5]


@pytest.mark.parametrize(
    "mark",
    ["", ".", "-", "—", "NA", "n/a", "NaN", "null", "None", "ND", ":", "#N/A", "#N/A N/A", "#DIV/0!", "\\N"],
)
def test_missing_marks(mark):
    assert table(read(CLEAN.replace(",\n", f",{mark}\n"))) == TWIN


def test_a_gap_code_is_a_gap_unless_the_series_goes_that_low():
    coded = read(CLEAN.replace(",\n", ",-99.99\n"))
    assert table(coded) == TWIN
    assert "gap_codes" in codes(coded)
    assert table(read("date,A\n2024-01-02,-99.99\n2024-01-03,-80.5"))["A"]["2024-01-02"] == -99.99


@pytest.mark.parametrize(
    "content",
    [
        'date,A\n2024-01-02,"1,234"\n2024-01-03,998',
        "date;A\n2024-01-02;1,234\n2024-01-03;1,301",
        "date;A\n2024-01-02;1.234\n2024-01-03;1.301",
        "date\tA\n22.01.2024\t1.234",
    ],
)
def test_an_ambiguous_decimal_mark_names_its_option(content):
    assert refusal(content, "ambiguous_decimal_mark", "Line 2", "'decimal'").pointer == "/options/decimal"
    assert {read(content, decimal=mark).history.values[0, 0] for mark in ("point", "comma")} == {1.234, 1234}


@pytest.mark.parametrize(
    ("content", "value"),
    [
        ("date,A\n2024-01-02,1.234", 1.234),
        ("date\tA\n2024-01-02\t1.234", 1.234),
        ("date;A\n2024-01-02;1,234\n2024-01-03;1,3", 1.234),
        ("date;A;B\n2024-01-02;1.234;0,5", 1234),
        ('date,A,B\n2024-01-02,"1,234",0.5', 1234),
    ],
)
def test_the_rest_of_the_file_settles_the_decimal_mark(content, value):
    assert read(content).history.values[0, 0] == value


def test_a_column_has_one_decimal_mark_one_currency_and_one_unit():
    rows = "date;A\n2024-01-02;{}\n2024-01-03;{}\n2024-01-04;{}"
    refusal(rows.format("1,5", "2.5", "3,5"), "mixed_decimal_marks", "Line 3")
    refusal(rows.format("1.5", "2.5", "3.5"), "mixed_decimal_marks", "Line 2", decimal="comma")
    refusal(rows.format("$1.5", "€2.5", "$3.5"), "mixed_currencies", "$ and €")
    refusal(rows.format("1.5%", "0.02", "0"), "mixed_units", "2024-01-03")


def test_percent_signs_set_the_unit_or_yield_to_it():
    content = "date,A\n2024-01-02,0.07%\n2024-01-03,(1.5%)\n2024-01-04,0"
    own = read(content, kind="simple_returns").history
    assert (own.unit, own.values[:, 0].tolist()) == ("percent", [0.07, -1.5, 0])
    assert read(content, kind="simple_returns", unit="percent").history.id == own.id
    decimal = read(content, kind="simple_returns", unit="decimal")
    assert (
        decimal.history.id
        == read(
            content.replace("0.07%", "0.0007").replace("(1.5%)", "-0.015"), kind="simple_returns"
        ).history.id
    )
    assert codes(decimal) == ["percent_converted"]


def test_percent_signs_on_some_series_only():
    history = read("date,A,B,BOND\n2024-01-02,2%,0.03,101.5%", kind="rates", kinds={"BOND": "prices"}).history
    assert (history.unit, history.values.tolist()) == ("decimal", [[0.02, 0.03, 101.5]])


@pytest.mark.parametrize(
    ("content", "code", "words"),
    [
        ("", "empty_file", ""),
        (HEADER, "no_table", ""),
        ("<!DOCTYPE html><p>Sign in", "unsupported_format", "HTML"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "unsupported_format", ""),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "unsupported_format", "xlsx"),
        (CLEAN.replace("1234.5", "1,234.5"), "ragged_row", "Line 2"),
        (CLEAN.replace(",", " "), "ragged_row", "Line 3"),
        (lines(HEADER + ",note", FIRST + ',"open', SECOND + ",", THIRD + ","), "malformed_file", "Line 2"),
        (
            lines(HEADER + ",note", FIRST + ',"open', SECOND + ',shut"', THIRD + ","),
            "malformed_file",
            "Line 2",
        ),
        (CLEAN.replace("A,B", "A,A"), "duplicate_series", "'A'"),
        (CLEAN + "2024-01-15,1,\n", "duplicate_date", "2024-01-15"),
        (CLEAN + "\ndate,C,D\n2024-01-17,1,2", "several_tables", "Line 6"),
        ("12,5\n13,5\n", "ambiguous_separator", "'separator'"),
    ],
)
def test_refusals(content, code, words):
    refusal(content, code, words)


def test_one_of_two_tables_is_chosen_by_its_lines():
    content = CLEAN + "\ndate,C,D\n2024-01-17,1,2"
    assert table(read(content, last_row=4)) == TWIN
    assert table(read(content, header_row=6)) == {"C": {"2024-01-17": 1}, "D": {"2024-01-17": 2}}
    refusal(content, "no_table", "Line 5", header_row=5)


@pytest.mark.parametrize(
    ("content", "code"),
    [
        ("Title\n" + CLEAN, "notes_skipped"),
        (CLEAN + ",5,6", "values_skipped"),
        (CLEAN + "2024-01-17,12", "short_rows"),
        (CLEAN + "2024-01-17,,", "empty_dates"),
        (CLEAN + THIRD, "duplicates_merged"),
        (lines(HEADER, SECOND, FIRST, THIRD), "dates_unordered"),
        (lines(HEADER + ",C", FIRST + ",", THIRD + ",N/A"), "empty_columns"),
        (lines(HEADER + ",C", FIRST + ",x", THIRD + ",y"), "columns_ignored"),
        (lines(HEADER + ",", FIRST + ",7", THIRD + ",9"), "columns_ignored"),
        (lines(FIRST, SECOND, THIRD), "no_header"),
        ("A,B\n1.5,2\n2.5,3", "no_dates"),
    ],
)
def test_whatever_is_dropped_or_assumed_is_said(content, code):
    assert codes(read(content, kind="absolute_prices")) == [code]


@pytest.mark.parametrize(
    "content", ["date,3M,10Y\n2024-01-02,5.1,4.2", "date,A\n2024-01-02,-0.01", "date,A\n2024-01-02,4.5%"]
)
def test_values_that_look_unlike_prices_are_doubted_unless_declared(content):
    assert codes(read(content)) == ["doubtful_kind"]
    assert codes(read(content, kind="prices")) == []
