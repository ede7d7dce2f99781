"""The copula families on offer."""

from copula_risk.copulas.base import Copula
from copula_risk.copulas.clayton import ClaytonCopula
from copula_risk.copulas.frank import FrankCopula
from copula_risk.copulas.gaussian import GaussianCopula
from copula_risk.copulas.gumbel import GumbelCopula
from copula_risk.copulas.independence import IndependenceCopula
from copula_risk.copulas.student import StudentCopula

_FAMILIES: tuple[type[Copula], ...] = (
    GaussianCopula,
    StudentCopula,
    ClaytonCopula,
    GumbelCopula,
    FrankCopula,
    IndependenceCopula,
)
FAMILIES = {each.family: each for each in _FAMILIES}
