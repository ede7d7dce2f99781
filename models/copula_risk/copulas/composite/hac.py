"""Hierarchical Archimedean copulas: groups of series, each at least as dependent as the group around it.

For example C(u) = C_θ₀(u₁, C_θ₁(u₂, u₃)), with θ₁ ≥ θ₀. The tree is found as in Okhrin, Okhrin and Schmid
(2013), the density is that of Hofert and Pham (2013), and the sampler is McNeil's (2008).
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from copula_risk import capacity
from copula_risk.arrays import FloatArray, SingleArray
from copula_risk.codec import stored
from copula_risk.copulas.archimedean.clayton import ClaytonCopula
from copula_risk.copulas.archimedean.gumbel import GumbelCopula, stable_coefficients
from copula_risk.copulas.base import Copula, CopulaFit, CopulaSettings, Estimation, TailDependence
from copula_risk.copulas.composite.hac_generators import GENERATORS
from copula_risk.copulas.composite.hac_tree import Tree
from copula_risk.copulas.data import CopulaData
from copula_risk.copulas.domains import Domain
from copula_risk.copulas.free_parameters import maximum_likelihood
from copula_risk.copulas.options import Option
from copula_risk.copulas.radial_sampler import EXPONENTIALS
from copula_risk.copulas.warnings import negative_dependence_warnings
from copula_risk.errors import Notice
from copula_risk.numerics.logarithms import log_sum, scores_of_logs

LOWEST_TAU, HIGHEST_TAU = 1e-5, 0.99
MOST_NODES_IN_FULL = 9  # the gradient at each node costs a whole density; larger trees are fitted by pairs
_MOST_PAIRS_A_NODE = 50
_LOG_OF_ZERO = -1e30  # unlike infinity, it can be subtracted from itself
_SAME_THETA = 1 - 1e-9


@dataclass(frozen=True)
class _NestedThetas(Domain):
    """A node's coordinate is how far it stands from its parent toward the highest τ, in −log(1 − τ)."""

    tree: Tree
    flat: type[ClaytonCopula | GumbelCopula]

    free_bounds = (0.0, 1.0)
    _WEAKEST, _STRONGEST = -math.log1p(-LOWEST_TAU), -math.log1p(-HIGHEST_TAU)

    def to_free(self, value: FloatArray) -> FloatArray:
        strengths = -np.log1p([-self.flat(theta, 2).kendall_tau for theta in value])
        floors = np.append(strengths[self.tree.parents], self._WEAKEST)
        return np.asarray(np.clip((strengths - floors) / np.maximum(self._STRONGEST - floors, 1e-12), 0, 1))

    def from_free(self, coordinates: FloatArray) -> FloatArray:
        strengths, parents = np.full(len(coordinates) + 1, self._WEAKEST), [*self.tree.parents, -1]
        for node in reversed(range(len(coordinates))):
            floor = strengths[parents[node]]
            strengths[node] = floor + coordinates[node] * (self._STRONGEST - floor)
        return np.array([self.flat.with_tau(-math.expm1(-each), 2).theta for each in strengths[:-1]])


