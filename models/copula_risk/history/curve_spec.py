"""How a caller declares that some series form a yield curve."""

from typing import Annotated, Literal

from pydantic import Field

from copula_risk.codec import stored
from copula_risk.spec import Name, Number, Spec


@stored("curve_spec")
class CurveSpec(Spec):
    quote: Literal["zero", "par"] = "zero"
    compounding: Literal["annual", "continuous"] = "annual"
    pillars: dict[Name, Annotated[Number, Field(gt=0, le=100)]] = Field(
        min_length=1, description="The maturity of each series, in years."
    )
