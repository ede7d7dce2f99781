"""A family's own options, from which the fields of CopulaSpec are assembled."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Option:
    """Several families may each declare an option of one name, if all of them list their `choices`."""

    name: str
    description: str  # follows "For `family`"
    default: Any = None
    choices: tuple[str, ...] = ()
    # Without choices: the field's type, given that of a copula which is part of another.
    annotation: Callable[[Any], Any] | None = None
    limits: Mapping[str, Any] = field(default_factory=dict)  # as pydantic's Field takes them
    label: str = "{}"  # its value in a copula's short name; empty to leave it out
