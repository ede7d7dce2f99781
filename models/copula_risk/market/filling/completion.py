"""Every missing daily change of a window, filled group by group from the longest series to the shortest."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from copula_risk.arrays import BoolArray, FloatArray, IntArray
from copula_risk.market.filling.closures import fill_closures
from copula_risk.market.filling.donors import Donors
from copula_risk.market.filling.listings import Regressors, fill_listing
from copula_risk.market.filling.scaling import clear_drifts, common_volatility, deviations, standardised
from copula_risk.market.observed import ObservedChanges

LAST_DAY_OUTCOMES = 256
_LONG_SHARE = 0.8  # of the days of its group's fullest series
# The move from Friday to Monday is about one day's. Shared among three days, it would dilute a stock's daily
# risk as soon as the book held a coin. With this much more on two of them, each has a trading day's variance.
_WEEKEND_SCALE = 1.5**0.5
_GROWTH = 1.25  # of the peers, after which their factors are found afresh


@dataclass(frozen=True, eq=False)
class Completion:
    changes: FloatArray  # days × series
    expected: FloatArray  # the same without any drawn surprise
    surprises: FloatArray  # outcomes × series: how else the last day may have gone; no rows if it is known


def complete(
    observed: ObservedChanges,
    names: Sequence[str],
    keys: IntArray,
    groups: Sequence[IntArray],
    proxies: Mapping[int, int],
    weekends: BoolArray,
) -> Completion:
    """`keys` identify the days. A series is filled from its proxy if it has one, and else from its group."""
    days = len(keys)
    panel = _Panel(observed, names, groups, proxies, weekends)
    outcomes = 0 if observed.spans[-1].all() else LAST_DAY_OUTCOMES
    donors = Donors.choose(keys, panel.scores[:, panel.long], observed.daily[:, panel.long], outcomes)
    completed = np.zeros((2, len(donors.days), len(names)))
    for group in groups:
        panel.fill_group(group, donors, completed)
    for column, proxy in proxies.items():
        regressors = Regressors.of_proxy(completed[:, :, [proxy]], days)
        panel.fill_short(np.array([column]), regressors, donors, completed)
    completed *= panel.volatility[donors.days]
    completed += panel.drifts
    changes, expected = (np.where(observed.daily, observed.totals, each[:days]) for each in completed)
    return Completion(changes, expected, completed[0, days:] - completed[1, days:])


class _Panel:
    """The changes without their drift, and divided by their group's volatility of the day."""

    def __init__(
        self,
        observed: ObservedChanges,
        names: Sequence[str],
        groups: Sequence[IntArray],
        proxies: Mapping[int, int],
        weekends: BoolArray,
    ) -> None:
        self.weekends = np.flatnonzero(weekends)
        self.names, self.drifts = names, clear_drifts(observed)
        self.observed = ObservedChanges(observed.totals - self.drifts * observed.spans, observed.spans)
        known = observed.spans > 0
        self.changes = self.observed.totals / np.sqrt(np.maximum(observed.spans, 1))
        scales = deviations(self.changes, known)
        self.free: BoolArray = scales > 0  # those that move, and have no proxy
        self.free[list(proxies)] = False
        self.long = np.zeros(len(names), np.bool_)
        self.volatility = np.ones_like(self.changes)
        for group in groups:
            counts = observed.counts[group] * self.free[group]
            long = group[counts >= max(_LONG_SHARE * counts.max(), 1)]
            self.long[long] = True
            common = common_volatility(self.changes[:, long] / scales[long], known[:, long])
            self.volatility[:, group] = common[:, None]
        for column, proxy in proxies.items():
            self.volatility[:, column] = self.volatility[:, proxy]
        self.changes /= self.volatility
        self.scales = deviations(self.changes, known)
        self.scores = standardised(self.changes, self.scales)

    def fill_group(self, group: IntArray, donors: Donors, completed: FloatArray) -> None:
        done, short = group[self.long[group]], group[self.free[group] & ~self.long[group]]
        if not len(done):
            return
        names = [self.names[column] for column in done]
        known = self.observed.daily[:, done]
        if 2 * known.sum() < self.observed.counts[done].sum():  # weekly values must lend their own surprises
            known = self.observed.spans[:, done] > 0
        filled = fill_closures(self.scores[:, done] * known, known, donors, names) * self.scales[done]
        completed[:, :, done] = self._bridged(filled, done)
        counts, peers = self.observed.counts, 0
        while len(short):
            if len(done) >= _GROWTH * peers:
                regressors = Regressors.of_peers(completed.take(done, axis=2), len(self.changes))
                peers = len(done)
            next_longest = 2 * counts[short] >= counts[short].max()
            self.fill_short(short[next_longest], regressors, donors, completed)
            done, short = np.concatenate([done, short[next_longest]]), short[~next_longest]

    def fill_short(
        self, columns: IntArray, regressors: Regressors, donors: Donors, completed: FloatArray
    ) -> None:
        changes, spans = (each.take(columns, axis=1).T.copy() for each in (self.changes, self.observed.spans))
        filled = [
            fill_listing(own, own_spans, regressors, donors, self.names[column])
            for column, own, own_spans in zip(columns, changes, spans, strict=True)
        ]
        completed[:, :, columns] = self._bridged(np.moveaxis(np.array(filled), 0, -1), columns)

    def _bridged(self, filled: FloatArray, columns: IntArray) -> FloatArray:
        observed, volatility = self.observed.of_series(columns), self.volatility[:, columns]
        filled[0, self.weekends] *= np.where(observed.daily[self.weekends], 1.0, _WEEKEND_SCALE)
        for each in filled[:, : len(volatility)]:
            each[:] = observed.bridged(each * volatility) / volatility
        return filled
