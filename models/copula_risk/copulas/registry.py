"""The copula families on offer."""

from copula_risk.copulas.base import Copula
from copula_risk.copulas.gaussian import GaussianCopula
from copula_risk.copulas.independence import IndependenceCopula
from copula_risk.copulas.student import StudentCopula

_FAMILIES: tuple[type[Copula], ...] = (
    GaussianCopula,
    StudentCopula,
    IndependenceCopula,
)
FAMILIES = {each.family: each for each in _FAMILIES}
