"""A copula family from outside the package: one file, one option of its own and one registration."""

from dataclasses import dataclass

import numpy as np

from copula_risk.codec import stored
from copula_risk.copulas.base import Copula, CopulaFit
from copula_risk.copulas.options import Option
from copula_risk.copulas.registry import register
from copula_risk.errors import InputError


@register
@stored("toy_copula")
@dataclass(frozen=True)
class ToyCopula(Copula):
    family = "toy"
    summary = "Every series stands at the first one's quantile, or at the opposite one."
    own_options = (Option("sign", ": `alike` (if absent) or `opposed`.", "alike", ("alike", "opposed")),)
    has_density = False

    dimension: int
    opposed: bool

    @classmethod
    def fit(cls, data, spec, estimation, start):
        return CopulaFit(cls(data.dimension, spec.option("sign") == "opposed"), None)

    @property
    def parameters(self):
        return {}

    @property
    def parameter_count(self):
        return 0

    def log_density(self, data):
        raise InputError("no_density", "The toy copula has no density.")

    @property
    def drivers(self):
        return 1

    def sample(self, normals):
        scores = np.repeat(normals, self.dimension, axis=0)
        scores[1:] *= -1 if self.opposed else 1
        return scores
