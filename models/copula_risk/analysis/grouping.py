"""How answers name positions, and group them by a tag."""

from collections.abc import Sequence

import numpy as np

from copula_risk.arrays import IntArray
from copula_risk.errors import InputError, listed
from copula_risk.portfolio.instruments.base import Position


def position_names(positions: Sequence[Position]) -> list[str]:
    """The id; else a linear position's asset; else the type and the place."""
    return [
        each.id or (getattr(each, "asset", None) if each.type == "linear" else None) or f"{each.type} {place}"
        for place, each in enumerate(positions)
    ]


def tag_groups(positions: Sequence[Position], tag: str) -> tuple[list[str | None], IntArray]:
    """The tag's values in the order in which they first appear, and each position's number among them."""
    numbers: dict[str | None, int] = {}
    group_of = np.array([numbers.setdefault(each.tags.get(tag), len(numbers)) for each in positions])
    return list(numbers), group_of


def check_tags(tags: Sequence[str], positions: Sequence[Position], pointer: str) -> None:
    known = dict.fromkeys(tag for position in positions for tag in position.tags)
    for place, tag in enumerate(tags):
        if tag not in known:
            message = f"No position has the tag '{tag}'; they have {listed(known) or 'none'}."
            raise InputError("unknown_tag", message, f"{pointer}/{place}")
