"""The caller's choice of margins."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from copula_risk import capacity
from copula_risk.codec import stored
from copula_risk.errors import listed
from copula_risk.margins.innovations.registry import INNOVATIONS
from copula_risk.margins.mean.models import MEANS, SHRUNK, Mean
from copula_risk.margins.volatility.models import PANEL_OPTIONS, VOLATILITIES, Volatility
from copula_risk.spec import Flag, Integer, Name, Number, Spec, one_of

AUTO = "auto"
PARTS = ("mean", "volatility", "distribution")
_DEFAULT_LENGTHS = {**MEANS["ar"].options, **VOLATILITIES["moving_average"].options}

# What the panel options can be combined with.
_PANEL_MEANS = ("zero", SHRUNK, "constant")
_PANEL_DISTRIBUTIONS = ("normal", "student", "empirical", "evt")
_OF_SHARED_NEWS = ("anchoring", "seasons")  # without it, they do nothing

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
    shared_news: Flag | None = _optional(
        "For `garch` and `gjr`: each volatility also follows the moves of the series that move alike."
    )
    pooling: Flag | None = _optional(
        "For `garch` and `gjr`: parameters are shrunk toward those of the series that move alike."
    )
    damping: Flag | None = _optional(
        "For `garch` and `gjr`: a huge shock raises the volatility by far less than its square."
    )
    tempering: Flag | None = _optional(
        "For `garch` and `gjr`: extreme moves stop compounding, so that a short position's ES is stable."
    )
    pegs: Flag | None = _optional(
        "For `garch` and `gjr`: unchanged days say nothing of volatility, and stay unchanged when simulated."
    )
    anchoring: Flag | None = _optional(
        "For `garch` and `gjr` with `shared_news`: the parameters that peers have in common are "
        "those typical of stocks, unless the data tell them apart."
    )
    seasons: Flag | None = _optional(
        "For `garch` and `gjr` with `shared_news`: a price is more volatile on days that lie whole quarters "
        "after large moves of its own, as days of results do, if a dated history clearly shows that."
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

    @property
    def in_panel(self) -> bool:
        """Whether series of this model are estimated together."""
        return any(getattr(self, option) for option in PANEL_OPTIONS if option not in _OF_SHARED_NEWS)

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

    def as_override(self, base: "MarginSpec") -> MarginOverride:
        """What turns `base` into this."""
        turned_off = {option: False for option in PANEL_OPTIONS if getattr(base, option)}
        return MarginOverride(**turned_off | self.model_dump(exclude={"overrides"}))

    def _idle_options(self) -> list[str]:
        read = {
            *(MEANS[self.mean].options if self.mean != AUTO else ()),
            *(VOLATILITIES[self.volatility].options if self.volatility != AUTO else ()),
            *(("criterion",) if self.undecided else ()),
        }
        if (
            self.mean not in _PANEL_MEANS
            or self.distribution not in _PANEL_DISTRIBUTIONS
            or self.orders != (1, 1)
        ):
            read -= set(PANEL_OPTIONS)
        return [option for option in _MarginOptions.model_fields if option not in read]

    def _refuse_idle_options(self, given: _MarginOptions, place: str) -> None:
        for option in self._idle_options():
            if option in PANEL_OPTIONS:
                if getattr(given, option):
                    raise ValueError(
                        f"'{option}'{place} applies only to 'garch' or 'gjr' of order (1, 1), with a mean "
                        f"in {listed(_PANEL_MEANS)} and a distribution in {listed(_PANEL_DISTRIBUTIONS)}"
                    )
            elif getattr(given, option) is not None:
                models: list[tuple[str, Mean | Volatility]] = [*MEANS.items(), *VOLATILITIES.items()]
                readers = " or ".join(f"'{name}'" for name, model in models if option in model.options)
                raise ValueError(f"'{option}'{place} applies only to {readers or repr(AUTO)}")
