"""The model of a caller who names none. It may improve between releases."""

from copula_risk.copulas.spec import CopulaSpec
from copula_risk.margins.spec import MarginSpec

DEFAULT_MARGINS = MarginSpec(mean="zero", volatility="gjr", distribution="evt")
DEFAULT_COPULA = CopulaSpec(family="empirical", dynamics="dcc")
