"""The history that a backtest walks through, and what was known of it on each day."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from copula_risk.arrays import DateArray, IntArray
from copula_risk.errors import InputError, Notice, listed
from copula_risk.market import alignment
from copula_risk.market.factors import FactorMap, dates_of
from copula_risk.market.history import History
from copula_risk.market.screening import Screened
from copula_risk.market.selection import Selection, select, select_usable
from copula_risk.market.spec import Gaps, IgnoredChange, WindowSpec
from copula_risk.market.window import MarketWindow, window_of

# The refusals of a day on which no series can be modelled.
NOTHING_PRICED = ("stale_series", "empty_series", "too_few_observations")


class Known(NamedTuple):
    window: MarketWindow
    rows: IntArray  # of the history


@dataclass(frozen=True, eq=False)
class BacktestDays:
    history: History
    series: frozenset[str]
    rows: IntArray  # of the history: day d is the change from `rows[d]` to `rows[d + 1]`
    factors: int
    shared: WindowSpec  # what all the models agree on, so that they hold the same positions
    whole: MarketWindow | None  # all days as given, if none is missing
    suspects: IntArray  # how many days before each one may be stale or are ignored
    warnings: tuple[Notice, ...]

    @classmethod
    def of(
        cls, history: History, series: Collection[str], specs: Sequence[WindowSpec], reach: int | None
    ) -> Self:
        """The latest `reach` changes, or all."""
        shared = _shared(history, series, specs, reach)
        selection = select(history, series, shared.of_window(window=reach, proxies=None))
        if shared.gaps == "drop" or len(selection.rows) < 2:
            selection.check()
        screened = Screened.of(selection)
        # These speak of a single window, and mean nothing here.
        warnings = [
            each for each in selection.warnings() if each.code not in ("short_history", "as_of_earlier")
        ]
        warnings += screened.warnings()
        given, whole = screened.levels.observed(), None
        if given.daily.all():
            whole = window_of(Screened(selection, screened.levels, given, (), ()))
            warnings += whole.warnings
            whole = whole.without_warnings()
        flat = given.totals == 0
        suspects = np.concatenate([[False, False], (flat[2:] & flat[1:-1] & flat[:-2]).any(axis=1)])
        suspects[[day for day, _ in screened.ignored]] = True
        warnings += _filled_warnings(screened)
        if whole is not None and not any(spec.proxies or spec.ignore for spec in specs):
            history = history.part(slice(None), selection.columns)  # every part carries it to its worker
        return cls(
            history,
            frozenset(series),
            selection.rows,
            len(FactorMap(selection.history, selection.needed).names),
            shared,
            whole,
            np.cumulative_sum(suspects, include_initial=True),
            tuple(warnings),
        )

    @property
    def count(self) -> int:
        return len(self.rows) - 1

    @property
    def dates(self) -> DateArray | None:
        return dates_of(self.history, self.rows)

    @property
    def ignored(self) -> Sequence[IgnoredChange]:
        return self.shared.ignore or ()

    def known(self, days: int, spec: WindowSpec) -> Known:
        """All that a model may see once `days` changes have happened. It is filled from those days alone."""
        first = 0 if spec.window is None else days - spec.window
        if self.whole is not None and self.suspects[days] == self.suspects[first]:
            return Known(self.whole.between(first, days), self.rows[first : days + 1])
        history = self.history.part(slice(self.rows[days] + 1))
        if self.shared.gaps == "drop":
            selection = select(history, self.series, spec)
        else:
            selection = self._usable(history, spec)
        return Known(window_of(Screened.of(selection)).without_warnings(), selection.rows)

    def _usable(self, history: History, spec: WindowSpec) -> Selection:
        usable = select_usable(history, self.series, self.shared)
        if (spec.window, spec.proxies, spec.ignore) == (
            self.shared.window,
            self.shared.proxies,
            self.shared.ignore,
        ):
            return usable
        return select_usable(usable.history, [history.names[column] for column in usable.needed], spec)


def _shared(
    history: History, series: Collection[str], specs: Sequence[WindowSpec], reach: int | None
) -> WindowSpec:
    proxies = {
        name: proxy
        for name, proxy in (specs[0].proxies or {}).items()
        if all(name in (spec.proxies or {}) for spec in specs)
    }
    return WindowSpec.model_construct(
        window=min((spec.window for spec in specs if spec.window), default=None),
        gaps=_gaps(history, series, specs, reach),
        proxies=proxies or None,
        ignore=tuple(dict.fromkeys(change for spec in specs for change in spec.ignore or ())) or None,
    )


def _gaps(history: History, series: Collection[str], specs: Iterable[WindowSpec], reach: int | None) -> Gaps:
    """All models forecast the same days, so they treat gaps alike."""
    asked = {spec.gaps or ("fill" if spec.proxies else None) for spec in specs} - {None}
    if asked == {"fill"} or asked == {"drop"}:
        return "fill" if "fill" in asked else "drop"
    selection = select(history, series, WindowSpec.model_construct(window=reach))
    if asked:
        present = selection.present[max(selection.rows.min(initial=history.rows), 0) :]
        if (~present.all(axis=1) & present.any(axis=1)).any():
            message = (
                "The models forecast the same days, so on a history with gaps all must 'fill' or all 'drop'."
            )
            raise InputError("conflicting_fields", message, "/models")
        return "fill"
    delisted = alignment.stopped(history, alignment.last_rows(selection.present)).any()
    return "fill" if delisted or selection.spec.gaps == "fill" else "drop"


def _filled_warnings(screened: Screened) -> list[Notice]:
    needed = len(screened.selection.needed)
    missing = (~screened.observed.daily[:, :needed]).any(axis=0)
    if not (names := tuple(screened.levels.names[at] for at in np.flatnonzero(missing))):
        return []
    message = (
        f"Some days of {listed(names)} are missing. Each forecast fills them from its own window, and the "
        "realised P&L uses real prices only."
    )
    return [Notice("gaps_filled", message, series=names, severity="info")]
