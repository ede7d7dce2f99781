"""Names that a history lacks, each with the series that it may have meant."""

import difflib
import re
from collections.abc import Collection, Iterable

from copula_risk.errors import listed

_MOST_NAMED = 200
_MOST_SEARCHED = 30  # for misspellings, which takes a pass over all the series for each name
_MOST_SUGGESTED = 3
_LEAST_SIMILARITY = 0.75


def describe_unmatched(names: Iterable[str], known: Collection[str]) -> str:
    """Such as: 'BRK.B' (did you mean 'BRK-B'?), 'XYZ'."""
    names = list(dict.fromkeys(names))
    parts = [
        f"'{name}' (did you mean {' or '.join(listed([each]) for each in near)}?)" if near else f"'{name}'"
        for name, near in near_matches(names[:_MOST_NAMED], known).items()
    ]
    rest = len(names) - len(parts)
    return ", ".join(parts) + (f" and {rest:,} more" if rest else "")


def near_matches(names: Iterable[str], known: Collection[str]) -> dict[str, list[str]]:
    """For each name, the series that differ from it by case, punctuation, an exchange's suffix or a slip."""
    by_letters: dict[str, list[str]] = {}
    by_root: dict[str, list[str]] = {}
    for series in known:
        by_letters.setdefault(letters(series), []).append(series)
        by_root.setdefault(_root(series), []).append(series)
    matches = {}
    for place, name in enumerate(names):
        near = by_letters.get(letters(name)) or by_root.get(_root(name)) or []
        if not near and place < _MOST_SEARCHED:
            close = difflib.get_close_matches(letters(name), by_letters, _MOST_SUGGESTED, _LEAST_SIMILARITY)
            near = [series for each in close for series in by_letters[each]]
        matches[name] = near[:_MOST_SUGGESTED]
    return matches


def letters(name: str) -> str:
    """What BRK.B, BRK-B and 'brk b' have in common."""
    return re.sub(r"[\W_]", "", name.casefold()) or name


def _root(name: str) -> str:
    """What VOD, VOD.L, 'VOD LN Equity' and LON:VOD have in common."""
    return letters(re.split(r"[\s.=]", name.rpartition(":")[2], maxsplit=1)[0])
