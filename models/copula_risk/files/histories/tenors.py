"""Series that are named by maturity, such as '3 Mo' and '10Y'."""

import re
from collections.abc import Sequence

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
_TENOR = re.compile(
    rf"(?:.*[\s_:])??(\d{{1,3}}(?:[.,]\d+)?)[\s_-]?({'|'.join(_PER_YEAR)})\.?(?:\s*\(.*\))?", re.IGNORECASE
)


def years_of(name: str) -> float | None:
    if not (match := _TENOR.fullmatch(name[:200])):
        return None
    per_year = next(count for unit, count in _PER_YEAR.items() if re.fullmatch(unit, match[2], re.IGNORECASE))
    years = float(match[1].replace(",", ".")) / per_year
    return years if 0 < years <= capacity.MAX_YEARS else None


def tenors_of(names: Sequence[str]) -> dict[str, float]:
    """Years by name. One such name alone proves nothing: 3M is also a company."""
    tenors = {name: years for name in names if (years := years_of(name))}
    return tenors if len(tenors) > 1 else {}


def curves_of(names: Sequence[str], options: ReadOptions) -> dict[str, CurveSpec]:
    """The curve that the options ask for, if any."""
    if options.curve is None:
        if options.quote or options.compounding:
            raise option_error("curve_required", "Name the 'curve' that these yields form.", "curve")
        return {}
    if options.quote is None:
        message = "Set 'quote' to 'par' or 'zero': a file does not say which its yields are."
        raise option_error("quote_required", message, "quote")
    pillars = {name: years for name in names if (years := years_of(name))}
    if not pillars:
        message = (
            f"A 'curve' needs series named by maturity, such as '3 Mo' or '10Y', and not {listed(names)}."
        )
        raise option_error("no_tenors", message, "curve")
    stated = options.model_dump(include={"quote", "compounding"}, exclude_none=True)
    try:
        return {options.curve: CurveSpec(pillars=pillars, **stated)}
    except ValidationError as error:
        reason = error.errors()[0]["msg"].removeprefix("Value error, ")
        message = f"These series make no 'curve'. {reason}. 'series' chooses which are read."
        raise option_error("invalid_curve", message, "curve") from None
