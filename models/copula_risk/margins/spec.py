"""The caller's choice of margins."""

from typing import Annotated, Literal

from copula_risk.codec import stored
from copula_risk.margins.innovations.registry import INNOVATIONS
from copula_risk.spec import Spec, one_of


@stored("margin_spec")
class MarginSpec(Spec):
    mean: Literal["zero", "constant", "ar1"] = "constant"
    volatility: Literal["constant", "garch", "gjr"] = "gjr"
    distribution: Annotated[str, one_of(INNOVATIONS)] = "student"
