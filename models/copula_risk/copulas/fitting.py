"""Fitting the copula that a specification names."""

from copula_risk.copulas.base import Copula, CopulaFit, Estimation
from copula_risk.copulas.data import CopulaData
from copula_risk.copulas.independence import IndependenceCopula
from copula_risk.copulas.registry import FAMILIES
from copula_risk.copulas.spec import CopulaSpec


def fit_copula(
    data: CopulaData, spec: CopulaSpec, estimation: Estimation, start: Copula | None = None
) -> CopulaFit:
    """`start` is a fit of the same specification to nearly the same days of the same series."""
    family = FAMILIES[spec.family] if data.dimension > 1 else IndependenceCopula
    return family.fit(data, spec, estimation, start if isinstance(start, family) else None)
