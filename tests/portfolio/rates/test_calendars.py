import datetime
import subprocess
import sys

import numpy as np
import pytest
import QuantLib as ql  # noqa: N813

from copula_risk.portfolio.conventions.calendars import advanced, business_days, rolled
from copula_risk.portfolio.conventions.tenors import tenor_date, tenor_years
from tests.support.quantlib import date_of

DAYS = np.arange("2024-01-01", "2025-01-10", dtype="datetime64[D]")
SOFR = ql.UnitedStates(ql.UnitedStates.SOFR)
CALENDARS = {
    "TARGET": ql.TARGET(),
    "UnitedStates/SOFR": SOFR,
    "united states (government bond)": ql.UnitedStates(ql.UnitedStates.GovernmentBond),
    "London + sofr": ql.JointCalendar(ql.UnitedKingdom(), SOFR),
    "China/IB": ql.China(ql.China.IB),  # opens on some weekends
    "Russia/MOEX": ql.Russia(ql.Russia.MOEX),  # has no holidays before 2012
    None: ql.WeekendsOnly(),
}
ROLLS = {
    "unadjusted": ql.Unadjusted,
    "following": ql.Following,
    "modified_following": ql.ModifiedFollowing,
    "preceding": ql.Preceding,
    "modified_preceding": ql.ModifiedPreceding,
}


@pytest.mark.parametrize("name", CALENDARS)
def test_dates_roll_and_advance_as_in_quantlib(name):
    calendar, dates = CALENDARS[name], [date_of(day) for day in DAYS.tolist()]
    for roll, convention in ROLLS.items():
        assert rolled(DAYS, roll, name).tolist() == [
            calendar.adjust(day, convention).to_date() for day in dates
        ]
    for count in (-2, 0, 2):
        expected = [calendar.advance(day, count, ql.Days).to_date() for day in dates]
        assert advanced(DAYS, count, name).tolist() == expected


@pytest.mark.parametrize("name", ["Atlantis", "TARGET+", "JointCalendar", "Settings"])
def test_an_unknown_calendar_is_refused_with_examples(name):
    with pytest.raises(ValueError, match=r"no calendar .* 'TARGET'"):
        business_days(name)


@pytest.mark.parametrize("tenor", ["5Y", "18M", "1Y6M", "2W", "10D", "-3M"])
def test_a_tenor_reaches_quantlibs_date(tenor):
    for day in (datetime.date(2024, 2, 29), datetime.date(2023, 8, 31)):
        assert tenor_date(day, tenor) == (date_of(day) + ql.Period(tenor)).to_date()


def test_a_tenor_in_days_counts_a_calendars_business_days():
    assert tenor_date(datetime.date(2024, 3, 28), "2D", "TARGET") == datetime.date(2024, 4, 3)
    assert (tenor_years("1Y6M"), tenor_years("-73D")) == (1.5, -0.2)


def test_quantlib_is_not_loaded_until_a_calendar_is_named():
    script = (
        "import sys, copula_risk.portfolio.spec; from copula_risk.portfolio.conventions import calendars;"
        "calendars.business_days(None); print('QuantLib' in sys.modules);"
        "calendars.business_days('TARGET'); print('QuantLib' in sys.modules)"
    )
    answer = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert answer.stdout.split() == ["False", "True"]