@stored("hac_copula")
@dataclass(frozen=True, eq=False)
class HierarchicalCopula(Copula):
    family = "hac"
    summary = (
        "Hierarchical Archimedean: nested groups of series, found from the data, with a dependence each."
    )
    parameter_names = ("theta",)
    own_options = (
        Option("generator", "; `gumbel` if absent.", "gumbel", tuple(GENERATORS)),
        Option("structure", ": `binary` (if absent) or `aggregated`.", "binary", ("binary", "aggregated")),
    )
    full_ml_series = capacity.MAX_FULL_ML_HAC_SERIES
    max_dimension = 100
    relative_cost = 20
    candidates = tuple(
        {"generator": generator, "survival": survival, "structure": "aggregated"}
        for generator, survival in (("gumbel", False), ("gumbel", True), ("clayton", False))
    )
    candidate_dimensions = range(3, 31)

    generator: str
    tree: Tree
    theta: FloatArray  # by node

    @classmethod
    def fit(
        cls, data: CopulaData, spec: CopulaSettings, estimation: Estimation, start: Self | None
    ) -> CopulaFit:
        tree = Tree.binary(data.kendall)
        if spec.option("structure") == "aggregated":
            tree = tree.aggregated(data.kendall, data.days)
        fit = cls.fit_tree(data, spec.option("generator"), tree, estimation, start)
        assert isinstance(fit.copula, cls)
        taus = [node.kendall_tau for node in fit.copula.nodes]
        warnings = negative_dependence_warnings(cls.family, data, independent=max(taus) < 2 * LOWEST_TAU)
        if max(taus) > HIGHEST_TAU - 1e-9:
            message = (
                f"A group of the hac copula stopped at its bound, a Kendall's tau of {HIGHEST_TAU:g}. "
                "For series so close, use the default copula."
            )
            warnings += (Notice("parameter_at_bound", message),)
        return CopulaFit(fit.copula, fit.log_likelihood, warnings)

    @classmethod
    def fit_tree(
        cls, data: CopulaData, generator: str, tree: Tree, estimation: Estimation, start: Self | None
    ) -> CopulaFit:
        """The thetas of a given tree."""
        flat, nested = GENERATORS[generator].flat, _NestedThetas(tree, GENERATORS[generator].flat)
        taus, by_tau = tree.mean_by_node(data.kendall), estimation == "inverse_tau"
        nodes = [flat.with_tau(tau, 2) for tau in (taus if by_tau else np.clip(taus, 0.001, 1))]
        if not by_tau and len(nodes) > MOST_NODES_IN_FULL:
            nodes = [
                maximum_likelihood(each, _pairs_at(tree, node, data))[0] for node, each in enumerate(nodes)
            ]
        theta = np.array([node.theta for node in nodes])
        for node in reversed(range(len(theta) - 1)):
            theta[node] = max(theta[node], theta[tree.parents[node]])
        copula = cls(generator, tree, nested.from_free(nested.to_free(theta)))
        if by_tau or len(nodes) > MOST_NODES_IN_FULL:
            return CopulaFit.of(copula, data)
        return CopulaFit(*maximum_likelihood(start if start and start.tree == tree else copula, data))

    @cached_property
    def nodes(self) -> list[ClaytonCopula | GumbelCopula]:
        """The copula of each pair that meets at the node."""
        return [GENERATORS[self.generator].flat(theta, 2) for theta in self.theta.tolist()]

    @property
    def parameters(self) -> Mapping[str, Any]:
        return {"theta": self.theta}

    @property
    def parameter_count(self) -> int:
        return len(self.theta)

    @property
    def domains(self) -> Mapping[str, Domain]:
        return {"theta": _NestedThetas(self.tree, GENERATORS[self.generator].flat)}

    def structure(self, names: Sequence[str]) -> Mapping[str, Any]:
        """Flat, because a chain of a hundred groups would nest deeper than many JSON parsers go."""
        groups = [
            {
                "theta": copula.theta,
                "kendall_tau": copula.kendall_tau,
                "series": [names[series] for series in self.tree.series_at(node)],
                "groups": self.tree.children(node),
            }
            for node, copula in enumerate(self.nodes)
        ]
        return {"generator": self.generator, "groups": groups}

    def tail_dependence(self) -> TailDependence:
        coefficients = np.array([*(node.tail_coefficients for node in self.nodes), (1.0, 1.0)]).T
        return TailDependence(*coefficients[:, self.tree.meeting_nodes])

    def log_density(self, data: CopulaData) -> FloatArray:
        return self._log_partial(data, data.dimension, data.dimension)

    def rosenblatt(self, data: CopulaData) -> FloatArray:
        scores = data.normal_scores.copy()
        for row in range(1, data.dimension):
            scores[row] = scores_of_logs(
                self._log_partial(data, row + 1, row) - self._log_partial(data, row, row)
            )
        return scores

    @property
    def drivers(self) -> int:
        return 2 * len(self.theta) + self.tree.dimension

    def sample(self, normals: SingleArray) -> SingleArray:
        """McNeil's algorithm: frailties from the root down, then each series from its own node's."""
        generator, count = GENERATORS[self.generator], len(self.theta)
        scores = np.log(EXPONENTIALS.read(np.ascontiguousarray(normals[2 * count :])))
        frailties: dict[int, FloatArray] = {}
        for place, node in enumerate(reversed(range(count))):
            drivers = normals[2 * place : 2 * place + 2]
            if place == 0:
                frailties[node] = generator.root_frailty(self.theta[node], drivers)
            elif (alpha := self._alpha(node)) < _SAME_THETA:
                frailties[node] = generator.child_frailty(alpha, frailties[self.tree.parents[node]], drivers)
            else:
                frailties[node] = frailties[self.tree.parents[node]]
            for series in self.tree.series_at(node):
                scores[series] -= frailties[node]
                self.nodes[node].score_table.read(scores[series])
        return scores

    def _alpha(self, node: int) -> float:
        return min(float(self.theta[self.tree.parents[node]] / self.theta[node]), 1.0)

    def _log_partial(self, data: CopulaData, present: int, differentiated: int) -> FloatArray:
        """The first `present` series' distribution function, differentiated in the first `differentiated`.

        Given a node's frailty v, its subtree contributes exp(−v·t) times a polynomial in v (Hofert and Pham).
        Each node hands its parent t and the coefficients, all positive and held as logarithms.
        """
        handed: dict[int, tuple[FloatArray, FloatArray]] = {}
        for node, copula in enumerate(self.nodes):
            series = [each for each in self.tree.series_at(node) if each < present]
            lifted = [
                self._lifted(child, *handed[child]) for child in self.tree.children(node) if child in handed
            ]
            if not series and not lifted:
                continue
            log_t, log_jacobians = copula.inverse_generator(CopulaData(data.normal_scores[series]))
            log_jacobians = log_jacobians[np.array(series, int) < differentiated]
            polynomial = np.full((len(log_jacobians) + 1, data.days), _LOG_OF_ZERO)
            polynomial[-1] = log_jacobians.sum(axis=0)
            for _, factor in lifted:
                polynomial = _product(polynomial, factor)
            handed[node] = log_sum(np.vstack([log_t, *(each for each, _ in lifted)])), polynomial
        log_t, polynomial = handed[len(self.nodes) - 1]
        moments = [self.nodes[-1].log_derivative(power, log_t) for power in range(1, len(polynomial))]
        return log_sum(polynomial[1:] + moments)

    def _lifted(self, node: int, log_t: FloatArray, polynomial: FloatArray) -> tuple[FloatArray, FloatArray]:
        """A node's t and polynomial in terms of its parent's frailty."""
        alpha, powers = self._alpha(node), np.arange(len(polynomial))[:, None]
        lifted_t, log_base = GENERATORS[self.generator].lifted(alpha, log_t)
        table = np.maximum(stable_coefficients(alpha, len(polynomial) - 1), _LOG_OF_ZERO)
        scaled = polynomial - powers * log_base
        sums = [log_sum(scaled[power:] + table[power:, power, None]) for power in range(len(polynomial))]
        return lifted_t, sums + alpha * powers * log_base


def _product(first: FloatArray, second: FloatArray) -> FloatArray:
    product = np.full((len(first) + len(second) - 1, first.shape[1]), _LOG_OF_ZERO)
    for power, coefficient in enumerate(first):
        if coefficient[0] > _LOG_OF_ZERO / 2:
            part = product[power : power + len(second)]
            np.logaddexp(part, second + coefficient, out=part)
    return product


def _pairs_at(tree: Tree, node: int, data: CopulaData) -> CopulaData:
    """The days of the pairs that meet at a node, end to end: each pair has that node's bivariate copula."""
    pairs = np.argwhere(np.triu(tree.meeting_nodes == node))
    pairs = pairs[:: math.ceil(len(pairs) / _MOST_PAIRS_A_NODE)]
    return CopulaData(data.normal_scores[pairs.T].reshape(2, -1))
