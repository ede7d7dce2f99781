"""The figures of single positions, of the positions that share a tag's value, and of risk factors."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from copula_risk import capacity
from copula_risk.analysis.explain.factors import factors_and_classes
from copula_risk.analysis.explain.report import ClassRisk, Contribution, Diversification, FactorRisk, PartRisk
from copula_risk.analysis.grouping import position_names, tag_groups
from copula_risk.arrays import FloatArray, IntArray
from copula_risk.measures.tail import RiskFigure
from copula_risk.methods.attribution import Attribution
from copula_risk.portfolio.factor_shares import valuations_to_share
from copula_risk.portfolio.instruments.base import Position
from copula_risk.portfolio.pricing import PricedPortfolio, price
from copula_risk.portfolio.spec import Portfolio
from copula_risk.simulation.scenarios import Scenarios

__all__ = ["Splitter", "position_names"]

_NETTED_OUT = 1e-9  # a net exposure below this share of the gross is rounding


class Breakdown(NamedTuple):
    parts: tuple[PartRisk, ...]
    diversification: tuple[Diversification, ...] | None


@dataclass(frozen=True, eq=False)
class Splitter:
    portfolio: Portfolio
    priced: PricedPortfolio
    attribution: Attribution
    risk: Sequence[RiskFigure]
    components_only: bool

    def by_position(self) -> Breakdown:
        positions = self.portfolio.positions
        places = np.arange(len(positions))
        marginals = self._marginals(self._components, self.priced.position_exposures, places)
        empty = [place for place, each in enumerate(positions) if not any(_sizes(each).values())]
        if empty:  # a position of size zero asks what a first unit would add
            units = [
                positions[place].model_copy(update=dict.fromkeys(_sizes(positions[place]), 1.0))
                for place in empty
            ]
            probes = price(self.portfolio.with_positions(units), self.priced.snapshot)
            components = self.attribution.components(probes, *self._tail)
            marginals[empty] = self._marginals(components, probes.position_exposures, places[: len(empty)])
        return self._breakdown(position_names(positions), places, self._components, marginals)

    def by_tag(self, tag: str) -> Breakdown:
        names, group_of = tag_groups(self.portfolio.positions, tag)
        components = np.zeros((len(names), *self._whole.shape))
        np.add.at(components, group_of, self._components)
        marginals = self._marginals(components, self.priced.position_exposures, group_of)
        return self._breakdown(names, group_of, components, marginals)

    @property
    def can_split_by_factor(self) -> bool:
        return valuations_to_share(self.priced) * self._tail[0].paths <= capacity.MAX_OPTION_VALUATIONS

    def by_factor(self) -> tuple[tuple[FactorRisk, ...], tuple[ClassRisk, ...]]:
        components = self.attribution.factor_components(self.priced, *self._tail)
        return factors_and_classes(components, self.portfolio, self.priced.snapshot, self._confidence)

    @cached_property
    def _tail(self) -> tuple[Scenarios, FloatArray]:
        return self.attribution.tail(self._confidence)

    @cached_property
    def _confidence(self) -> list[float]:
        return [figure.confidence for figure in self.risk]

    @cached_property
    def _whole(self) -> FloatArray:
        return np.array([(figure.var, figure.es) for figure in self.risk])

    @cached_property
    def _components(self) -> FloatArray:
        components = self.attribution.components(self.priced, *self._tail)
        if self.attribution.by_differences:
            sizes = np.abs(components)
            totals = sizes.sum(axis=0)
            components += (self._whole - components.sum(axis=0)) * sizes / np.where(totals > 0, totals, 1.0)
        return components

    @staticmethod
    def _marginals(components: FloatArray, exposures: FloatArray, group_of: IntArray) -> FloatArray:
        net, gross = np.bincount(group_of, exposures), np.bincount(group_of, np.abs(exposures))
        with np.errstate(over="ignore"):
            return components / np.where(np.abs(net) > _NETTED_OUT * gross, net, np.nan)[:, None, None]

    def _breakdown(
        self, names: Sequence[str | None], group_of: IntArray, components: FloatArray, marginals: FloatArray
    ) -> Breakdown:
        alone = without = np.full_like(components, np.nan)
        diversification = None
        if not self.components_only:
            alone, without = self.attribution.alone_and_without(self.priced, group_of, self._confidence)
            benefits = zip(self._confidence, (alone.sum(axis=0) - self._whole).tolist(), strict=True)
            diversification = tuple(Diversification(level, *benefit) for level, benefit in benefits)
        figures = np.concatenate([components, marginals, self._whole - without, alone], axis=2) + 0.0
        totals = (
            np.bincount(group_of, amounts).tolist()
            for amounts in (None, self.priced.position_values, self.priced.position_exposures)
        )
        parts = tuple(
            PartRisk(name, count, value, exposure, tuple(map(_contribution, self._confidence, rows)))
            for name, count, value, exposure, rows in zip(names, *totals, figures.tolist(), strict=True)
        )
        return Breakdown(parts, diversification)


def _contribution(confidence: float, figures: list[float]) -> Contribution:
    optional = (figure if math.isfinite(figure) else None for figure in figures[2:])
    return Contribution(confidence, figures[0], figures[1], *optional)


def _sizes(position: Position) -> dict[str, float]:
    return {name: size for name in position.size_fields if (size := getattr(position, name)) is not None}
