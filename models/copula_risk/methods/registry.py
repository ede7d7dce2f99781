"""The methods on offer."""

from copula_risk.methods.base import FittedModel
from copula_risk.methods.copula_garch import CopulaGarchModel

METHODS: dict[str, type[FittedModel]] = {
    "copula": CopulaGarchModel,
}
