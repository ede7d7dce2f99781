"""What the library says when it refuses an input, or accepts it with a reservation."""

from collections.abc import Iterable
from dataclasses import dataclass

from copula_risk.codec import stored

_NAMES_SHOWN = 5


class InputError(ValueError):
    """An input that cannot be served.

    `code` is stable; `pointer` is the JSON Pointer of the field at fault in a risk request.
    """

    def __init__(self, code: str, message: str, pointer: str = "") -> None:
        super().__init__(code, message, pointer)
        self.code = code
        self.message = message
        self.pointer = pointer

    def __str__(self) -> str:
        return self.message

    def moved(self, old_prefix: str, new_prefix: str) -> "InputError":
        """The same error for a request that keeps the field elsewhere."""
        if self.pointer != old_prefix and not self.pointer.startswith(old_prefix + "/"):
            return self
        return InputError(self.code, self.message, new_prefix + self.pointer.removeprefix(old_prefix))


@stored("notice")
@dataclass(frozen=True)
class Notice:
    """Something that was repaired, dropped, bounded or fallen back on."""

    code: str
    message: str


def json_pointer(*parts: str | int) -> str:
    return "".join("/" + str(part).replace("~", "~0").replace("/", "~1") for part in parts)


def listed(names: Iterable[object]) -> str:
    """Names for a message: the first few, and a count of the rest."""
    quoted = [f"'{name}'" for name in names]
    shown = ", ".join(quoted[:_NAMES_SHOWN])
    return shown if len(quoted) <= _NAMES_SHOWN else f"{shown} and {len(quoted) - _NAMES_SHOWN} more"
