"""The caller's choice of model."""

from typing import Annotated

from pydantic import Field

from copula_risk import capacity
from copula_risk.codec import stored
from copula_risk.copulas.base import Estimation
from copula_risk.copulas.spec import CopulaSpec
from copula_risk.margins.spec import MarginSpec
from copula_risk.methods.defaults import DEFAULT_COPULA, DEFAULT_MARGINS
from copula_risk.methods.registry import METHODS
from copula_risk.spec import Integer, Spec, one_of


@stored("model_spec")
class ModelSpec(Spec):
    method: Annotated[str, one_of(METHODS)] = "copula"
    margins: MarginSpec = DEFAULT_MARGINS
    copula: CopulaSpec = DEFAULT_COPULA
    estimation: Estimation = "ifm"
    window: Integer | None = Field(
        None,
        ge=capacity.MIN_OBSERVATIONS,
        le=capacity.MAX_ROWS,
        description="The latest daily changes used; all if absent.",
    )
