"""The model of a caller who names none. It may improve between releases."""

from copula_risk.copulas.spec import CopulaSpec
from copula_risk.margins.spec import MarginSpec

DEFAULT_MARGINS = MarginSpec(mean="constant", volatility="gjr", distribution="student")
DEFAULT_COPULA = CopulaSpec(family="student", dynamics="static")
