"""The caller's choice of copula."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import Field, ValidationInfo, field_validator
from pydantic_core import PydanticCustomError

from copula_risk import capacity
from copula_risk.codec import stored
from copula_risk.copulas.base import Copula
from copula_risk.copulas.composite.mixture import WEIGHTS, joined, part_of
from copula_risk.copulas.composite.survival import SurvivalCopula
from copula_risk.copulas.domains import Domain
from copula_risk.copulas.registry import DCC_FAMILIES, FAMILIES
from copula_risk.errors import listed
from copula_risk.spec import Flag, Integer, Name, Number, Spec, one_of

AUTO_SUMMARY = "Fits each family that suits the number of series, and takes the best by `criterion`."
DEFAULT_CRITERION: "Criterion" = "bic"

Criterion = Literal["bic", "aic", "tail_distance"]
_Row = Annotated[tuple[Number, ...], Field(max_length=capacity.MAX_SERIES)]
_Matrix = Annotated[tuple[_Row, ...], Field(max_length=capacity.MAX_SERIES)]
_SURVIVAL = "Mirror the copula, so that its two tails change places."
_OPTIONS = ("components", "generator", "structure", "pairs", "truncation", "criterion")


def _option(description: str, **limits: Any) -> Any:
    """A field that only some families read. Theirs is filled in; the others' is left out of answers."""
    return Field(
        None, description=description, validate_default=True, exclude_if=lambda v: v is None, **limits
    )


class ComponentSpec(Spec):
    family: Annotated[str, one_of([name for name, each in FAMILIES.items() if each.mixable])]
    survival: Flag = Field(False, description=_SURVIVAL)


@stored("copula_spec")
class CopulaSpec(Spec):
    family: Annotated[str, one_of([*FAMILIES, "auto"])] = Field(
        "student", description="The catalog describes each. With `auto`, the answer's model names the choice."
    )
    dynamics: Literal["static", "dcc"] = Field(
        "static",
        description=f"With `dcc` the correlations follow the latest days. For {listed(DCC_FAMILIES)}.",
    )
    survival: Flag = Field(False, description=_SURVIVAL)
    components: tuple[ComponentSpec, ComponentSpec] | None = _option(
        "For `mixture`: its two parts; Clayton and Gumbel if absent."
    )
    generator: Literal["gumbel", "clayton"] | None = _option("For `hac`; `gumbel` if absent.")
    structure: Literal["binary", "aggregated", "regular", "c", "d"] | None = _option(
        "For `hac`: `binary` (if absent) or `aggregated`. For `vine`: `regular` (if absent), `c` or `d`."
    )
    pairs: Literal["student", "auto"] | None = _option(
        "For `vine`: Student pairs (if absent), or a family chosen for each pair by BIC."
    )
    truncation: Integer | None = _option(
        "For `vine`: the trees fitted, the rest being independent; all if absent.",
        ge=1,
        le=capacity.MAX_SERIES,
    )
    criterion: Criterion | None = _option("For `auto`; `bic` if absent.")
    parameters: dict[Name, Number | _Matrix] | None = _option(
        "Parameters to hold fixed, by name; the others are estimated. A `correlation` is one number for all "
        "pairs, or a matrix over the model's series in the history's order."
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

    @field_validator(*_OPTIONS, mode="before")
    @classmethod
    def _resolve_option(cls, value: Any, info: ValidationInfo) -> Any:
        if "family" not in info.data:
            return value
        family, option = info.data["family"], str(info.field_name)
        if value is None:
            return _options_of(family).get(option)
        if option not in _options_of(family):
            owners = [name for name in (*FAMILIES, "auto") if option in _options_of(name)]
            raise _refusal(f"The family '{family}' has no {option}; that is for {listed(owners)}")
        if option == "structure" and value not in FAMILIES[family].structures:
            raise _refusal(f"The structure of '{family}' is one of {listed(FAMILIES[family].structures)}")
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

    def __hash__(self) -> int:
        return hash(self.model_dump_json())

    @property
    def fixed(self) -> Mapping[str, Any]:
        return self.parameters or {}

    @property
    def copula_class(self) -> type[Copula]:
        return _copula_class(self.family, self.dynamics)

    @property
    def fitter(self) -> type[Copula]:
        return SurvivalCopula if self.survival else self.copula_class

    @property
    def component_specs(self) -> tuple["CopulaSpec", ...]:
        return tuple(
            CopulaSpec(**part.model_dump(), parameters=part_of(self.fixed, number))
            for number, part in enumerate(self.components or (), 1)
        )

    @property
    def label(self) -> str:
        """A short name for tables, such as "mixture (clayton, survival clayton)"."""
        details = [each.label for each in self.component_specs]
        details += [each for each in (self.generator, self.structure, self.pairs) if each]
        details += [f"{self.truncation} trees"] if self.truncation else []
        details += [self.dynamics] if self.dynamics != "static" else []
        details += [f"{name} fixed" for name in self.fixed]
        name = f"survival {self.family}" if self.survival else self.family
        return f"{name} ({', '.join(details)})" if details else name


def _copula_class(family: str, dynamics: str) -> type[Copula]:
    return (DCC_FAMILIES if dynamics == "dcc" else FAMILIES)[family]


def _options_of(family: str) -> Mapping[str, Any]:
    return {"criterion": DEFAULT_CRITERION} if family == "auto" else FAMILIES[family].options


def _fixable(
    family: str, dynamics: str, components: tuple[ComponentSpec, ComponentSpec] | None
) -> Mapping[str, Domain]:
    if components:
        return joined(WEIGHTS, *(FAMILIES[part.family].fixable for part in components))
    return {} if family == "auto" else _copula_class(family, dynamics).fixable


def _refusal(message: str) -> PydanticCustomError:
    # As context, a caller's braces are not read as a template.
    return PydanticCustomError("copula_option", "{message}", {"message": message})
