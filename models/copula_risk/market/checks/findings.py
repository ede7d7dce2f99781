"""What the checks find in each series, and the one warning a code that a request makes of it."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from copula_risk.arrays import FloatArray, IntArray
from copula_risk.errors import Notice, Severity
from copula_risk.market.checks.jumps import Jump, find_jumps
from copula_risk.market.checks.spacing import sparse_stretches
from copula_risk.market.checks.stale import StaleRun
from copula_risk.market.levels import Levels, families
from copula_risk.market.observed import ObservedChanges

_MOST_PEERS = 64
_ENOUGH_PEERS = 8  # among these, a series hardly moves the median of its own peers
_SHOWN = 10
_RECENT_DAYS = 40  # a change among these still weighs on today's volatility
_BEYOND_NEWS = 0.35  # a log return. Large stocks fall by a fifth or a quarter on real news now and then
_BEYOND_ANY_NEWS = 0.6  # the same, for a change that looks like no split and no tick
_WEIGHTY = 0.1  # of the summed squares of all the changes, beyond which one of them moves a figure at any age
_CLEAR_RUN = 10
_LOOKS = {
    "split": "a split, unless it is real news",
    "change_of_unit": "a change of unit",
    "jump": "real news or a wrong value",
}
_ADVICE = {
    "price_jump": "Nothing was altered. If a change is not real, correct it or list it in 'model.ignore'.",
    "stale_price": "That is a halt or a dead feed: check the source.",
    "not_daily": "The days between are filled; daily values would be better.",
}


@dataclass(frozen=True)
class Finding:
    """`date` is where it begins and `end_date` where it ends: a bad tick, on the day that it reverses."""

    code: str
    severity: Severity
    series: str
    message: str
    cause: str | None = None
    date: str | None = None
    end_date: str | None = None


def as_warnings(findings: Iterable[Finding]) -> list[Notice]:
    """One for each code. It quotes the gravest and latest findings, and lists every series."""
    by_code: dict[str, list[Finding]] = {}
    for finding in sorted(
        findings, key=lambda each: (each.severity == "warning", each.date or ""), reverse=True
    ):
        by_code.setdefault(finding.code, []).append(finding)
    warnings = []
    for code, found in by_code.items():
        sentences = [finding.message for finding in found[:_SHOWN]]
        if 0 < (grave := sum(each.severity == "warning" for each in found)) < len(sentences):
            sentences.insert(grave, "The rest matter less.")
        if len(found) > _SHOWN:
            sentences.append(f"The history's quality report lists these and {len(found) - _SHOWN:,} more.")
        message = " ".join([*sentences, _ADVICE.get(code, "")]).strip()
        series = tuple(dict.fromkeys(finding.series for finding in found))
        warnings.append(Notice(code, message, series=series, severity=found[0].severity))
    return warnings


def stale_findings(levels: Levels, runs: Iterable[StaleRun], *, filled: bool) -> Iterator[Finding]:
    """Unless `filled`, a run that has ended was left in the sample."""
    for run in runs:
        name, first, last = levels.names[run.column], _label(levels, run.first), _label(levels, run.last)
        until = "to the end" if run.ongoing else f"to {last}"
        done = (
            "which count as missing" if filled or run.ongoing else "which 'gaps': 'drop' leaves as they are"
        )
        message = f"Series '{name}' does not change for {run.length:,} days, from {first} {until}, {done}."
        grave = run.ongoing or (not filled and run.length >= _CLEAR_RUN)
        yield Finding("stale_price", "warning" if grave else "info", name, message, "halt", first, last)


def sparse_findings(levels: Levels, spans: IntArray) -> Iterator[Finding]:
    for column, first, last in sparse_stretches(spans):
        name, days = levels.names[column], (_label(levels, first), _label(levels, last))
        message = f"Series '{name}' has a value only weekly, or less often, from {days[0]} to {days[1]}."
        yield Finding("not_daily", "info", name, message, None, *days)


def jump_findings(levels: Levels, observed: ObservedChanges, places: Sequence[int]) -> Iterator[Finding]:
    """Of the prices and returns among `places`. Their peers come from the whole history, held or not."""
    relative = np.array([at for at in places if levels.prices[at] or levels.returns[at]], np.int64)
    history = levels.history

    @cache
    def peers() -> tuple[list[int], FloatArray]:
        kin = np.flatnonzero(np.array(families(history, range(len(history.names)))) == "prices")
        columns = kin[:: math.ceil(len(kin) / _MOST_PEERS)].tolist()
        changes = Levels(history, columns, levels.rows).observed()
        return columns, np.where(changes.daily, changes.totals, np.nan)

    @cache
    def typical(without: int | None) -> FloatArray:
        columns, changes = peers()
        return _medians(changes[:, [column != without for column in columns]])

    def of_peers(place: int) -> FloatArray:
        return typical(None if len(peers()[0]) >= _ENOUGH_PEERS else int(levels.columns[relative[place]]))

    whole = len(relative) == len(levels.names)
    observed = observed if whole else observed.of_series(relative)
    squares = float(np.einsum("ij,ij->", observed.totals, observed.totals))
    for jump in find_jumps(observed, of_peers):
        grave = _distorts(jump, len(observed.totals), squares)
        yield _described(levels, levels.names[relative[jump.column]], jump, "warning" if grave else "info")


def _distorts(jump: Jump, days: int, squares: float) -> bool:
    """Whether it is likely enough to be wrong, and would move a figure if it were."""
    recent, size = jump.day >= days - _RECENT_DAYS, abs(jump.size)
    weighty = size**2 > _WEIGHTY * squares
    if jump.cause == "jump":
        beyond = size > (_BEYOND_NEWS if recent or weighty else _BEYOND_ANY_NEWS)
        return jump.urgent or beyond or (recent and weighty)
    return jump.urgent or recent or weighty or size > _BEYOND_NEWS


def _described(levels: Levels, name: str, jump: Jump, severity: Severity) -> Finding:
    day, back = _label(levels, jump.day), None if jump.back is None else _label(levels, jump.back)
    looks = f"and back on '{back}', like a bad tick" if back else f"like {_LOOKS[jump.cause]}"
    factor = math.exp(min(jump.size, 700))
    message = f"Series '{name}' jumps on '{day}' by a factor of {factor:.3g}, {looks}."
    return Finding("price_jump", severity, name, message, jump.cause, day, back)


def _medians(changes: FloatArray) -> FloatArray:
    """Of each row's known entries; 0 if it has none. Many times faster than `np.nanmedian`."""
    if not changes.shape[1]:
        return np.zeros(len(changes))
    ordered, counts, rows = np.sort(changes), (~np.isnan(changes)).sum(axis=1), np.arange(len(changes))
    return np.asarray(np.nan_to_num((ordered[rows, (counts - 1) // 2] + ordered[rows, counts // 2]) / 2))


def _label(levels: Levels, day: int) -> str:
    return levels.history.row_label(int(levels.rows[day + 1]))
