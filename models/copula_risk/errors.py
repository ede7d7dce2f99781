"""What the library says when it refuses an input, or accepts it with a warning."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from copula_risk.codec import stored

_NAMES_SHOWN = 5
_MESSAGES_SHOWN = 5

Severity = Literal["info", "warning"]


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


class ClientError(RuntimeError):
    """A service did not answer, or refused for another reason than the input.

    `status` is that of HTTP, or None without an answer; `code` is stable.
    """

    def __init__(self, status: int | None, code: str, message: str) -> None:
        super().__init__(status, code, message)
        self.status, self.code, self.message = status, code, message

    def __str__(self) -> str:
        return self.message


@stored("notice")
@dataclass(frozen=True)
class Notice:
    """Something that was repaired, dropped, bounded or fallen back on.

    `series` are those that it concerns. `severity` is `warning` if a figure may be materially wrong.
    """

    code: str
    message: str
    series: tuple[str, ...] = ()
    severity: Severity = "warning"


def merged(warnings: Iterable[Notice]) -> tuple[Notice, ...]:
    """One entry for each code, with all of its series. The graver come first."""
    by_code: dict[str, list[Notice]] = {}
    for warning in sorted(dict.fromkeys(warnings), key=lambda each: each.severity != "warning"):
        by_code.setdefault(warning.code, []).append(warning)
    return tuple(alike[0] if len(alike) == 1 else _as_one(alike) for alike in by_code.values())


def _as_one(alike: list[Notice]) -> Notice:
    messages = list(dict.fromkeys(each.message for each in alike))
    if (hidden := len(messages) - _MESSAGES_SHOWN) > 0:
        messages[_MESSAGES_SHOWN:] = [f"There are {hidden:,} more of this kind."]
    series = dict.fromkeys(name for each in alike for name in each.series)
    return Notice(alike[0].code, " ".join(messages), tuple(series), alike[0].severity)


def json_pointer(*parts: str | int) -> str:
    return "".join("/" + str(part).replace("~", "~0").replace("/", "~1") for part in parts)


def listed(names: Iterable[object]) -> str:
    """Names for a message: the first few, and a count of the rest."""
    quoted = [f"'{name}'" for name in names]
    shown = ", ".join(quoted[:_NAMES_SHOWN])
    return shown if len(quoted) <= _NAMES_SHOWN else f"{shown} and {len(quoted) - _NAMES_SHOWN} more"
