import pytest

from copula_risk.files.histories import ReadOptions, read_history
from tests.support.files import read, refusal, source, table
from tests.support.warning_codes import codes

D1, D2, D3 = "2024-01-02", "2024-01-03", "2024-01-04"
TWIN = {"A": {D1: 1.5, D2: 2.5}, "B": {D1: 10, D2: 20}}
OHLC = f"Date,Open,High,Low,Close,Adj Close,Volume\n{D1},5,6,4,5.5,1.5,900\n{D2},6,7,5,6.5,2.5,800\n"


def joined(files, **options):
    return read_history([source(content, name) for name, content in files.items()], ReadOptions(**options))


def test_the_adjusted_close_is_preferred_and_the_choice_reported():
    reading = read(OHLC, "C:\\data\\BRK.B.csv")
    assert table(reading) == {"BRK.B": TWIN["A"]}
    (account,) = reading.files
    assert (account.layout, account.field) == ("ohlc", "Adj Close")
    assert account.ignored_columns == ("Open", "High", "Low", "Close", "Volume")
    assert codes(reading) == ["field_chosen"]


def test_the_field_and_the_name_can_be_stated():
    assert table(read(OHLC)) == {"Adj Close": TWIN["A"]}
    assert table(read(OHLC, field="close", name="X")) == {"X": {D1: 5.5, D2: 6.5}}
    assert read(OHLC, series=["Open", "Low"]).history.names == ("Open", "Low")
    refusal(OHLC, "unknown_column", "'field'", "'Open'", field="Bid")
    refusal(f"date,A,B\n{D1},1,2", "several_series", "'name'", name="X")
    refusal(f"date,A,B\n{D1},1,2", "unknown_column", "'field'", field="Close")


@pytest.mark.parametrize(
    "header",
    [
        "Date,Close/Last,Volume,Open",
        "<DATE>,<CLOSE>,<VOL>,<OPEN>",
        "Datum,Schlusskurs,Volumen,Eröffnung",
        "Date,Adj. Close* (USD),Close,Turnover",
        "日期,收盘,成交量,开盘",
        "Dates,PX_LAST,PX_VOLUME,RSI_14D",
    ],
)
def test_an_instruments_headers(header):
    assert table(read(f"{header}\n{D1},1.5,7,8\n{D2},2.5,7,8", "A.csv")) == {"A": TWIN["A"]}


def test_tickers_that_are_also_field_words_stay_series():
    names = ("AAPL", "LOW", "OPEN", "NAV", "XOM", "KO", "PG")
    assert read(f"date,{','.join(names)}\n{D1},1,2,3,4,5,6,7").history.names == names
    assert read(f"date,LOW,OPEN\n{D1},1,2").history.names == ("LOW", "OPEN")


@pytest.mark.parametrize(
    "header",
    [
        "Price,Open,Close,Open,Close\nTicker,A,A,B,B\nDate,,,,",
        "Ticker,A,A,B,B\nPrice,Open,Close,Open,Close\nDate,,,,",
        ",A,,B,\nDate,Open,Close,Open,Close",
        "Date,A,,B,\n,Open,Close,Open,Close",
        "Report\n,A,,B,\n,Open Price,Last Price,Open Price,Last Price\nDates,PX_OPEN,PX_LAST,PX_OPEN,PX_LAST",
        "Index,A.Open,A.Adjusted,B.Open,B.Adjusted",
        "Date,Close_A,Adj Close_A,Close_B,Adj Close_B",
        "Date,A Close,A Adj Close,B Close,B Adj Close",
    ],
)
def test_instruments_and_their_fields(header):
    assert table(read(f"{header}\n{D1},7,1.5,8,10\n{D2},7,2.5,8,20")) == TWIN


@pytest.mark.parametrize(
    "header",
    [
        "Price,Close,Close\nTicker,A,B\nDate,,",
        ",A,B\nDates,PX_LAST,PX_LAST",
        ",A,B\n,The first,The second\nUnit,USD,USD\nDecimals,1,0",
        "Description,The first,The second\nUnit:,USD,USD\nMultiplier:,1,1\nTime Period,A,B",
        "Start,2024-01-01\nEnd,2024-02-01\nName,A,B\nCurrency,E,U$",
    ],
)
def test_names_among_other_header_rows(header):
    assert table(read(f"{header}\n{D1},1.5,10\n{D2},2.5,20")) == TWIN


