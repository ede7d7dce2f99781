"""What a position names in the history."""

from typing import Literal, NamedTuple


class Reference(NamedTuple):
    field: str  # its path within the position
    what: Literal["asset", "curve", "volatility", "spread", "series"]
    name: str
