"""The base of everything a caller specifies, and the field types that specifications share."""

import datetime
from collections.abc import Collection
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    GetCoreSchemaHandler,
    GetPydanticSchema,
    Strict,
)
from pydantic_core import PydanticCustomError, core_schema

from copula_risk import capacity

_JSON_BOUNDS = {"ge": "minimum", "gt": "exclusiveMinimum", "le": "maximum", "lt": "exclusiveMaximum"}


def _with_json_bounds(schema: Any) -> None:
    """pydantic leaves its own names on the bounds of a type that has a validator, such as `Integer`."""
    if isinstance(schema, dict) and schema.get("type") == "integer":
        schema.update({bound: schema.pop(name) for name, bound in _JSON_BOUNDS.items() if name in schema})
    elif isinstance(schema, dict | list):
        for part in schema.values() if isinstance(schema, dict) else schema:
            _with_json_bounds(part)


class Spec(BaseModel):
    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        protected_namespaces=(),
        json_schema_extra=_with_json_bounds,
    )


def one_of(names: Collection[str]) -> GetPydanticSchema:
    """Restrict a string field to a registry's names, in validation and in the OpenAPI file."""
    return GetPydanticSchema(lambda _type, _handler: core_schema.literal_schema(list(names)))


def _iso_date(value: Any) -> Any:
    # Left alone, pydantic reads a number as seconds since 1970.
    if isinstance(value, datetime.date) or (isinstance(value, str) and value[4:5] == "-"):
        return value
    raise PydanticCustomError("date_format", "A date is written as 2024-12-31")


def _confidence_level(value: float) -> float:
    if 0.5 <= value < 1:
        return value
    hint = "such as 0.99"
    if 0 < value < 0.5:
        hint = f"not a tail probability: did you mean {1 - value:g}?"
    elif 50 <= value < 100:
        hint = f"not a percentage: did you mean {value / 100:g}?"
    raise PydanticCustomError("confidence_level", f"Confidence is a level from 0.5 to below 1, {hint}")


def _as_list(value: Any) -> Any:
    return [value] if isinstance(value, int | float) else value


def _whole_number(value: Any) -> Any:
    # Some JSON writers know only floats, and give 500 as 500.0.
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) <= 2**53 else value


def _bounded(source: Any, handler: GetCoreSchemaHandler) -> Any:
    # As defaults: plain constraints here would silently replace those of `x: Number = Field(ge=0)`.
    return {"ge": -capacity.MAX_MAGNITUDE, "le": capacity.MAX_MAGNITUDE, **handler(source)}


Number = Annotated[float, Strict(), GetPydanticSchema(_bounded)]
Integer = Annotated[int, Strict(), BeforeValidator(_whole_number)]
Flag = Annotated[bool, Strict()]
Name = Annotated[str, Field(min_length=1, max_length=capacity.MAX_NAME_LENGTH)]
IsoDate = Annotated[datetime.date, BeforeValidator(_iso_date)]
Confidence = Annotated[
    float,
    Strict(),
    AfterValidator(_confidence_level),
    Field(json_schema_extra={"minimum": 0.5, "exclusiveMaximum": 1}, examples=[0.99]),
]
ConfidenceLevels = Annotated[
    tuple[Confidence, ...],
    Field(min_length=1, max_length=capacity.MAX_CONFIDENCE_LEVELS),
    BeforeValidator(_as_list),
]
HorizonDays = Annotated[Integer, Field(ge=1, le=capacity.MAX_HORIZON_DAYS)]
