"""One date as people and programs write it."""

import calendar
import datetime as dt
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

import numpy as np

from copula_risk.files.tabular.options import DateOrder, option_error
from copula_risk.files.tabular.vocabulary import word, words

Coding = Literal["ymd", "year_month", "excel_serial", "unix_time"]

_MONTH_NAMES = (
    "january januar jänner janvier enero janeiro gennaio januari",
    "february februar février febrero fevereiro febbraio februari",
    "march märz mrz maerz mars marzo março maart mrt",
    "april avril abril aprile",
    "may mai mayo maio maggio mei maj",
    "june juni juin junio junho giugno",
    "july juli juillet julio julho luglio",
    "august août agosto augustus",
    "september septembre septiembre setembro settembre",
    "october oktober octobre octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december dezember décembre diciembre dezembro dicembre",
)
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in words(names)
    for length in (3, 4, None)
    if name[:length] != "jui"  # June or July
}
_TIME = re.compile(
    r"(?:T|,?\s+)(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)?\s*(?P<half>[AP]M)?\s*"
    r"(?P<zone>[A-Z]{1,4})?\s*(?:(?P<sign>[-+])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?$",
    re.IGNORECASE,
)
_LETTERS = r"[^\W\d_]"
_PART = rf"(\d{{1,4}}|{_LETTERS}{{3,10}})"
_BETWEEN = r"(?:(?<=\d)(?:st|nd|rd|th|er))?(?:\sde\s|[-/.,\s年月년월]{1,2}|(?<=\d)(?=\D)|(?<=\D)(?=\d))"
_THREE_PARTS = re.compile(
    rf"'?(?:{_LETTERS}{{2,10}}\.?,?\s)??{_PART}{_BETWEEN}{_PART}{_BETWEEN}{_PART}[.日일]?"
)
_ISO = re.compile(r"\d{4}-\d\d-\d\d")
_YEAR_FIRST = re.compile(r"(\d{4})(\d\d)(\d\d)")
_ORDER_NAMES: dict[DateOrder, str] = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_LONGEST_DATE = 60
_YEARS = range(1700, 2200)
_EXCEL_EPOCH = dt.datetime(1899, 12, 30)
_EXCEL_SERIALS = (3_654, 73_051)  # 1910 to 2100
_UNIX_SECONDS = (1e8, 4.1e9)  # 1973 to 2099


@dataclass(frozen=True)
class Stamp:
    """A cell's date under each order of day, month and year that gives a real one."""

    readings: dict[DateOrder, dt.date]
    time: dt.time | None = None  # with `tzinfo` if the cell has an offset
    named_month: bool = False
    short_year: bool = False

    @property
    def is_plain(self) -> bool:
        """Whether it reads one way whatever the file's order, as 2024-01-02 and 2 Jan 2024 do."""
        return (
            len(self.readings) == 1 and not self.short_year and (self.named_month or "ymd" in self.readings)
        )

    def date(self, order: DateOrder) -> dt.date:
        return next(iter(self.readings.values())) if self.is_plain else self.readings[order]


def is_date(text: str) -> bool:
    return parse_date(text.strip()) is not None


def parse_date(text: str, *, future: bool = False) -> Stamp | None:
    """`future` is for a maturity, whose two-digit year is mostly ahead; a history's is behind."""
    if not 6 <= len(text) <= _LONGEST_DATE or text.replace(".", "", 1).lstrip("-").isdigit():
        return None
    try:
        if _ISO.fullmatch(text):
            return Stamp({"ymd": date}) if (date := dt.date.fromisoformat(text)).year in _YEARS else None
        clock = _TIME.search(text) if ":" in text else None
        day = text[: clock.start()] if clock else text
        parts = _THREE_PARTS.fullmatch(day) or (clock and _YEAR_FIRST.fullmatch(day))
        if not parts or not (readings := _readings(parts.groups(), 80 if future else 1)):
            return None
        return Stamp(
            readings,
            _time(clock) if clock else None,
            named_month=not all(part.isdigit() for part in parts.groups()),
            short_year=not any(part.isdigit() and len(part) == 4 for part in parts.groups()),
        )
    except ValueError:
        return None


