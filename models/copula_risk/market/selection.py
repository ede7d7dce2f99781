"""Which rows and series of a history make up a window, and which series it cannot serve."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from copula_risk import capacity
from copula_risk.arrays import BoolArray, IntArray
from copula_risk.errors import InputError, Notice, json_pointer, listed
from copula_risk.market import alignment
from copula_risk.market.filling.listings import MIN_OWN_CHANGES
from copula_risk.market.history import History
from copula_risk.market.levels import RETURN_KINDS, families
from copula_risk.market.pillars import with_pillars
from copula_risk.market.spec import Gaps, WindowSpec

_MOST_LENDERS = 50
_FULL_SHARE = 0.8


@dataclass(frozen=True, eq=False)
class Selection:
    history: History
    spec: WindowSpec  # with `gaps` resolved
    needed: Sequence[int]  # columns of the history, in its order
    lenders: Sequence[int]  # others that only lend their moves: proxies, and peers where none is needed
    proxies: Mapping[int, int]
    rows: IntArray  # the one before a first return may be -1

    @property
    def columns(self) -> list[int]:
        return [*self.needed, *self.lenders]

    @cached_property
    def present(self) -> BoolArray:
        """All rows of the history × `columns`."""
        return alignment.presence(self.history, self.columns)

    def refusals(self) -> Iterator[tuple[int, InputError]]:
        """Each column that cannot be modelled, and why."""
        history, columns, last = self.history, self.columns, alignment.last_rows(self.present)
        first = self.rows[0] if len(self.rows) else 0
        for at in np.flatnonzero(alignment.stopped(history, last)):
            if columns[at] not in self.proxies or last[at] < max(first, 0):
                yield columns[at], alignment.stop_refusal(history, columns[at], last[at])
        if self.spec.gaps == "drop" or self.present[max(first, 0) :].all():
            return
        counts, family = _changes(history, columns, self.present, self.rows), families(history, columns)
        fullest, enough = _fullest(family, counts), _enough(len(self.rows) - 1)
        for column, count, kin in zip(columns, counts.tolist(), family, strict=True):
            name, leaning = history.names[column], fullest[kin] >= enough
            if not leaning or (count < MIN_OWN_CHANGES and column not in self.proxies):
                least = (
                    f"{MIN_OWN_CHANGES}, or one price with a proxy in 'model.proxies'"
                    if leaning
                    else f"{capacity.MIN_OBSERVATIONS} without a longer series of its kind to lean on"
                )
                message = f"Series '{name}' has {count} daily changes in the window; the minimum is {least}."
                yield (
                    column,
                    InputError("too_few_observations", message, json_pointer("history", "series", name)),
                )

    def check(self) -> None:
        days = max(len(self.rows) - 1, 0)
        for _, error in self.refusals():
            if days >= capacity.MIN_OBSERVATIONS or error.code != "too_few_observations":
                raise error
        if days < capacity.MIN_OBSERVATIONS:
            shortest = self.history.names[self.columns[self.present.sum(axis=0).argmin()]]
            message = (
                f"The series have {days} daily changes in common; the minimum is "
                f"{capacity.MIN_OBSERVATIONS}. The shortest is '{shortest}'."
            )
            raise InputError("too_few_observations", message, "/history/series")

    def warnings(self) -> list[Notice]:
        window, days, dropping = self.spec.window, len(self.rows) - 1, self.spec.gaps == "drop"
        warnings = []
        if window is not None and window > days:
            message = f"The window is {window} days, but the history has {days}; all of them are used."
            warnings.append(Notice("short_history", message, severity="info"))
        if dropping:
            first = max(self.rows[0], 0) if days == window else 0
            warnings += alignment.dropped_rows_warnings(self.history, self.needed, self.present[first:])
        return warnings + alignment.early_end_warnings(
            self.history, self.rows[-1], "every" if dropping else "any"
        )


def select(
    history: History, series: Collection[str] | None, spec: WindowSpec, *, whole: bool = False
) -> Selection:
    """The rows of `series`, or of all. Nothing is refused here for being too short or out of date.

    If the `whole` window matters, as in a replay, any other series may lend the days that are lacking.
    """
    needed = columns_of(history, series)
    proxies = _proxies(history, needed, spec)
    lenders = sorted(set(proxies.values()).difference(needed))
    columns = needed + lenders
    present = alignment.presence(history, columns)
    rows = _latest(history, columns, np.flatnonzero(present.any(axis=1)), spec.window)
    gaps = spec.gaps or ("fill" if spec.proxies else _released_gaps(history, columns, present, rows, spec))
    if gaps == "drop":
        going = not alignment.stopped(history, alignment.last_rows(present)).any()
        rows = _latest(
            history, columns, alignment.common_rows(history, present) if going else rows, spec.window
        )
    elif len(rows) and (peers := _peers(history, columns, present, rows, spec.window, whole=whole)):
        start = present.any(axis=1).argmax()
        earlier = np.flatnonzero(alignment.presence(history, peers)[:start].any(axis=1))
        lenders += peers
        rows = _latest(history, needed + lenders, np.concatenate([earlier, rows[rows >= start]]), spec.window)
    return Selection(history, spec.of_window(gaps=gaps), needed, lenders, proxies, rows)


def select_usable(history: History, series: Collection[str], spec: WindowSpec) -> Selection:
    """Those of `series` that have a real price at the history's end, and enough of a past to be modelled.

    A curve goes on without a pillar that has neither. If no series is left, the refusal is raised.
    """
    while True:
        selection = select(history, series, spec)
        unusable = {column for column, _ in selection.refusals()}
        unusable.update(at for at in selection.proxies if alignment.has_stopped(history, at))
        proxies = {at: proxy for at, proxy in selection.proxies.items() if proxy not in unusable}
        left = {history.names[at] for at in selection.needed if at not in unusable}
        if len(proxies) < len(selection.proxies):  # without its proxy, a series may yet stand alone
            spec = spec.of_window(
                proxies={history.names[at]: history.names[to] for at, to in proxies.items()}
            )
        elif left and len(left) < len(selection.needed):
            history, series = with_pillars(history, left), left
        else:
            selection.check()
            return selection


def columns_of(history: History, series: Collection[str] | None) -> list[int]:
    wanted = set(history.names if series is None else series)
    if unknown := sorted(wanted.difference(history.names)):
        message = f"The history has no series {listed(unknown)}; it has {listed(history.names)}."
        raise InputError("unknown_series", message, "/history/series")
    return [column for column, name in enumerate(history.names) if name in wanted]


def _latest(history: History, columns: Sequence[int], rows: IntArray, window: int | None) -> IntArray:
    if len(rows) and all(history.kinds[column] in RETURN_KINDS for column in columns):
        rows = np.concatenate([[rows[0] - 1], rows])  # a first return needs no row before it
    return rows if window is None else rows[-window - 1 :]


def _released_gaps(
    history: History, columns: Sequence[int], present: BoolArray, rows: IntArray, spec: WindowSpec
) -> Gaps:
    """The first release always dropped. A model that it echoed keeps its figures where they were sound."""
    common = np.asarray(present.all(axis=1))
    if len(_latest(history, columns, np.flatnonzero(common), spec.window)) <= capacity.MIN_OBSERVATIONS:
        return "fill"
    return "drop" if (~common[rows[1:]]).mean() <= alignment.TOLERABLE_LOSS else "fill"


def _proxies(history: History, needed: Sequence[int], spec: WindowSpec) -> dict[int, int]:
    if not spec.proxies:
        return {}
    column_of, proxies = {name: column for column, name in enumerate(history.names)}, {}
    family, wanted = families(history, range(len(history.names))), set(needed)
    for name, proxy in spec.proxies.items():
        pointer = json_pointer("model", "proxies", name)
        for unknown in {name, proxy} - column_of.keys():
            raise InputError("unknown_series", f"The history has no series '{unknown}'.", pointer)
        own, other = (family[column_of[each]].replace("_", " ") for each in (name, proxy))
        if own != other and not all(each.startswith(("curve", "rates")) for each in (own, other)):
            message = f"'{name}' ({own}) and its proxy '{proxy}' ({other}) are not of one kind."
            raise InputError("proxy_mismatch", message, pointer)
        if column_of[name] in wanted:
            proxies[column_of[name]] = column_of[proxy]
    return proxies


def _changes(history: History, columns: Sequence[int], present: BoolArray, rows: IntArray) -> IntArray:
    """How many changes each series has on `rows`."""
    returns = np.array([history.kinds[column] in RETURN_KINDS for column in columns])
    if not len(rows):
        return np.zeros(len(columns), np.int64)
    from_the_first = present[max(rows[0], 0)] & (rows[0] >= 0)
    return np.asarray(np.maximum(present[rows[1:]].sum(axis=0) - (~returns & ~from_the_first), 0))


def _enough(days: int) -> float:
    """The changes that a family's fullest series needs. In the shortest window, holidays may take a few."""
    return min(capacity.MIN_OBSERVATIONS, _FULL_SHARE * days)


