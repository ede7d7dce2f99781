"""The two generators that nest: how a node's frailty follows from its parent's.

Given a parent's frailty v, a child's has the Laplace transform exp(−v·g(t)), where g is the parent's φ after
the child's ψ. With α the ratio of their thetas, g(t) is t^α for Gumbel and (1 + t)^α − 1 for Clayton.
"""

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np
from scipy import special

from copula_risk.arrays import FloatArray, SingleArray
from copula_risk.copulas.archimedean.clayton import ClaytonCopula
from copula_risk.copulas.archimedean.gumbel import GumbelCopula
from copula_risk.numerics.logarithms import log_decay_complement, log_log_one_plus, log_one_plus
from copula_risk.numerics.score_tables import read_cubic
from copula_risk.numerics.stable_distributions import log_stable, log_tilted_stable
from copula_risk.numerics.student_tables import student_scale_table

_SEED_VALUES = 4


class NestedGenerator(ABC):
    """Frailties are logarithms, each made from two rows of drivers."""

    flat: ClassVar[type[ClaytonCopula | GumbelCopula]]

    @abstractmethod
    def lifted(self, alpha: float, log_t: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The logarithms of g(t), and of the base that g raises to α."""

    @abstractmethod
    def root_frailty(self, theta: float, drivers: SingleArray) -> FloatArray: ...

    @abstractmethod
    def child_frailty(self, alpha: float, parent: FloatArray, drivers: SingleArray) -> FloatArray: ...


class _NestedGumbel(NestedGenerator):
    flat = GumbelCopula

    def lifted(self, alpha: float, log_t: FloatArray) -> tuple[FloatArray, FloatArray]:
        return alpha * log_t, log_t

    def root_frailty(self, theta: float, drivers: SingleArray) -> FloatArray:
        return self.child_frailty(1 / theta, np.zeros(1), drivers)

    def child_frailty(self, alpha: float, parent: FloatArray, drivers: SingleArray) -> FloatArray:
        angle, scale = drivers.astype(float)
        return log_stable(alpha, parent, special.ndtr(angle), -special.log_ndtr(scale))


class _NestedClayton(NestedGenerator):
    flat = ClaytonCopula

    def lifted(self, alpha: float, log_t: FloatArray) -> tuple[FloatArray, FloatArray]:
        log_base = log_one_plus(log_t)
        log_power = np.log(alpha) + log_log_one_plus(log_t)
        return alpha * log_base + log_decay_complement(log_power), log_base

    def root_frailty(self, theta: float, drivers: SingleArray) -> FloatArray:
        """Gamma(1/θ) underflows at strong dependence; as Gamma(1 + 1/θ)·U^θ it has a finite logarithm."""
        shape, (bulk, uniform) = 1 + 1 / theta, drivers.astype(float)
        log_gamma = np.log(shape) - 2 * read_cubic(np.log(student_scale_table(2 * shape)), -bulk)
        return np.asarray(log_gamma + theta * special.log_ndtr(uniform))

    def child_frailty(self, alpha: float, parent: FloatArray, drivers: SingleArray) -> FloatArray:
        # Rejection takes no fixed count of numbers, so the drivers' bits seed a stream of them.
        seed = drivers[:, :_SEED_VALUES].view(np.uint32).ravel()
        return log_tilted_stable(alpha, parent, np.random.default_rng(seed))


GENERATORS = {"gumbel": _NestedGumbel(), "clayton": _NestedClayton()}