def parse_coded_date(text: str, coding: Coding) -> Stamp | None:
    """A date that is written as one number."""
    try:
        number = float(text.replace(",", "."))
        if coding == "ymd":
            fits = number.is_integer() and int(number) // 10_000 in _YEARS
            return Stamp({"ymd": dt.date.fromisoformat(f"{number:.0f}")}) if fits else None
        if coding == "year_month" and number.is_integer() and int(number) // 100 in _YEARS:
            year, month = divmod(int(number), 100)
            return Stamp({"ymd": dt.date(year, month, calendar.monthrange(year, month)[1])})
    except ValueError:
        return None
    if coding == "excel_serial" and _EXCEL_SERIALS[0] <= number < _EXCEL_SERIALS[1]:
        moment = _EXCEL_EPOCH + dt.timedelta(seconds=round(number * 86_400))
        return Stamp({"ymd": moment.date()}, moment.time())
    for per_second in (1, 1e3, 1e6, 1e9) if coding == "unix_time" else ():
        if _UNIX_SECONDS[0] <= number / per_second < _UNIX_SECONDS[1]:
            moment = dt.datetime.fromtimestamp(number / per_second, dt.UTC)
            return Stamp({"ymd": moment.date()}, moment.timetz())
    return None


def choose_order(
    stamps: list[Stamp], stated: DateOrder | None, where: Callable[[int], str], *, daily: bool = True
) -> DateOrder:
    """The one order that fits every cell. `where` gives the line and the text of a stamp."""
    open_places = [place for place, stamp in enumerate(stamps) if not stamp.is_plain]
    if not open_places:
        return next(iter(stamps[0].readings))
    orders = [stated] if stated else list(_ORDER_NAMES)
    settled_by = open_places[0]
    for place in open_places:
        fitting = [order for order in orders if order in stamps[place].readings]
        if not fitting:
            reason = "'date_order' says so" if stated else f"line {where(settled_by)}"
            message = f"Line {where(place)}, which cannot be {_ORDER_NAMES[orders[0]]}, although {reason}."
            raise option_error("mixed_date_orders", message, "date_order")
        if len(fitting) < len(orders):
            orders, settled_by = fitting, place
    days = {order: [stamps[place].readings[order].toordinal() for place in open_places] for order in orders}
    if "ymd" in orders and len(orders) > 1:
        # With two-digit years, the wrong end taken for the year makes each row a year after the last.
        fitting = [
            order
            for order in orders
            if daily and len(open_places) > 2 and np.median(np.abs(np.diff(days[order]))) < 200
        ]
        orders = fitting or (["dmy"] if all(stamp.named_month for stamp in stamps) else orders)
    if all(days[order] == days[orders[0]] for order in orders):
        return orders[0]
    place = next(
        place for place in open_places if len({stamps[place].readings[order] for order in orders}) > 1
    )
    choices = " or ".join(f"'{order}' for {stamps[place].readings[order]:%d %B %Y}" for order in orders)
    message = f"Line {where(place)}, and no date tells which part is the day. Set 'date_order' to {choices}."
    raise option_error("ambiguous_date_order", message, "date_order")


def _readings(parts: tuple[str, ...], years_ahead: int) -> dict[DateOrder, dt.date]:
    first, second, third = parts
    orders: dict[DateOrder, tuple[str, str, str]] = {
        "dmy": (third, second, first),
        "mdy": (third, first, second),
        "ymd": (first, second, third),
    }
    readings = {}
    for order, (year, month, day) in orders.items():
        if len(year) in (2, 4) and len(day) <= 2:
            with suppress(ValueError):
                readings[order] = dt.date(_year(year, years_ahead), _month(month), int(day))
    return {order: date for order, date in readings.items() if date.year in _YEARS}


def _year(digits: str, years_ahead: int) -> int:
    if len(digits) == 4:
        return int(digits)
    latest = dt.date.today().year + years_ahead
    return latest - (latest - int(digits)) % 100


def _month(text: str) -> int:
    return int(text) if text.isdigit() else _MONTHS.get(word(text), 0)


def _time(clock: re.Match[str]) -> dt.time:
    hour = int(clock["hour"])
    if clock["half"]:
        hour = hour % 12 + 12 * (clock["half"].upper() == "PM")
    zone = dt.UTC if (clock["zone"] or "").upper() in ("Z", "UTC", "GMT") else None
    if clock["sign"]:
        offset = dt.timedelta(hours=int(clock["hours"]), minutes=int(clock["minutes"] or 0))
        zone = dt.timezone(-offset if clock["sign"] == "-" else offset)
    return dt.time(hour, int(clock["minute"]), int(clock["second"] or 0), tzinfo=zone)
