"""One level's tests, in a word and a sentence."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from copula_risk.backtest.statistics.battery import Battery
from copula_risk.backtest.statistics.independence import QUANTILE_LAGS
from copula_risk.backtest.statistics.record import Record
from copula_risk.errors import listed
from copula_risk.measures.tail import tail_mass

# Four tests decide, so a correct model fails at most about 4 times in 100.
FAIL_BELOW = 0.01
WARN_BELOW = 0.05
_FEWEST_EXPECTED = 2.5  # exceedances, as in Basel's year at 99%; with fewer, passing proves nothing
# Evidence of clustering is thin if fewer exceedances than this follow closely on another, among so few.
_FEWEST_FOLLOWERS, _FEW_EXCEEDANCES = 3, 20
_TESTS_OF_CLUSTERING = ("christoffersen_independence", "dynamic_quantile")


@dataclass(frozen=True)
class Verdict:
    outcome: Literal["pass", "warn", "fail", "inconclusive"]
    reason: str


def judge(record: Record, tests: Battery) -> Verdict:
    expected = tail_mass(record.days, record.confidence)
    count = f"Exceedances: {record.exceedances:,} in {record.days:,} forecasts, {expected:,.1f} expected."
    faults = {
        "kupiec": "VaR is too low" if record.exceedances > expected else "VaR is too high",
        "christoffersen_independence": "An exceedance depends on whether the last forecast had one",
        "dynamic_quantile": "Exceedances can be predicted from their rate, their past or the VaR",
        "mcneil_frey": "Losses beyond VaR are larger than ES says",
    }
    rejecting = {name: p_value for name, p_value in tests.p_values().items() if p_value < WARN_BELOW}
    deciding = {name: rejecting[name] for name in faults if name in rejecting}
    reasons = [f"{faults[name]} ({name}, p = {p_value:.2g})." for name, p_value in deciding.items()]
    reasons += _zone_reasons(record, tests)
    if _clustering_is_thin(record) and deciding.keys() & _TESTS_OF_CLUSTERING:
        reasons.append("The evidence of clustering rests on few exceedances, so it cannot fail the model.")
        deciding = {name: p_value for name, p_value in deciding.items() if name not in _TESTS_OF_CLUSTERING}
    if reasons:
        failed = min(deciding.values(), default=1.0) < FAIL_BELOW
        return Verdict("fail" if failed else "warn", " ".join([count, *reasons]))
    if expected < _FEWEST_EXPECTED:
        return Verdict("inconclusive", f"{count} That is too few to tell a good model from a bad one.")
    if rejecting:
        return Verdict(
            "pass", f"{count} No deciding test rejects at 5%; of the others, see {listed(rejecting)}."
        )
    return Verdict("pass", f"{count} No test rejects at 5%.")


def _clustering_is_thin(record: Record) -> bool:
    followers = np.count_nonzero(np.diff(record.exceedance_days) <= QUANTILE_LAGS)
    return bool(followers < _FEWEST_FOLLOWERS and record.exceedances < _FEW_EXCEEDANCES)


def _zone_reasons(record: Record, tests: Battery) -> list[str]:
    whole, recent, reasons = tests.traffic_light, tests.traffic_light_250, []
    # In a series of a few days, even no exceedance at all is formally yellow.
    if whole.zone != "green" and record.exceedances:
        reasons.append(f"That is in Basel's {whole.zone} zone.")
    if recent.zone in ("yellow", "red") and recent.exceedances and record.days > recent.days:
        reasons.append(
            f"The last {recent.days} forecasts, with {recent.exceedances}, are in the {recent.zone} zone."
        )
    return reasons