def test_one_instrument_under_several_header_rows():
    content = f"Price,Close,Open\nTicker,A,A\nDate,,\n{D1},1.5,7\n{D2},2.5,7"
    assert table(read(content, "download.csv")) == {"A": TWIN["A"]}


def test_two_rows_of_unknown_words_are_joined_or_chosen_from():
    content = f",EUR,,USD,\ndate,2Y,5Y,2Y,5Y\n{D1},1,2,3,4"
    assert read(content).history.names == ("EUR 2Y", "EUR 5Y", "USD 2Y", "USD 5Y")
    assert table(read(content, field="5Y")) == {"EUR": {D1: 2}, "USD": {D1: 4}}


def test_each_instrument_gives_its_best_field_and_one_without_values_is_named():
    content = (
        f"Price,Adj Close,Adj Close,Close,Close,Close\nTicker,A,B,A,B,C\n{D1},1.5,,7,10,\n{D2},2.5,,7,20,"
    )
    reading = read(content)
    assert table(reading) == TWIN
    assert reading.files[0].field == "Adj Close, Close"
    assert "'C Close'" in reading.warnings[-1].message


@pytest.mark.parametrize(
    "content",
    [
        f"date,ticker,close\n{D1},A,1.5\n{D1},B,10\n{D2},A,2.5\n{D2},B,20",
        f"what,when,px\nA,{D2},2.5\nA,{D1},1.5\nB,{D1},10\nB,{D2},20",
        f"date,sector,symbol,open,adj_close,volume\n{D1},x,A,7,1.5,9\n{D1},y,B,7,10,9\n{D2},x,A,7,2.5,9\n{D2},y,B,7,20,9",
        f"{D1},A,1.5\n{D1},B,10\n{D2},A,2.5\n{D2},B,20",
        "date,ticker,field,value\n"
        + "".join(
            f"{day},{name},open,7\n{day},{name},close,{value}\n"
            for name in TWIN
            for day, value in TWIN[name].items()
        ),
    ],
)
def test_long_format(content):
    reading = read(content)
    assert (table(reading), reading.files[0].layout) == (TWIN, "long")


def test_long_format_with_numbers_for_names_or_without_shared_dates():
    numbered = f"permno,date,prc\n10107,{D1},1.5\n10107,{D2},2.5\n14593,{D1},10\n14593,{D2},20"
    assert list(table(read(numbered)).items()) == [("10107", TWIN["A"]), ("14593", TWIN["B"])]
    assert table(read(f"date,ticker,open,close\n{D1},7203,7,1.5\n{D2},7203,7,2.5")) == {"7203": TWIN["A"]}
    assert table(read(f"date,ticker,px\n{D1},A,1\n{D2},B,2")) == {"A": {D1: 1}, "B": {D2: 2}}
    assert table(read(f"date,ticker,close\n{D1},NA,1\n{D1},B,2"))["NA"] == {D1: 1}


def test_long_format_follows_the_kind_and_the_options():
    content = f"date,ticker,alias,price,ret\n{D1},A,a,1.5,0.01\n{D1},B,b,10,0.02"
    assert table(read(content, kind="simple_returns")) == {"A": {D1: 0.01}, "B": {D1: 0.02}}
    assert table(read(content, series_column="alias", series=["b"])) == {"b": {D1: 10}}
    refusal(content.replace("price,ret", "p,q"), "ambiguous_field", "'field'", "'p', 'q'")
    refusal(content + f"\n{D1},A,a,1.6,0", "duplicate_date", D1, "'A'")
    refusal(content + f"\n{D2},,c,1.6,0", "missing_series_name", "Line 4", series_column="ticker")


@pytest.mark.parametrize(
    "header", ["date,A,,date,B", "A,,,B,\nDate,PX_LAST,,Date,PX_LAST", "A date,A,,B date,B"]
)
def test_tables_side_by_side_keep_their_own_dates(header):
    content = f"{header}\n{D1},1.5,,{D2},20\n{D2},2.5,,{D3},30\n{D3},3.5,,,"
    assert table(read(content)) == {"A": {D1: 1.5, D2: 2.5, D3: 3.5}, "B": {D2: 20, D3: 30}}


