"""How a caller declares that some series form a yield curve."""

from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from copula_risk import capacity
from copula_risk.codec import stored
from copula_risk.spec import Name, Number, Spec

Compounding = Literal["annual", "semiannual", "quarterly", "continuous"]

_CLOSEST_PILLARS = 0.002  # years: a little under a day


@stored("curve_spec")
class CurveSpec(Spec):
    """Yields or discount factors by maturity. The forward rates between them become the risk factors."""

    quote: Literal["zero", "par", "discount"] = Field(
        "zero", description="Zero yields, par yields, which are bootstrapped, or discount factors."
    )
    compounding: Compounding = Field(
        "annual",
        description="For par yields, how often the bonds pay: US Treasuries are `semiannual`. "
        "For discount factors, that of the zero yields that a DV01 moves: `continuous` if absent.",
    )
    pillars: dict[Name, Annotated[Number, Field(ge=_CLOSEST_PILLARS, le=capacity.MAX_YEARS)]] = Field(
        min_length=1, max_length=capacity.MAX_PILLARS, description="The maturity of each series, in years."
    )

    @model_validator(mode="before")
    @classmethod
    def _discounts_continuously(cls, given: Any) -> Any:
        if isinstance(given, dict) and given.get("quote") == "discount":
            return {"compounding": "continuous"} | given
        return given

    @model_validator(mode="after")
    def _is_a_curve(self) -> Self:
        for shorter, longer in pairwise(self.series):
            if self.pillars[longer] - self.pillars[shorter] < _CLOSEST_PILLARS:
                raise ValueError(f"The pillars '{shorter}' and '{longer}' have the same maturity")
        if self.quote == "par" and self.compounding == "continuous":
            raise ValueError("Par yields are coupon rates: set 'compounding' to how often the bonds pay")
        return self

    @property
    def series(self) -> list[str]:
        """The pillars, shortest first."""
        return sorted(self.pillars, key=self.pillars.__getitem__)

    @property
    def knots(self) -> list[float]:
        """Today, and each pillar's maturity."""
        return [0.0, *sorted(self.pillars.values())]

    @property
    def payments_a_year(self) -> int:
        """0 if compounding is continuous."""
        return {"annual": 1, "semiannual": 2, "quarterly": 4}.get(self.compounding, 0)

    def forward_names(self, curve: str) -> list[str]:
        return [f"{curve}:{start}-{end}" for start, end in pairwise(["0", *self.series])]
