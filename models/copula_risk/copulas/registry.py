"""The copula families on offer."""

from copula_risk.copulas.amh import AliMikhailHaqCopula
from copula_risk.copulas.base import Copula
from copula_risk.copulas.clayton import ClaytonCopula
from copula_risk.copulas.dcc import DccGaussianCopula, DccStudentCopula
from copula_risk.copulas.empirical import EmpiricalCopula
from copula_risk.copulas.frank import FrankCopula
from copula_risk.copulas.frechet import FrechetLowerCopula, FrechetUpperCopula
from copula_risk.copulas.gaussian import GaussianCopula
from copula_risk.copulas.gumbel import GumbelCopula
from copula_risk.copulas.hac import HierarchicalCopula
from copula_risk.copulas.independence import IndependenceCopula
from copula_risk.copulas.joe_clayton import JoeClaytonCopula
from copula_risk.copulas.mixture import MixtureCopula
from copula_risk.copulas.plackett import PlackettCopula
from copula_risk.copulas.sjc import SymmetrisedJoeClaytonCopula
from copula_risk.copulas.skew_student import SkewStudentCopula
from copula_risk.copulas.student import StudentCopula
from copula_risk.copulas.vine import VineCopula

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
