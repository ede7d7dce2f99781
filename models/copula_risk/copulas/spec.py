"""The caller's choice of copula."""

from typing import Annotated, Literal

from copula_risk.codec import stored
from copula_risk.copulas.registry import FAMILIES
from copula_risk.spec import Spec, one_of


@stored("copula_spec")
class CopulaSpec(Spec):
    family: Annotated[str, one_of(FAMILIES)] = "student"
    dynamics: Literal["static"] = "static"

    @property
    def fixed(self) -> dict[str, float]:
        return {}
