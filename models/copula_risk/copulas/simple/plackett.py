"""The copula of Plackett (1965), in which every point divides the square with the same odds ratio, θ.

With s = 1 + (θ − 1)(u + v), C(u, v) = (s − √(s² − 4θ(θ − 1)uv)) / (2(θ − 1)).
"""

import math
from dataclasses import dataclass
from functools import cache
from typing import ClassVar

import numpy as np
from scipy import special

from copula_risk.arrays import FloatArray, SingleArray
from copula_risk.codec import stored
from copula_risk.copulas.data import CopulaData
from copula_risk.copulas.domains import Interval
from copula_risk.copulas.one_parameter import OneParameterCopula
from copula_risk.numerics.compiled import kernel
from copula_risk.numerics.even_tables import EvenTable
from copula_risk.numerics.score_tables import SCORE_GRID, read_linear

HIGHEST_THETA = 1e5  # Kendall's τ of 0.992
_LOG_ODDS = special.log_ndtr(SCORE_GRID) - special.log_ndtr(-SCORE_GRID)
_LOG_ODDS_TABLE = _LOG_ODDS.astype(np.float32)
_NODES = SCORE_GRID[256:-255:32]  # for integrals over normal scores


@stored("plackett_copula")
@dataclass(frozen=True)
class PlackettCopula(OneParameterCopula):
    family = "plackett"
    summary = "For two series: positive or negative dependence, and no tail dependence."
    fixable: ClassVar = {"theta": Interval(1 / HIGHEST_THETA, HIGHEST_THETA, logarithmic=True)}
    max_dimension = 2
    mixable = True
    independent_theta = 1.0

    @property
    def kendall_tau(self) -> float:
        """4·E[C(U, V)] − 1, by the trapezoid rule over the two drivers."""
        theta = max(self.theta, 1 / self.theta)
        first, second = (each.ravel() for each in np.meshgrid(_NODES, _NODES))
        odds = np.exp(special.log_ndtr([first, second]) - special.log_ndtr([-first, -second]))
        _conditional_odds(odds[0], odds[1], np.float64(theta), np.float64(1))
        u, v = odds / (1 + odds)
        total = 1 + (theta - 1) * (u + v)
        joint = 2 * theta * u * v / (total + np.sqrt(total**2 - 4 * theta * (theta - 1) * u * v))
        tau = 4 * np.average(joint, weights=np.exp(-(first**2 + second**2) / 2)) - 1
        return math.copysign(tau, self.theta - 1)

    def log_density(self, data: CopulaData) -> FloatArray:
        (u, v), (not_u, not_v), theta = data.uniforms, data.reflected.uniforms, self.theta
        together, apart = u * v + not_u * not_v, u * not_v + v * not_u
        return np.asarray(
            np.log(theta * (together + theta * apart)) - 3 * np.log(self._lean_and_root(data)[1])
        )

    def rosenblatt(self, data: CopulaData) -> FloatArray:
        lean, root = self._lean_and_root(data)
        # The nearer tail is (1 − |lean| / root) / 2, here without the subtraction.
        tail = 2 * self.theta * data.uniforms[1] * data.reflected.uniforms[1] / (root * (root + np.abs(lean)))
        return np.array([data.normal_scores[0], np.copysign(special.ndtri(tail), lean)])

    @property
    def drivers(self) -> int:
        return 2

    def sample(self, normals: SingleArray) -> SingleArray:
        odds = read_linear(_LOG_ODDS_TABLE, normals)
        np.exp(odds, out=odds)
        _conditional_odds(odds[0], odds[1], np.float32(self.theta), np.float32(1))
        _score_table().read(np.log(odds[1], out=normals[1]))
        return normals

    def _lean_and_root(self, data: CopulaData) -> tuple[FloatArray, FloatArray]:
        """∂C/∂u is (1 + lean / root) / 2. In this form both keep their precision in all four corners."""
        (u, v), (not_u, not_v), theta = data.uniforms, data.reflected.uniforms, self.theta
        lean = theta * (v * not_u - u * not_v) + u * v - not_u * not_v
        return lean, np.sqrt(lean**2 + 4 * theta * v * not_v)


@cache
def _score_table() -> EvenTable:
    return EvenTable.through(_LOG_ODDS, SCORE_GRID, 1 / 64)


@kernel
def _conditional_odds(given: np.ndarray, levels: np.ndarray, theta: np.floating, one: np.floating) -> None:
    """Replace the odds of each level by those of that quantile of V, given the odds of U.

    `one` sets the precision, which a literal would widen.
    """
    two = one + one
    for j in range(len(given)):
        not_u, not_w = one / (one + given[j]), one / (one + levels[j])
        u, w = given[j] * not_u, levels[j] * not_w
        # Johnson's root, rearranged not to cancel for w below a half; symmetry gives the other half.
        low = w < not_w
        near, far = (u, not_u) if low else (not_u, u)
        spread, gap = two * w * not_w, abs(not_w - w)
        root = np.sqrt(theta * (theta + two * spread * u * not_u * (theta - one) * (theta - one)))
        shared = theta * (one - spread) + gap * root
        tail = (
            spread
            * (far + theta * near)
            * (far + theta * near)
            / (spread * (near * theta * theta + far) + shared)
        )
        rest = (spread * (far * theta * theta + near) + shared) / (
            two * theta + spread * (theta - one) * (theta - one)
        )
        levels[j] = tail / rest if low else rest / tail