def test_dates_across_the_top():
    assert table(read(f"Prices\nticker,{D1},{D2}\nA,1.5,2.5\nB,10,20")) == TWIN


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("A,B\n1.5,10\n2.5,20", {"A": [1.5, 2.5], "B": [10, 20]}),
        ("Title\n,A\n0,1.5\n1,2.5\nSource: us", {"A": [1.5, 2.5]}),
        ("day,A\n1,1.5\n2,2.5", {"A": [1.5, 2.5]}),
        ("A\n1,5\n2,5", {"A": [1.5, 2.5]}),
        ("Title\nA,B\n1,5\n2,5", {"A": [1, 2], "B": [5, 5]}),
        ("0,1\n1.5,10\n2.5,20", {"0": [1.5, 2.5], "1": [10, 20]}),
        ("1.5\n2.5", {"column 1": [1.5, 2.5]}),
        ('"A","B"\n"1",1.5,10\n"2",2.5,20', {"A": [1.5, 2.5], "B": [10, 20]}),
    ],
)
def test_undated_tables(content, expected):
    assert {name: list(values.values()) for name, values in table(read(content)).items()} == expected


def test_a_header_of_numbers_above_undated_rows_must_be_pointed_out():
    assert read("7203,6758\n1.5,10", header_row=1).history.names == ("7203", "6758")


def test_files_are_joined_on_date():
    reading = joined({"A.csv": OHLC, "B.tsv": f"Datum\tKurs\n14.01.2024\t30,5\n{D1}\t10"})
    assert table(reading) == {"A": TWIN["A"], "B": {D1: 10, "2024-01-14": 30.5}}
    assert [account.file for account in reading.files] == ["A.csv", "B.tsv"]
    assert reading.warnings[0].message.startswith("A.csv: ")


def test_files_of_the_same_series_are_pieced_together_unless_they_disagree():
    files = {"old.csv": f"date,A\n{D1},1.5", "new.csv": f"date,A\n{D1},1.5\n{D2},2.5"}
    assert table(joined(files)) == {"A": TWIN["A"]}
    assert codes(joined(files)) == ["series_merged", "duplicates_merged"]
    refusal(files | {"old.csv": f"date,A\n{D1},1.6"}, "duplicate_date", D1, reader=joined)
    refusal(files | {"old.csv": "B\n1.5\n2.5"}, "dates_required", "old.csv", reader=joined)
    refusal(
        files | {"old.csv": f"date,A\n{D1},1\n{D2},x"}, "invalid_number", "old.csv: Line 3", reader=joined
    )


def test_rows_are_appended_in_the_historys_unit():
    stored = read(f"date,A,B\n{D1},0.01,0.02", kind="rates").history

    def appended(content, **options):
        return read_history([source(content)], ReadOptions(**options), onto=stored)

    longer = appended(f"date,B\n{D2},3%", kind="rates")
    assert table(longer) == {"A": {D1: 0.01}, "B": {D1: 0.02, D2: 0.03}}
    assert longer.history.kinds == stored.kinds
    refusal(f"date,B\n{D2},3", "unit_mismatch", "'unit'", reader=appended, unit="percent")
    refusal(f"date,B\n{D2},3", "kind_mismatch", "'B'", reader=appended, kind="prices")
    refusal(f"date,C\n{D2},3", "unknown_series", "'C'", reader=appended)


def test_only_the_series_asked_for_are_read():
    content = f"date,A,B\n{D1},1.5,oops\n{D2},2.5,20"
    assert table(read(content, series=["A"])) == {"A": TWIN["A"]}
    refusal(content, "unknown_series", "'C'", series=["C"])


def test_tenor_headers_become_a_curve():
    names = {
        "1 Wk": 7 / 365,
        "1.5 Month": 0.125,
        "3 Mo": 0.25,
        "6M": 0.5,
        "SR_2Y": 2,
        "10Y": 10,
        "30 Yr (%)": 30,
    }
    content = f"date,{','.join(names)},FX\n{D1}" + ",4.5" * 8
    reading = read(content, curve="USD", quote="par", compounding="semiannual", unit="percent")
    curve = reading.history.curves["USD"]
    assert (curve.quote, curve.compounding) == ("par", "semiannual")
    assert curve.pillars == reading.files[0].tenors == pytest.approx(names)
    assert reading.history.kinds == ("rates",) * 7 + ("prices",)


def test_a_curve_is_never_guessed():
    content = f"date,3M,1Y\n{D1},4,5"
    assert read(content).history.curves == {}
    assert read(f"date,3M,IBM\n{D1},4,5").files[0].tenors == {}
    refusal(content, "quote_required", "'quote'", curve="USD")
    refusal(content, "curve_required", "'curve'", quote="par")
    refusal(content.replace("3M", "12M"), "invalid_curve", "same maturity", curve="USD", quote="zero")
    refusal(f"date,A\n{D1},4", "no_tenors", "'A'", curve="USD", quote="zero")
