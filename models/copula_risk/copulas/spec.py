"""The caller's choice of copula, with a field for each option that a registered family declares."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self, get_args

from pydantic import Field, ValidationInfo, create_model, field_validator
from pydantic_core import PydanticCustomError

from copula_risk import capacity
from copula_risk.codec import stored
from copula_risk.copulas.base import Copula
from copula_risk.copulas.composite.mixture import part_of
from copula_risk.copulas.composite.survival import SurvivalCopula
from copula_risk.copulas.domains import Domain
from copula_risk.copulas.options import Option
from copula_risk.copulas.registry import DCC_FAMILIES, FAMILIES
from copula_risk.errors import listed
from copula_risk.spec import Flag, Name, Number, Spec, one_of

AUTO_SUMMARY = "Fits each family that suits the number of series, and takes the best by `criterion`."
DEFAULT_CRITERION: "Criterion" = "bic"

Criterion = Literal["bic", "aic", "tail_distance"]
_Row = Annotated[tuple[Number, ...], Field(max_length=capacity.MAX_MATRIX_SERIES)]
_Matrix = Annotated[tuple[_Row, ...], Field(max_length=capacity.MAX_MATRIX_SERIES)]
_SURVIVAL = "Mirror the copula, so that its two tails change places."
_CRITERION = Option("criterion", "; `bic` if absent.", DEFAULT_CRITERION, get_args(Criterion), label="")

# Each family's options by name, and then all the options' names in the order of their fields.
_OPTIONS = {
    family: {option.name: option for option in options}
    for family, options in (
        *((name, each.own_options) for name, each in FAMILIES.items()),
        ("auto", [_CRITERION]),
    )
}
_OPTION_NAMES = tuple(dict.fromkeys(name for options in _OPTIONS.values() for name in options))


def _optional(description: str, **limits: Any) -> Any:
    """A field that is left out of answers while it is absent."""
    return Field(
        None, description=description, validate_default=True, exclude_if=lambda v: v is None, **limits
    )


class ComponentSpec(Spec):
    family: Annotated[str, one_of([name for name, each in FAMILIES.items() if each.mixable])]
    survival: Flag = Field(False, description=_SURVIVAL)


class _FamilyFields(Spec):
    family: Annotated[str, one_of([*FAMILIES, "auto"])] = Field(
        "student", description="The catalog describes each. With `auto`, the answer's model names the choice."
    )
    dynamics: Literal["static", "dcc"] = Field(
        "static",
        description=f"With `dcc` the correlations follow the latest days. For {listed(DCC_FAMILIES)}.",
    )
    survival: Flag = Field(False, description=_SURVIVAL)


def _option_field(name: str) -> Any:
    """The type and the description of one field, from all the families that declare it."""
    declared = {family: options[name] for family, options in _OPTIONS.items() if name in options}
    first, *_ = declared.values()
    choices = tuple(dict.fromkeys(choice for option in declared.values() for choice in option.choices))
    annotation: Any = first.annotation(ComponentSpec) if first.annotation else Literal[choices]
    description = " ".join(f"For `{family}`{option.description}" for family, option in declared.items())
    return annotation | None, _optional(description, **first.limits)


if TYPE_CHECKING:

    class _OptionFields(_FamilyFields): ...

else:
    _OptionFields = create_model(
        "_OptionFields", __base__=_FamilyFields, **{name: _option_field(name) for name in _OPTION_NAMES}
    )


@stored("copula_spec")
class CopulaSpec(_OptionFields):
    parameters: dict[Name, Number | _Matrix] | None = _optional(
        "Parameters to hold fixed, by name; the others are estimated. A `correlation` is one number for all "
        "pairs, or a matrix over the model's series in the history's order."
    )
    hedges: Literal["spreads", "reverting_spreads"] | None = _optional(
        "With `spreads`, a series that others nearly span, such as an index beside its members, is simulated "
        "as their combination plus a spread, which keeps tight hedges tight; no series is if absent. With "
        "`reverting_spreads`, a spread may also take days or weeks to return to its level."
    )
    lead_lag: Literal["variance_ratios", "weighted_variance_ratios"] | None = _optional(
        "With `variance_ratios`, a horizon of several days allows for series that lead others by a day, as "
        "markets do that close at different hours; days are independent if absent. With "
        "`weighted_variance_ratios`, turbulent months count for more in the estimate."
    )

    @field_validator("dynamics")
    @classmethod
    def _check_dynamics(cls, dynamics: str, info: ValidationInfo) -> str:
        family = info.data.get("family", "auto")
        if dynamics == "dcc" and family not in (*DCC_FAMILIES, "auto"):
            raise _refusal(f"The family '{family}' has no DCC form; {listed(DCC_FAMILIES)} have")
        return dynamics

    @field_validator("survival")
    @classmethod
    def _check_survival(cls, survival: bool, info: ValidationInfo) -> bool:
        if survival and info.data.get("family") == "auto":
            raise _refusal("The family 'auto' tries survival forms by itself")
        return survival

    @field_validator(*_OPTION_NAMES, mode="before")
    @classmethod
    def _resolve_option(cls, value: Any, info: ValidationInfo) -> Any:
        if "family" not in info.data:
            return value
        family, name = info.data["family"], str(info.field_name)
        option = _OPTIONS[family].get(name)
        if value is None:
            return option and option.default
        owners = [each for each, options in _OPTIONS.items() if name in options]
        if option is None:
            raise _refusal(f"The family '{family}' has no {name}; that is for {listed(owners)}")
        if len(owners) > 1 and value not in option.choices:  # the field's type admits those of all owners
            raise _refusal(f"The {name} of '{family}' is one of {listed(option.choices)}")
        return value

    @field_validator("parameters")
    @classmethod
    def _check_parameters(cls, values: dict[str, Any] | None, info: ValidationInfo) -> dict[str, Any] | None:
        if not values or not {"family", "dynamics", "components"} <= set(info.data):
            return None
        domains = _fixable(**{name: info.data[name] for name in ("family", "dynamics", "components")})
        for name, value in values.items():
            if name not in domains:
                offer = f"it can fix {listed(domains)}" if domains else "it has none that can be fixed"
                raise _refusal(f"This copula cannot fix '{name}': {offer}")
            try:
                domains[name].accepted(value, None)
            except ValueError as error:
                raise _refusal(f"The parameter '{name}' {error}") from None
        return dict(sorted(values.items()))  # the model's id must not depend on their order

    @field_validator("hedges")
    @classmethod
    def _check_hedges(cls, hedges: str | None, info: ValidationInfo) -> str | None:
        if hedges and info.data.get("parameters"):
            raise _refusal("Fixed parameters are those of the series, and would not hold for their spreads")
        return hedges

    def __hash__(self) -> int:
        return hash(self.model_dump_json())

    def option(self, name: str) -> Any:
        return getattr(self, name)

    def changed(self, **fields: Any) -> Self:
        return self.model_copy(update=fields)

    @property
    def fixed(self) -> Mapping[str, Any]:
        return self.parameters or {}

    @property
    def copula_class(self) -> type[Copula]:
        return _copula_class(self.family, self.dynamics).variant(self)

    @property
    def fitter(self) -> type[Copula]:
        return SurvivalCopula if self.survival else self.copula_class

    @property
    def component_specs(self) -> tuple["CopulaSpec", ...]:
        return tuple(
            CopulaSpec.model_validate({**part.model_dump(), "parameters": part_of(self.fixed, number)})
            for number, part in enumerate(self.option("components") or (), 1)
        )

    @property
    def label(self) -> str:
        """A short name for tables, such as "mixture (clayton, survival clayton)"."""
        details = [each.label for each in self.component_specs]
        details += [
            option.label.format(self.option(name))
            for name, option in _OPTIONS[self.family].items()
            if option.label and self.option(name)
        ]
        details += [self.dynamics] if self.dynamics != "static" else []
        details += [f"{name} fixed" for name in self.fixed]
        name = f"survival {self.family}" if self.survival else self.family
        return f"{name} ({', '.join(details)})" if details else name


def _copula_class(family: str, dynamics: str) -> type[Copula]:
    return (DCC_FAMILIES if dynamics == "dcc" else FAMILIES)[family]


def _fixable(
    family: str, dynamics: str, components: tuple[ComponentSpec, ComponentSpec] | None
) -> Mapping[str, Domain]:
    parts = [FAMILIES[part.family] for part in components or ()]
    return {} if family == "auto" else _copula_class(family, dynamics).fixable_in(parts)


def _refusal(message: str) -> PydanticCustomError:
    # As context, a caller's braces are not read as a template.
    return PydanticCustomError("copula_option", "{message}", {"message": message})
