"""Business days. The holidays are QuantLib's, which is loaded only when a position names a calendar."""

import re
from functools import cache, lru_cache
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import AfterValidator

from copula_risk.arrays import DateArray
from copula_risk.spec import Name

Roll = Literal["unadjusted", "following", "modified_following", "preceding", "modified_preceding"]

_NUMPY_ROLLS: dict[str, Any] = {
    "following": "following",
    "modified_following": "modifiedfollowing",
    "preceding": "preceding",
    "modified_preceding": "modifiedpreceding",
}
# What traders call a calendar: its city, its currency or its overnight rate.
_ALIASES = {
    "TARGET": ("eur", "estr", "target2"),
    "UnitedStates": ("us", "usd", "newyork"),
    "UnitedStates/SOFR": ("sofr",),
    "UnitedStates/NYSE": ("nyse",),
    "UnitedKingdom": ("uk", "gb", "gbp", "london", "sonia"),
    "Japan": ("jpy", "tokyo"),
    "Switzerland": ("chf", "zurich"),
    "Canada": ("cad", "toronto"),
    "Australia": ("aud", "sydney"),
    "WeekendsOnly": ("weekends",),
}
_NOT_MARKETS = ("Calendar", "JointCalendar", "BespokeCalendar")
_SERIAL_ZERO = np.datetime64("1899-12-30")  # of QuantLib's day numbers
_WEEKDAYS = np.busdaycalendar()


@lru_cache(maxsize=64)
def business_days(calendar: str | None) -> np.busdaycalendar:
    """Monday to Friday without a name. Names joined by `+` are open only when all of them are."""
    if calendar is None:
        return _WEEKDAYS
    closed = []
    for name in calendar.split("+"):
        if (market := _markets().get(_plain(name))) is None:
            raise ValueError(
                f"There is no calendar '{name.strip()}'. Name one of QuantLib's, such as 'TARGET', "
                "'UnitedKingdom' or 'UnitedStates/SOFR', or join several with '+'"
            )
        closed.append(_closed_days(market))
    # Weekends are listed with the holidays, since some markets have moved theirs or make up days on them.
    return np.busdaycalendar(weekmask="1111111", holidays=np.concatenate(closed))


def _known(calendar: str) -> str:
    business_days(calendar)
    return calendar


CalendarName = Annotated[Name, AfterValidator(_known)]


def rolled(days: DateArray, roll: Roll | None, calendar: str | None) -> DateArray:
    """Each closed day moved to a business day. A modified roll turns back rather than leave the month."""
    if roll is None or roll == "unadjusted":
        return days
    return np.asarray(np.busday_offset(days, 0, _NUMPY_ROLLS[roll], busdaycal=business_days(calendar)))


def advanced(days: DateArray, count: int, calendar: str | None) -> DateArray:
    """`count` business days later, or earlier if negative. One after a Saturday is the Monday."""
    roll: Any = "preceding" if count > 0 else "following"
    return np.asarray(np.busday_offset(days, count, roll, busdaycal=business_days(calendar)))


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name).lower()


@cache
def _markets() -> dict[str, tuple[Any, ...]]:
    """QuantLib's calendars by plain name: each one's class, and its market if it has several."""
    import QuantLib

    markets: dict[str, tuple[Any, ...]] = {}
    for name, country in vars(QuantLib).items():
        if isinstance(country, type) and issubclass(country, QuantLib.Calendar) and name not in _NOT_MARKETS:
            markets[_plain(name)] = (country,)
            for market, number in vars(country).items():
                if type(number) is int and not market.startswith("_"):
                    markets[_plain(name + market)] = (country, number)
    markets["unitedstates"] = markets["unitedstatessettlement"]  # QuantLib has no default for it
    return markets | {alias: markets[_plain(name)] for name, aliases in _ALIASES.items() for alias in aliases}


@cache
def _closed_days(market: tuple[Any, ...]) -> DateArray:
    import QuantLib

    country, *number = market
    calendar, serials = country(*number), []
    for year in range(QuantLib.Date.minDate().year(), QuantLib.Date.maxDate().year()):
        whole_year = QuantLib.Date(1, 1, year), QuantLib.Date(31, 12, year), True
        try:
            closed = calendar.holidayList(*whole_year)
        except RuntimeError:  # an exchange that did not yet exist
            closed = QuantLib.WeekendsOnly().holidayList(*whole_year)
        serials += [day.serialNumber() for day in closed]
    return np.asarray(_SERIAL_ZERO + np.array(serials, "timedelta64[D]"))
