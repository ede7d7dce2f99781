"""API keys, and what each role may do."""

import hashlib
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

Role = Literal["reader", "analyst", "checker", "trader", "admin"]

# The routes that a role opens, by the role that they ask for.
_GRANTS: Mapping[str, frozenset[Role]] = {
    "reader": frozenset({"reader"}),
    "analyst": frozenset({"reader", "analyst"}),
    "checker": frozenset({"reader", "checker"}),
    "trader": frozenset({"reader", "checker", "trader"}),
    "admin": frozenset({"reader", "analyst", "checker", "trader", "admin"}),
}
_ENTRY = re.compile(r"(?P<name>[\w.@-]{1,64}):(?P<roles>[a-z+]+):(?P<key>[!-~]{16,})")


@dataclass(frozen=True)
class Caller:
    name: str
    roles: frozenset[Role]


ANONYMOUS = Caller("anonymous", _GRANTS["admin"])


class Keyring:
    """Callers by key. With no keys, everyone is `ANONYMOUS` and may do everything."""

    def __init__(self, entries: str) -> None:
        self._callers: dict[bytes, Caller] = {}
        for place, entry in enumerate(entries.replace(",", " ").split(), 1):
            # A message gives the place alone: any part of a mistyped entry could be the key.
            parts = _ENTRY.fullmatch(entry)
            if parts is None:
                raise ValueError(
                    f"API key {place} must read NAME:ROLE:KEY, with 16 or more characters of key"
                )
            roles = parts["roles"].split("+")
            if not _GRANTS.keys() >= set(roles):
                raise ValueError(f"API key {place} has an unknown role; the roles are {', '.join(_GRANTS)}")
            caller = Caller(parts["name"], frozenset(each for role in roles for each in _GRANTS[role]))
            if self._callers.setdefault(_digest(parts["key"]), caller) is not caller:
                raise ValueError(f"API key {place} repeats an earlier key")

    @property
    def empty(self) -> bool:
        return not self._callers

    def identify(self, key: str) -> Caller | None:
        return ANONYMOUS if self.empty else self._callers.get(_digest(key))


def _digest(key: str) -> bytes:
    # Looking up a digest takes a time that says nothing of the key.
    return hashlib.sha256(key.encode()).digest()
