"""What a method reads of the caller's model. `ModelSpec` adds the checks that need to know every method."""

from copula_risk.copulas.spec import CopulaSpec
from copula_risk.margins.spec import MarginSpec
from copula_risk.market.spec import WindowSpec
from copula_risk.methods.full_likelihood import ModelEstimation


class ModelChoice(WindowSpec):
    method: str
    margins: MarginSpec
    copula: CopulaSpec
    estimation: ModelEstimation
    decay: float