def _fullest(family: Sequence[str], counts: IntArray) -> dict[str, int]:
    order = np.argsort(counts).tolist()
    return {family[at]: int(counts[at]) for at in order}


def _peers(
    history: History,
    columns: Sequence[int],
    present: BoolArray,
    rows: IntArray,
    window: int | None,
    *,
    whole: bool,
) -> list[int]:
    """Series that are not needed play a part only where no needed one of their family is long enough."""
    days = min(window or history.rows, rows[-1]) if whole else len(rows) // 2
    least = _enough(len(rows) - 1) if len(rows) > capacity.MIN_OBSERVATIONS else capacity.MIN_OBSERVATIONS
    enough, taken = max(least, _FULL_SHARE * days), set(columns)
    if len(rows) > enough and present[rows[1:]].all():
        return []
    fullest = _fullest(families(history, columns), _changes(history, columns, present, rows))
    wanting = {kin for kin, count in fullest.items() if count < enough and not kin.startswith("curve")}
    if not wanting:
        return []
    family = families(history, range(len(history.names)))
    others = np.array([at for at, kin in enumerate(family) if kin in wanting and at not in taken], np.int64)
    values = history.values[: rows[-1] + 1, others][-1 - (window or history.rows) :]
    counts = (~np.isnan(values)).sum(axis=0)
    floors = np.array([{"prices": 0, "simple_returns": -1}.get(history.kinds[at], -np.inf) for at in others])
    fit = (counts > np.array([max(capacity.MIN_OBSERVATIONS, fullest[family[at]] + 1) for at in others])) & ~(
        values <= floors
    ).any(axis=0)
    fit &= ~alignment.stopped(history, alignment.last_rows(alignment.presence(history, others.tolist())))
    return sorted(others[fit][np.argsort(-counts[fit], kind="stable")[:_MOST_LENDERS]].tolist())
