"""The caller's choice of margins."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from copula_risk import capacity
from copula_risk.codec import stored
from copula_risk.margins.innovations.registry import INNOVATIONS
from copula_risk.margins.mean.models import MEANS, Mean
from copula_risk.margins.volatility.models import VOLATILITIES, Volatility
from copula_risk.spec import Integer, Name, Number, Spec, one_of

AUTO = "auto"
PARTS = ("mean", "volatility", "distribution")
_DEFAULT_LENGTHS = {**MEANS["ar"].options, **VOLATILITIES["moving_average"].options}

MeanName = Annotated[str, one_of([*MEANS, AUTO])]
VolatilityName = Annotated[str, one_of([*VOLATILITIES, AUTO])]
DistributionName = Annotated[str, one_of([*INNOVATIONS, AUTO])]


def _optional(description: str, **limits: Any) -> Any:
    """A field that is not echoed when absent."""
    return Field(None, description=description, exclude_if=lambda value: value is None, **limits)


class _MarginOptions(Spec):
    ar_order: Integer | None = _optional(
        "For the mean `ar`: the lags of the change; 2 if absent.", ge=1, le=capacity.MAX_AR_ORDER
    )
    arch_order: Integer | None = _optional(
        "For `garch`, `gjr`, `egarch` and `aparch`: p, the lags of the shock; 1 if absent.",
        ge=1,
        le=capacity.MAX_GARCH_ORDER,
    )
    garch_order: Integer | None = _optional(
        "For `garch`, `gjr`, `egarch` and `aparch`: q, the lags of the volatility; 1 if absent.",
        ge=0,
        le=capacity.MAX_GARCH_ORDER,
    )
    decay: Number | None = _optional(
        "For `ewma`: the weight of yesterday's variance, such as 0.94; estimated if absent.", ge=0.5, lt=1
    )
    average_days: Integer | None = _optional(
        "For `moving_average`: the days averaged; 60 if absent.", ge=5, le=capacity.MAX_AVERAGE_DAYS
    )
    criterion: Literal["aic", "bic"] | None = _optional("What `auto` minimises; `bic` if absent.")


class MarginOverride(_MarginOptions):
    """What differs for one series."""

    mean: MeanName | None = _optional("This series' mean model.")
    volatility: VolatilityName | None = _optional("This series' volatility model.")
    distribution: DistributionName | None = _optional("This series' innovation distribution.")


@stored("margin_spec")
class MarginSpec(_MarginOptions):
    """Each series' own model. The catalog describes the choices."""

    mean: MeanName = Field("constant", description="The model of the expected daily change.")
    volatility: VolatilityName = Field("gjr", description="The model of the size of the shocks.")
    distribution: DistributionName = Field(
        "student", description="The distribution of the standardised shocks."
    )
    overrides: Mapping[Name, MarginOverride] | None = _optional(
        "By series, the fields that differ from those above.", max_length=capacity.MAX_SERIES
    )

    @model_validator(mode="after")
    def _options_apply(self) -> Self:
        self._refuse_idle_options(self, "")
        for name, override in (self.overrides or {}).items():
            self.for_series(name)._refuse_idle_options(override, f" in the override of '{name}'")
        return self

    @property
    def orders(self) -> tuple[int, int]:
        """The lags of the shock, and of the volatility."""
        return self.arch_order or 1, 1 if self.garch_order is None else self.garch_order

    @property
    def undecided(self) -> tuple[str, ...]:
        return tuple(part for part in PARTS if getattr(self, part) == AUTO)

    def for_series(self, name: str) -> "MarginSpec":
        if self.overrides is None:
            return self
        override = self.overrides.get(name)
        return self.changed(overrides=None, **({} if override is None else override.model_dump()))

    def changed(self, **fields: Any) -> "MarginSpec":
        """With other fields, without the options that then mean nothing, and with a default length stated."""
        spec = self.model_copy(update=fields)
        lengths = {name: getattr(spec, name) or days for name, days in _DEFAULT_LENGTHS.items()}
        return spec.model_copy(update=lengths | dict.fromkeys(spec._idle_options()))

    def as_override(self) -> MarginOverride:
        return MarginOverride(**self.model_dump(exclude={"overrides"}))

    def _idle_options(self) -> list[str]:
        read = {
            *(MEANS[self.mean].options if self.mean != AUTO else ()),
            *(VOLATILITIES[self.volatility].options if self.volatility != AUTO else ()),
            *(("criterion",) if self.undecided else ()),
        }
        return [option for option in _MarginOptions.model_fields if option not in read]

    def _refuse_idle_options(self, given: _MarginOptions, place: str) -> None:
        for option in self._idle_options():
            if getattr(given, option) is not None:
                models: list[tuple[str, Mean | Volatility]] = [*MEANS.items(), *VOLATILITIES.items()]
                readers = " or ".join(f"'{name}'" for name, model in models if option in model.options)
                raise ValueError(f"'{option}'{place} applies only to {readers or repr(AUTO)}")
