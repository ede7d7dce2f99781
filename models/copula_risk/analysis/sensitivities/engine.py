"""A portfolio's sensitivities, by position, by tag and in total."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from pydantic import Field

from copula_risk import capacity
from copula_risk.analysis.grouping import check_tags, position_names, tag_groups
from copula_risk.analysis.sensitivities.report import (
    CurveSensitivities,
    Sensitivities,
    SensitivityReport,
    SeriesSensitivities,
)
from copula_risk.arrays import FloatArray, IntArray
from copula_risk.errors import InputError, Notice, merged
from copula_risk.market.snapshot import MarketSnapshot
from copula_risk.portfolio import sensitivities
from copula_risk.portfolio.pricing import PricedPortfolio, price
from copula_risk.portfolio.spec import Portfolio
from copula_risk.spec import Name, Spec


class SensitivityRequest(Spec):
    portfolio: Portfolio
    tags: tuple[Name, ...] = Field(
        (), max_length=capacity.MAX_TAGS, description="Tags to total by, such as `desk`."
    )


def compute_sensitivities(
    portfolio: Portfolio, snapshot: MarketSnapshot, tags: Sequence[str] = (), warnings: Sequence[Notice] = ()
) -> SensitivityReport:
    """`warnings` are those of the history that the snapshot came from."""
    positions = portfolio.positions
    check_tags(tags, positions, "/tags")
    priced = price(portfolio, snapshot)
    with np.errstate(all="ignore"):  # what overflows is refused
        table = _Table.of(priced, portfolio)
    (total,) = table.totals([None], np.zeros(len(positions), np.int64))
    return SensitivityReport(
        as_of=snapshot.as_of,
        portfolio_value=priced.value,
        total=total,
        positions=table.totals(position_names(positions), np.arange(len(positions))),
        tags={tag: table.totals(*tag_groups(positions, tag)) for tag in dict.fromkeys(tags)},
        warnings=merged((*warnings, *priced.warnings)),
    )


@dataclass(frozen=True, eq=False)
class _Table:
    """Every position's figures."""

    snapshot: MarketSnapshot
    scalars: FloatArray  # positions × (value, CS01, vega, theta)
    curves: dict[str, tuple[IntArray, FloatArray]]  # the positions on each, and their DV01 and key rates
    series: sensitivities.SeriesDerivatives

    @classmethod
    def of(cls, priced: PricedPortfolio, portfolio: Portfolio) -> "_Table":
        held: dict[str, dict[int, None]] = {}
        for place, position in enumerate(portfolio.positions):
            for _, what, name in position.references():
                if what == "curve":
                    held.setdefault(name, {})[place] = None
        curves, dv01s = {}, sensitivities.dv01s(priced)
        for name, own in held.items():
            places = np.array(list(own))
            curves[name] = (
                places,
                np.column_stack([dv01s[name], sensitivities.key_rates(priced, name)])[places],
            )
        measures = sensitivities.cs01s, sensitivities.vegas, sensitivities.thetas
        scalars = np.column_stack([priced.position_values, *(measure(priced) for measure in measures)])
        series = sensitivities.series_derivatives(priced, portfolio.positions)
        if not all(
            np.isfinite(each).all() for each in (scalars, *series, *(rows for _, rows in curves.values()))
        ):
            message = "A sensitivity overflows. Check the history's units and the positions' sizes."
            raise InputError("non_finite_result", message, "/portfolio")
        return cls(priced.snapshot, scalars, curves, series)

    def totals(self, names: Sequence[str | None], group_of: IntArray) -> tuple[Sensitivities, ...]:
        curves: list[dict[str, CurveSensitivities]] = [{} for _ in names]
        for curve, (places, rows) in self.curves.items():
            pillars = self.snapshot.curves[curve].series
            for group, (dv01, *key_rates) in _sums(group_of[places], rows).items():
                curves[group][curve] = CurveSensitivities(dv01, dict(zip(pillars, key_rates, strict=True)))
        series: list[dict[str, SeriesSensitivities]] = [{} for _ in names]
        places, columns, deltas, gammas, levels = self.series
        factors, rows = len(self.snapshot.names), np.column_stack([deltas, gammas, deltas * levels])
        for key, figures in _sums(group_of[places] * factors + columns, rows).items():
            series[key // factors][self.snapshot.names[key % factors]] = SeriesSensitivities(*figures)
        return tuple(
            Sensitivities(names[group], value, curves[group], series[group], cs01, vega, theta)
            for group, (value, cs01, vega, theta) in _sums(group_of, self.scalars).items()
        )


def _sums(keys: IntArray, rows: FloatArray) -> dict[int, list[float]]:
    distinct, index = np.unique(keys, return_inverse=True)
    sums = np.zeros((len(distinct), rows.shape[1]))
    np.add.at(sums, index, rows)
    return dict(zip(distinct.tolist(), sums.tolist(), strict=True))
