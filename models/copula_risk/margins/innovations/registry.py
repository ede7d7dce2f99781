"""The innovation distributions on offer."""

from copula_risk.margins.innovations.base import Innovation, ParametricInnovation
from copula_risk.margins.innovations.empirical import EmpiricalInnovation
from copula_risk.margins.innovations.evt import EvtInnovation
from copula_risk.margins.innovations.ihs import IhsInnovation
from copula_risk.margins.innovations.normal import NormalInnovation
from copula_risk.margins.innovations.skew_student import SkewStudentInnovation
from copula_risk.margins.innovations.student import StudentInnovation

INNOVATIONS: dict[str, type[Innovation]] = {
    "normal": NormalInnovation,
    "student": StudentInnovation,
    "skew_student": SkewStudentInnovation,
    "ihs": IhsInnovation,
    "empirical": EmpiricalInnovation,
    "evt": EvtInnovation,
}
PARAMETRIC_DISTRIBUTIONS = {
    name: distribution
    for name, distribution in INNOVATIONS.items()
    if issubclass(distribution, ParametricInnovation)
}
