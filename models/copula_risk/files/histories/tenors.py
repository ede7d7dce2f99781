"""Series that are named by maturity, such as '3 Mo' and '10Y'."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from pydantic import ValidationError

from copula_risk import capacity
from copula_risk.errors import listed
from copula_risk.files.histories.options import ReadOptions
from copula_risk.files.tabular.options import option_error
from copula_risk.market.curves.spec import CurveSpec

_PER_YEAR = {
    "d|days?": 365,
    "w|wks?|weeks?": 365 / 7,
    "m|mos?|mths?|months?|monate?": 12,
    "y|yrs?|years?|j|jahre?": 1,
}
_YEARS_AND_UNIT = rf"(?P<count>\d{{1,3}}(?:[.,]\d+)?)[\s_-]?(?P<unit>{'|'.join(_PER_YEAR)})"
_AT_THE_END = re.compile(rf"(?:(?P<before>.*)[\s_:])??{_YEARS_AND_UNIT}\.?(?:\s*\(.*\))?", re.IGNORECASE)
# Inside a publisher's code, as in BD.CDN.2YR.DQ.YLD and 'USGG10YR Index'. FRED's DGS10 leaves out the years.
_WITHIN = re.compile(rf"(?P<before>\D*){_YEARS_AND_UNIT}(?![a-z\d])(?P<after>.*)", re.IGNORECASE)
_FRED = re.compile(r"(?P<before>DGS|DFII)(?P<count>\d\d?)(?P<unit>MO|)")
EVERY_CURVE = "*"


class Tenor(NamedTuple):
    years: float
    family: str  # the rest of the name, which the pillars of one curve share


def _tenor(name: str, pattern: re.Pattern[str]) -> Tenor | None:
    if not (match := pattern.fullmatch(name[:200])):
        return None
    unit = match["unit"] or "y"
    per_year = next(count for units, count in _PER_YEAR.items() if re.fullmatch(units, unit, re.IGNORECASE))
    years = float(match["count"].replace(",", ".")) / per_year
    family = (match["before"] or "") + (match.groupdict().get("after") or "")
    return Tenor(years, family.strip(" ._:-")) if 0 < years <= capacity.MAX_YEARS else None


def _tenors(names: Sequence[str]) -> dict[str, Tenor]:
    """A maturity inside a name counts only where other names differ from it by that alone."""
    inside = {name: tenor for name in names if (tenor := _tenor(name, _WITHIN) or _tenor(name, _FRED))}
    counts = Counter(tenor.family for tenor in inside.values())
    inside = {name: tenor for name, tenor in inside.items() if counts[tenor.family] > 1}
    return {name: tenor for name in names if (tenor := _tenor(name, _AT_THE_END) or inside.get(name))}


def tenors_of(names: Sequence[str]) -> dict[str, float]:
    """Years by name. One such name alone proves nothing: 3M is also a company."""
    tenors = _tenors(names)
    return {name: tenor.years for name, tenor in tenors.items()} if len(tenors) > 1 else {}


def curves_of(names: Sequence[str], options: ReadOptions) -> dict[str, CurveSpec]:
    """The curve that the options ask for, if any."""
    if options.curve is None:
        if options.quote or options.compounding:
            raise option_error("curve_required", "Name the 'curve' that these yields form.", "curve")
        return {}
    if options.quote is None:
        message = "Set 'quote' to 'par', 'zero' or 'discount': a file does not say which its series are."
        raise option_error("quote_required", message, "quote")
    if not (tenors := _tenors(names)):
        message = (
            f"A 'curve' needs series named by maturity, such as '3 Mo' or '10Y', and not {listed(names)}."
        )
        raise option_error("no_tenors", message, "curve")
    stated = options.model_dump(include={"quote", "compounding"}, exclude_none=True)
    try:
        return {
            name: CurveSpec(pillars=own, **stated) for name, own in _pillars(tenors, options.curve).items()
        }
    except ValidationError as error:
        reason = error.errors()[0]["msg"].removeprefix("Value error, ")
        message = (
            f"These series make no 'curve'. {reason}. 'series' chooses which are read, "
            "and the 'curve' '*' makes one of each prefix."
        )
        raise option_error("invalid_curve", message, "curve") from None


def _pillars(tenors: dict[str, Tenor], curve: str) -> dict[str, dict[str, float]]:
    """By curve. A file may hold several, as 'EONIA 2W' and 'EURIBOR 2W' show."""
    families: dict[str, dict[str, float]] = {}
    for name, tenor in tenors.items():
        families.setdefault(tenor.family or "yields", {})[name] = tenor.years
    if curve == EVERY_CURVE:
        return families
    overlap = len({tenor.years for tenor in tenors.values()}) < len(tenors)
    everything = {name: tenor.years for name, tenor in tenors.items()}
    return {curve: families.get(curve, everything) if overlap else everything}
