"""The copula families on offer."""

import sys

from copula_risk.copulas.archimedean.amh import AliMikhailHaqCopula
from copula_risk.copulas.archimedean.clayton import ClaytonCopula
from copula_risk.copulas.archimedean.frank import FrankCopula
from copula_risk.copulas.archimedean.gumbel import GumbelCopula
from copula_risk.copulas.archimedean.joe_clayton import JoeClaytonCopula
from copula_risk.copulas.archimedean.sjc import SymmetrisedJoeClaytonCopula
from copula_risk.copulas.base import Copula
from copula_risk.copulas.composite.hac import HierarchicalCopula
from copula_risk.copulas.composite.mixture import MixtureCopula
from copula_risk.copulas.composite.vine import VineCopula
from copula_risk.copulas.dynamic.dcc import DccGaussianCopula, DccStudentCopula
from copula_risk.copulas.elliptical.gaussian import GaussianCopula
from copula_risk.copulas.elliptical.skew_student import SkewStudentCopula
from copula_risk.copulas.elliptical.student import StudentCopula
from copula_risk.copulas.empirical.copula import EmpiricalCopula
from copula_risk.copulas.simple.frechet import FrechetLowerCopula, FrechetUpperCopula
from copula_risk.copulas.simple.independence import IndependenceCopula
from copula_risk.copulas.simple.plackett import PlackettCopula

_FAMILIES: tuple[type[Copula], ...] = (
    GaussianCopula,
    StudentCopula,
    SkewStudentCopula,
    ClaytonCopula,
    GumbelCopula,
    FrankCopula,
    AliMikhailHaqCopula,
    PlackettCopula,
    JoeClaytonCopula,
    SymmetrisedJoeClaytonCopula,
    MixtureCopula,
    HierarchicalCopula,
    VineCopula,
    EmpiricalCopula,
    IndependenceCopula,
    FrechetUpperCopula,
    FrechetLowerCopula,
)
FAMILIES = {each.family: each for each in _FAMILIES}

_WITH_DCC: tuple[type[Copula], ...] = (DccGaussianCopula, DccStudentCopula, EmpiricalCopula)
DCC_FAMILIES = {each.family: each for each in _WITH_DCC}


def register(family: type[Copula]) -> type[Copula]:
    """Offer a family from outside this package. Call it before anything imports CopulaSpec."""
    if f"{__package__}.spec" in sys.modules:
        raise RuntimeError(f"CopulaSpec is already assembled, so it is too late to add {family.family!r}")
    if FAMILIES.setdefault(family.family, family) is not family:
        raise ValueError(f"the family name {family.family!r} is taken")
    return family
