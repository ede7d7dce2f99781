"""The model that is simulated when some series are nearly spanned by others: each gives way to its spread.

Separate margins cannot keep a hedge tight. Each series has its own volatility and its own tails, with errors
of their own, and those alone leave a fifth of the unhedged risk. A spread has a margin like any series and
a place in the copula, and the series is rebuilt from it and from its parents on each path.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from copula_risk.arrays import BoolArray, FloatArray, SingleArray
from copula_risk.codec import stored
from copula_risk.errors import InputError, Notice, listed
from copula_risk.market.sample import EstimationSample
from copula_risk.methods.choice import ModelChoice
from copula_risk.methods.hedges.premium import Premium
from copula_risk.methods.hedges.search import find_spreads
from copula_risk.methods.hedges.spread import Spread
from copula_risk.methods.joint import JointModel

_BROKEN = 0.01  # of a series' deviation: the spread that ends an exact relation
_PARENTS_SHOWN = 10


@stored("spread_model")
@dataclass(frozen=True, eq=False)
class SpreadModel:
    spreads: tuple[Spread, ...]  # a spread's parents come before it
    premiums: tuple[Premium | None, ...]  # for each spread
    joint: JointModel  # of the other series and the spreads

    @classmethod
    def fit(
        cls, sample: EstimationSample, spec: ModelChoice, risky: BoolArray, start: Self | None
    ) -> Self | None:
        """None if no series is nearly spanned."""
        changes = np.array(sample.changes.T, order="C")
        if not (found := find_spreads(changes, sample.absolute, risky)):
            return None
        spreads = tuple(spread for spread, _ in found)
        premiums = []
        fit_premium = Premium.of_one_day if spec.copula.hedges == "spreads" else Premium.of_any_speed
        for spread, values in found:
            premium = fit_premium(values) if spread.unexplained else None
            premium, changes[spread.row] = premium.filtered(values) if premium else (None, values)
            premiums.append(premium)
        same = start is not None and _rows(start.spreads) == _rows(spreads)
        # A spread is no price, and no budget is spent on it.
        absolute = sample.absolute | np.isin(np.arange(len(changes)), list(_rows(spreads)))
        inner = replace(sample, changes=changes.T, absolute=absolute)
        return cls(
            spreads,
            tuple(premiums),
            JointModel.fit(inner, spec, start.joint if start and same else None).model,
        )

    def advanced(self, sample: EstimationSample, new_days: int) -> Self:
        observed = sample.changes[sample.days - new_days :].T
        spreads, changes = tuple(spread.advanced(observed) for spread in self.spreads), observed.copy()
        premiums = list(self.premiums)
        for place, spread in enumerate(spreads):
            changes[spread.row] = spread.observed(observed)
            if premium := premiums[place]:
                premiums[place], changes[spread.row] = premium.filtered(changes[spread.row])
            if not spread.unexplained:
                constant = self._means[spread.row]
                if (
                    np.abs(changes[spread.row] - constant) > _BROKEN * sample.changes[:, spread.row].std()
                ).any():
                    message = (
                        f"Series '{sample.names[spread.row]}' followed "
                        f"{listed(sample.names[row] for row in spread.parents)} exactly when the model was "
                        "fitted, and no longer does. Refit."
                    )
                    raise InputError("refit_required", message, "/history")
                changes[spread.row] = constant
        return replace(
            self,
            spreads=spreads,
            premiums=tuple(premiums),
            joint=self.joint.advanced(sample, changes.T),
        )

    @property
    def daily_rows(self) -> list[int]:
        return sorted({int(spread.parents[0]) for spread in self.spreads if spread.compounds_daily})

    def rebuild(self, changes: SingleArray, running: Sequence[SingleArray], days: int) -> None:
        """Turn each spread among series × paths into its series. `running` sums `daily_rows` day by day."""
        for spread, premium in zip(self.spreads, self.premiums, strict=True):
            if premium and days > 1:
                mean = days * self._means[spread.row]
                changes[spread.row] = mean + premium.scale(days) * (changes[spread.row] - mean)
            if spread.compounds_daily and len(running):
                place = self.daily_rows.index(spread.parents[0])
                daily = np.diff([totals[place] for totals in running], axis=0, prepend=0)
                daily += (changes[spread.parents] - daily.sum(axis=0)) / days  # lead and lag's share
                changes[spread.row] += (
                    spread.combination(daily.reshape(1, -1)).reshape(daily.shape).sum(axis=0)
                )
            else:
                changes[spread.row] += spread.combination(changes[spread.parents])

    @cached_property
    def _means(self) -> FloatArray:
        return self.joint.margins.forecast[0]

    def parameters(self, names: Sequence[str]) -> dict[str, Any]:
        return {
            "spread_series": [names[spread.row] for spread in self.spreads],
            "spread_over": [_described(spread, names) for spread in self.spreads],
            "spread_variance_share": [spread.unexplained for spread in self.spreads],
        }

    def warning(self, names: Sequence[str]) -> Notice:
        series = tuple(names[row] for row in sorted(_rows(self.spreads)))
        message = (
            f"Other series explain nearly all the moves of {listed(series)}, so each is simulated as their "
            "combination plus a spread, and hedges stay as tight as they have been. To see what a break in "
            "such a relation would cost, use a stress test."
        )
        return Notice("modelled_as_spread", message, series=series, severity="info")


def _rows(spreads: Sequence[Spread]) -> set[int]:
    return {spread.row for spread in spreads}


def _described(spread: Spread, names: Sequence[str]) -> str:
    largest = np.argsort(-np.abs(spread.weights), kind="stable")[:_PARENTS_SHOWN]
    terms = ", ".join(f"{spread.weights[place]:.4g} × {names[spread.parents[place]]}" for place in largest)
    rest = len(spread.parents) - len(largest)
    return f"{spread.form}: {terms}" + (f" and {rest} more" if rest else "")
