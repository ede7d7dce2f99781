"""The caller's choice of model."""

from collections.abc import Mapping
from typing import Annotated, Any, cast

from pydantic import (
    Field,
    SerializerFunctionWrapHandler,
    ValidationInfo,
    field_validator,
    model_serializer,
    model_validator,
)
from pydantic_core import PydanticCustomError

from copula_risk.codec import stored
from copula_risk.copulas.spec import CopulaSpec
from copula_risk.margins.spec import MarginSpec
from copula_risk.methods.base import FittedModel
from copula_risk.methods.benchmarks.riskmetrics import DAILY_DECAY
from copula_risk.methods.choice import ModelChoice
from copula_risk.methods.defaults import DEFAULT_COPULA, DEFAULT_MARGINS
from copula_risk.methods.full_likelihood import ModelEstimation
from copula_risk.methods.registry import METHODS
from copula_risk.spec import Number, one_of

_OPTIONS = ("margins", "copula", "estimation", "decay")


def _readers(option: str) -> str:
    return ", ".join(f"'{name}'" for name, method in METHODS.items() if option in method.options)


def _option(name: str, default: object, meaning: str) -> Any:
    # A factory keeps the default out of the OpenAPI file, from which a client would send it to every method.
    return Field(default_factory=lambda: default, description=f"For {_readers(name)}: {meaning}.")


def _defaults_that_suit(given: Mapping[str, Any]) -> dict[str, Any]:
    """The default model has no likelihood and no τ to invert, so those estimations get the Student one."""
    estimation, margins, parts = given.get("estimation"), given.get("margins", {}), dict[str, Any]()
    if "copula" not in given and estimation in ("inverse_tau", "full_ml"):
        parts["copula"] = CopulaSpec()
    # Singling out some series is no choice of a model for the others.
    if isinstance(margins, Mapping) and set(margins) <= {"overrides"}:
        parts["margins"] = {**({} if estimation == "full_ml" else DEFAULT_MARGINS.model_dump()), **margins}
    return parts


@stored("model_spec")
class ModelSpec(ModelChoice):
    """A field that the method does not read is refused, and is left out when the model is echoed."""

    method: Annotated[str, one_of(METHODS)] = Field("copula", description="The catalog describes each.")
    margins: MarginSpec = _option(
        "margins", DEFAULT_MARGINS, "each series' model; the method's own if absent"
    )
    copula: CopulaSpec = _option("copula", DEFAULT_COPULA, "the default model's if absent")
    estimation: ModelEstimation = _option("estimation", "ifm", "how it is fitted; `ifm` if absent")
    decay: Annotated[Number, Field(ge=0.5, lt=1)] = _option(
        "decay", DAILY_DECAY, f"the weight of yesterday's variance; {DAILY_DECAY} if absent"
    )

    @model_validator(mode="before")
    @classmethod
    def _with_the_methods_defaults(cls, given: Any) -> Any:
        method = given.get("method", "copula") if isinstance(given, Mapping) else None
        if not isinstance(method, str) or method not in METHODS:
            return given
        filled = {**METHODS[method].options, **given}
        if filled.get("gaps") is None and given.keys().isdisjoint(("method", "margins", "copula")):
            filled["gaps"] = "fill"  # a named model leaves it to the history
        if method == "copula":
            filled |= _defaults_that_suit(given)
        for option, default in METHODS[method].options.items():
            if isinstance(default, Mapping) and isinstance(filled[option], Mapping):
                filled[option] = {**default, **filled[option]}
        return filled

    @field_validator(*_OPTIONS, mode="before")
    @classmethod
    def _is_read(cls, value: Any, info: ValidationInfo) -> Any:
        method, option = info.data.get("method"), str(info.field_name)
        if method is not None and option not in METHODS[method].options:
            message = f"The method '{method}' does not use '{option}', which is for {_readers(option)}"
            raise PydanticCustomError("option_not_applicable", message)
        return value

    @model_serializer(mode="wrap")
    def _only_what_is_read(self, serialise: SerializerFunctionWrapHandler):  # type: ignore[no-untyped-def]
        # A return type would replace the fields in the OpenAPI file.
        read = METHODS[self.method].options
        return {
            name: value
            for name, value in serialise(self).items()
            if (name in read if name in _OPTIONS else value is not None or name == "window")
        }


def echoed(model: FittedModel) -> ModelSpec:
    """The fully resolved model, as an answer shows it. Every model is fitted from a ModelSpec."""
    return cast(ModelSpec, model.spec)
