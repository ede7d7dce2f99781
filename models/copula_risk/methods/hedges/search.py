"""Finding the series that others nearly span, and what spans each."""

from dataclasses import replace

import numpy as np

from copula_risk.arrays import BoolArray, FloatArray, IntArray
from copula_risk.methods.hedges.regression import EXACT, Regression, forward_selection, long_basket, ridge
from copula_risk.methods.hedges.spread import Form, Spread, regressors
from copula_risk.numerics.neighbours import nearest_neighbours
from copula_risk.numerics.principal_axes import principal_axes

# Of a series' variance. Separate margins add a few percent to any hedge, which matters only below this.
TIGHT = 0.06
_PROMISING = 0.1  # in a screen, which sees fewer series or cruder weights than the regression
_ROUGHLY_PROMISING = 0.3
_CLEARLY_BETTER = 0.8  # the error of a less plain form, against that of a plainer one
# Of a series' deviation. A difference of larger terms would magnify the errors of their own models.
_LARGEST_TERM = 1.5
_NEIGHBOURS = 16
_BASKET = 4  # parents among the neighbours, from which on others may be missing
_BROAD = 10  # parents, from which on a ridge on all the series is tried
_MOST_BASKET_WORK = 1e9  # members × days², which takes about a second
_SCREENED_FACTORS = 16
_MOST_SERIES_INVERTED = 1_000
_WIDE_SEARCH_CELLS, _FEWEST_WIDE_SEARCHES = 50_000_000, 8  # series × days, over the searches of all series
_MOST_FAILURES = 3
_OUTLIER = 4.0  # deviations; a larger move counts as one of this size, so that one shared jump proves nothing


def find_spreads(
    changes: FloatArray, absolute: BoolArray, risky: BoolArray
) -> list[tuple[Spread, FloatArray]]:
    """Each with its values on the days of series × days. A spread's parents come before it."""
    if risky.sum() < 2:
        return []
    search = _Search(changes, absolute, risky)
    shares = search.shares_given_all()
    if shares is None or shares.min() < _PROMISING:
        search.among_neighbours(None if shares is None else shares < _PROMISING)
        search.among_all()
    return search.found[::-1]


