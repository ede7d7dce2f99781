"""The innovation laws on offer."""

from copula_risk.margins.innovations.base import Innovation
from copula_risk.margins.innovations.empirical import EmpiricalInnovation
from copula_risk.margins.innovations.normal import NormalInnovation
from copula_risk.margins.innovations.student import StudentInnovation

INNOVATIONS: dict[str, type[Innovation]] = {
    "normal": NormalInnovation,
    "student": StudentInnovation,
    "empirical": EmpiricalInnovation,
}
