import datetime as dt

import pandas as pd
import pytest

from tests.support.files import read, refusal, workbook

DAYS = pd.bdate_range("2024-03-08", periods=6)
EXPECTED = DAYS.strftime("%Y-%m-%d").tolist()


def file_of(dates, header="date"):
    return f"{header};A\n" + "".join(f"{date};{place + 1}.5\n" for place, date in enumerate(dates))


def dates_of(content, **options):
    return read(content, **options).history.dates.astype(str).tolist()


@pytest.mark.parametrize("header", ["date", ""])
@pytest.mark.parametrize(
    "spelling",
    [
        *(
            "%Y-%m-%d",
            "%Y/%m/%d",
            "%Y.%m.%d",
            "%Y. %m. %d.",
            "%Y%m%d",
            "%Y%m%d.0",
            "%Y-%b-%d",
            "%Y年%m月%d日",
        ),
        *("%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%m-%Y", "%m/%d/%y", "%d.%m.%y", "%y-%m-%d", "'%Y-%m-%d"),
        *("%d %b %Y", "%d-%b-%y", "%d%b%Y", "%b %d, %Y", "%B %dth, %Y", "%A, %B %d, %Y", "%a %d/%m/%Y"),
        *("%d. März %Y", "%d mars %Y", "%d de marzo de %Y", "%d-MAR-%Y"),
        *(
            "%Y-%m-%d 00:00:00",
            "%Y-%m-%dT16:00:00.000Z",
            "%m/%d/%Y 4:00 PM",
            "%d.%m.%Y 17:35",
            "%Y%m%d 16:00",
        ),
        *(
            "%Y-%m-%d 00:00:00+09:00",
            "%Y-%m-%dT23:30:00-0500",
            "%Y-%m-%d 16:00:00 EST",
            "%Y-%m-%d 00:00+05:30",
        ),
    ],
)
def test_spellings(spelling, header):
    assert dates_of(file_of([day.strftime(spelling) for day in DAYS], header)) == EXPECTED


@pytest.mark.parametrize("header", ["date", ""])
@pytest.mark.parametrize(
    ("numbers", "date_format"),
    [
        ([45359, 45362, 45363, 45364, 45365, 45366], "excel_serial"),
        ([f"{serial},75" for serial in (45359, 45362, 45363, 45364, 45365, 45366)], "excel_serial"),
        ([int(day.timestamp()) for day in DAYS], "unix_time"),
        ([int(day.timestamp()) * 1000 for day in DAYS], "unix_time"),
    ],
)
def test_dates_as_numbers(numbers, date_format, header):
    assert dates_of(file_of(numbers, header)) == EXPECTED
    assert read(file_of(numbers, header)).files[0].date_format == date_format


def test_prices_in_the_range_of_serials_stay_prices():
    history = read("DOW,B\n45359,1\n45362,2\n45310,3\n45364,4\n45365,5\n45301,6").history
    assert (history.dates, history.names) == (None, ("DOW", "B"))


def test_day_or_month_first_in_every_row_is_refused_with_its_option():
    content = file_of(["01/02/2024", "01/03/2024", "01/04/2024"])
    error = refusal(
        content, "ambiguous_date_order", "'date_order'", "'dmy' for 01 February", "'mdy' for 02 January"
    )
    assert error.pointer == "/options/date_order"
    assert dates_of(content, date_order="dmy") == ["2024-02-01", "2024-03-01", "2024-04-01"]
    assert dates_of(content, date_order="mdy") == ["2024-01-02", "2024-01-03", "2024-01-04"]


def test_one_row_anywhere_settles_the_order():
    assert dates_of(file_of(["01/02/2024", "02/02/2024", "13/02/2024"]))[0] == "2024-02-01"
    assert dates_of(file_of(["03/03/2024", "04/04/2024"])) == ["2024-03-03", "2024-04-04"]


def test_a_lone_date_with_a_short_year_is_ambiguous():
    refusal(file_of(["15/01/24"]), "ambiguous_date_order", "'ymd'")
    assert dates_of(file_of(["15-Jan-24"])) == ["2024-01-15"]


def test_short_years_are_in_the_past():
    assert dates_of(file_of(["12/31/62", "12/31/99", "01/03/00"])) == [
        "1962-12-31",
        "1999-12-31",
        "2000-01-03",
    ]


def test_rows_may_not_disagree_about_the_order():
    refusal(file_of(["13/01/2024", "01/14/2024"]), "mixed_date_orders", "Line 3", "line 2")
    refusal(file_of(["13/01/2024"]), "mixed_date_orders", "'date_order'", date_order="mdy")
    assert dates_of(file_of(["2024-01-12", "15/01/2024", "16 Jan 2024"])) == [
        "2024-01-12",
        "2024-01-15",
        "2024-01-16",
    ]


def test_days_and_months_that_a_spreadsheet_swapped_are_noticed():
    rows = [["date", "A"], [dt.date(2024, 11, 1), 1], [dt.date(2024, 12, 1), 2], ["15/01/2024", 3]]
    refusal(workbook(prices=rows), "swapped_dates", "Line 2")


@pytest.mark.parametrize("place", [0, 2, 5])
@pytest.mark.parametrize("bad", ["2024-02-30", "2024-13-01", "2024-3", "20244-03-12"])
def test_a_broken_date_is_never_skipped(bad, place):
    dates = [bad if row == place else day for row, day in enumerate(EXPECTED)]
    refusal(file_of(dates), "invalid_date", f"Line {place + 2}", bad)


def test_a_row_without_a_date_inside_the_table_is_refused():
    refusal(file_of([*EXPECTED[:2], "", *EXPECTED[3:]]), "invalid_date", "Line 4")


@pytest.mark.parametrize(
    ("header", "dates"), [("date", [202413, 202414]), ("", ["2024-01", "2024-02"]), ("Date", ["Q1", "Q2"])]
)
def test_unreadable_dates_do_not_make_an_undated_history(header, dates):
    refusal(file_of(dates, header), "invalid_date", "Line 2")


def test_midnights_in_utc_need_their_zone():
    content = file_of(DAYS.tz_localize("Asia/Tokyo").tz_convert("UTC"))
    assert refusal(content, "ambiguous_timezone", "'timezone'").pointer == "/options/timezone"
    assert dates_of(content, timezone="Asia/Tokyo") == EXPECTED
    assert dates_of(content, timezone="UTC")[0] == "2024-03-07"
    refusal(content, "unknown_timezone", "'timezone'", timezone="../Mars")


def test_an_offset_that_changes_with_the_season_changes_no_date():
    assert dates_of(file_of(DAYS.tz_localize("America/New_York"))) == EXPECTED


def test_several_prices_a_day_are_refused():
    refusal(file_of(["2024-01-02 10:00", "2024-01-02 11:00"]), "duplicate_date", "2024-01-02")


def test_of_several_date_columns_the_one_that_dates_the_values_is_read():
    content = "as of,settles,date,A\n" + "".join(
        f"2024-04-01,{day + pd.Timedelta(days=2)},{day},1.5\n" for day in DAYS
    )
    assert dates_of(content) == EXPECTED
    assert dates_of(content, date_column="settles")[0] == "2024-03-10"
    refusal(content, "unknown_column", "'date_column'", date_column="A")