class _Search:
    """A series that is found stops being a candidate parent, so that no two explain each other."""

    def __init__(self, changes: FloatArray, absolute: BoolArray, risky: BoolArray) -> None:
        self._changes, self._absolute, self._free = changes, absolute, risky.copy()
        self._settled = ~risky  # found, tried against all the others, or needed day by day as a parent
        centred = changes - changes.mean(axis=1, keepdims=True)
        self._deviations = np.sqrt(np.einsum("it,it->i", centred, centred))
        # The mean size of a normal move is 0.8 deviations, and one jump hardly changes it.
        sizes = np.abs(centred).mean(axis=1, keepdims=True) / 0.8
        self._standardised = centred / np.where(risky[:, None], sizes, np.inf)
        self._unit = self._standardised / np.maximum(np.abs(self._standardised).mean(axis=0) / 2, 1)
        self._unit /= np.where(risky, np.linalg.norm(self._unit, axis=1), 1)[:, None]
        self._wide_searches = max(_WIDE_SEARCH_CELLS // changes.size, _FEWEST_WIDE_SEARCHES)
        self.found: list[tuple[Spread, FloatArray]] = []

    def shares_given_all(self) -> FloatArray | None:
        """Of each series' variance, left by all the others; none if they are too many to invert."""
        rows, days = np.flatnonzero(self._free), self._changes.shape[1]
        if len(rows) > min(0.9 * days, _MOST_SERIES_INVERTED):
            return None
        shares = np.full(len(self._free), np.inf)
        shares[rows] = _shares(self._unit[rows] @ self._unit[rows].T) * days / (days - len(rows))
        return shares

    def among_neighbours(self, hopeful: BoolArray | None) -> None:
        """Pairs, triangles and small baskets, the tightest first."""
        rows = np.flatnonzero(self._free)
        # Without the market's move, an index is nearest to its own members, and not to any large stock.
        unit = self._unit[rows].astype(np.float32)
        market = principal_axes(unit, 1).T.astype(np.float32) @ unit
        unit -= (unit @ market.T) * market / np.vdot(market, market)
        neighbours = nearest_neighbours(unit, min(_NEIGHBOURS, len(rows) - 1))
        near = dict(zip(rows.tolist(), rows[np.sort(neighbours.rows)], strict=True))
        if hopeful is None:  # as if the neighbours were unrelated to each other
            left = np.einsum("it,it->i", unit, unit) * (1 - np.square(neighbours.correlations).sum(axis=1))
            hopeful = np.isin(np.arange(len(self._free)), rows[left < _ROUGHLY_PROMISING])

        def share(row: int) -> float:
            block = self._unit[[row, *near[row][self._free[near[row]]]]]
            return float(_shares(block @ block.T)[0])

        # Of two copies the later one is taken, whatever the rounding.
        shares = {row: share(row) * (1 - 1e-6 * row / len(hopeful)) for row in near if hopeful[row]}
        wide_searches = self._wide_searches
        for row in sorted((row for row in shares if shares[row] < _PROMISING), key=shares.__getitem__):
            if self._settled[row] or share(row) > _PROMISING:
                continue
            pool = near[row][self._free[near[row]]]
            best = self._regressed(row, pool)
            incomplete = len(best[0].parents) >= _BASKET or 2 * len(pool) < len(near[row])
            if incomplete and best[0].unexplained and wide_searches:
                wide_searches -= 1
                best = min(best, self._regressed_on_all(row), key=lambda each: each[0].unexplained)
            self._accept(*best)

    def among_all(self) -> None:
        """Broad indices, which no few series span."""
        failures = 0
        for _ in range(self._wide_searches):
            if self._free.sum() < 2:
                return
            shares = self.shares_given_all()
            shares = np.where(
                self._settled, np.inf, self._shares_given_factors() if shares is None else shares
            )
            row = int(shares.argmin())
            if shares[row] > TIGHT or failures == _MOST_FAILURES:
                return
            if not self._accept(*self._regressed_on_all(row)):
                failures, self._settled[row] = failures + 1, True

    def _shares_given_factors(self) -> FloatArray:
        unit = self._unit[self._free].astype(np.float32)
        components = principal_axes(unit, min(_SCREENED_FACTORS, len(unit) // 2)).T @ unit
        shares = np.full(len(self._free), np.inf)
        shares[self._free] = 1 - np.square(unit @ np.linalg.qr(components.T)[0]).sum(axis=1)
        return shares

    def _accept(self, spread: Spread, values: FloatArray) -> bool:
        """The relation, from the side of its largest term if that is far larger than the series."""
        if spread.unexplained < TIGHT and (terms := self._terms(spread)).max() > _LARGEST_TERM:
            largest = int(spread.parents[terms.argmax()])
            spread, values = self._regressed(largest, np.setxor1d(spread.parents, [largest, spread.row]))
        if (
            self._settled[spread.row]
            or spread.unexplained >= TIGHT
            or self._terms(spread).max() > _LARGEST_TERM
        ):
            return False
        self.found.append((spread, values))
        self._free[spread.row], self._settled[spread.row] = False, True
        self._settled[spread.parents] |= spread.compounds_daily
        return True

    def _terms(self, spread: Spread) -> FloatArray:
        return np.asarray(
            np.abs(spread.weights) * self._deviations[spread.parents] / self._deviations[spread.row]
        )

    def _regressed_on_all(self, row: int) -> tuple[Spread, FloatArray]:
        others = np.flatnonzero(self._free)
        return self._regressed(row, others[others != row])

    def _regressed(self, row: int, pool: IntArray) -> tuple[Spread, FloatArray]:
        """In the plainest form that fits about as well as any."""
        day_weights = 1 / np.maximum(np.abs(self._standardised[row]) / _OUTLIER, 1)
        form: Form = "linear"
        best = self._in_form(row, pool, form, day_weights)
        prices = pool[~self._absolute[pool]]
        for other in ("rebalanced", "held") if len(prices) and not self._absolute[row] else ():
            if EXACT < best.unexplained < 2 * _PROMISING:
                fit = self._in_form(row, prices, other, day_weights)
                if fit.unexplained < _CLEARLY_BETTER * best.unexplained:
                    best, form = fit, other
        spread = Spread(row, best.rows, best.coefficients, form, float(best.unexplained))
        values = spread.observed(self._changes) + best.optimism / day_weights
        if values.var() < EXACT * self._changes[row].var():
            return replace(spread, unexplained=0.0), np.full(len(values), values.mean())
        return spread, values

    def _in_form(self, row: int, pool: IntArray, form: Form, day_weights: FloatArray) -> Regression:
        series = self._changes[row]
        candidates = regressors(self._changes[pool], series, form) * day_weights
        target = (series if form == "linear" else np.expm1(series)) * day_weights
        fit = forward_selection(candidates, target, day_weights)
        if len(fit.rows) >= _BROAD and EXACT < fit.unexplained < _PROMISING:
            # The choice of the parents saw every day, which leaving days out afterwards does not undo.
            flattery = np.exp(2 * len(fit.rows) * np.log(len(pool) / len(fit.rows)) / len(target))
            fit = replace(fit, unexplained=fit.unexplained * flattery)
            fit = min(fit, ridge(candidates, target, day_weights), key=lambda each: each.unexplained)
            if form != "linear" and len(target) <= len(pool) <= _MOST_BASKET_WORK / len(target) ** 2:
                basket = long_basket(candidates, target, day_weights)
                fit = basket if basket.unexplained < _CLEARLY_BETTER * fit.unexplained else fit
        return replace(fit, rows=pool[fit.rows])


def _shares(correlation: FloatArray) -> FloatArray:
    """In an exact relation, the least share goes to the series of the greatest weight, such as the index."""
    return np.asarray(1 / np.diag(np.linalg.inv(correlation + EXACT * np.eye(len(correlation)))))
