"""Keeping a missing or mistyped tag from carrying a position past a limit."""

from collections.abc import Collection, Mapping

from copula_risk.errors import InputError, Notice, json_pointer, listed
from copula_risk.limits.spec import Book
from copula_risk.portfolio.instruments.base import Position


def known_tags(book: Book) -> dict[str, tuple[str, ...]]:
    """The tags that limits use, each with every value that the book has for it."""
    used = {tag for limit in book.limits for tag in (*limit.tags, limit.by) if tag is not None}
    known = {tag: set(book.tags.get(tag, ())) for tag in used}
    for tags in (*(each.tags for each in book.limits), *(each.tags for each in book.portfolio.positions)):
        for tag in known.keys() & tags.keys():
            known[tag].add(tags[tag])
    return {tag: tuple(sorted(values)) for tag, values in sorted(known.items())}


def check_tags(trade: Position, place: int, known: Mapping[str, Collection[str]]) -> None:
    for tag, values in known.items():
        if (value := trade.tags.get(tag)) is None:
            message = f"A limit depends on the tag '{tag}', so a trade needs it: one of {listed(values)}."
            raise InputError("tag_required", message, json_pointer("trades", place, "tags"))
        if value not in values:
            message = (
                f"The book has no {tag} '{value}', only {listed(values)}. If it is not a slip, have it "
                "added to the book's 'tags'."
            )
            raise InputError("unknown_tag", message, json_pointer("trades", place, "tags", tag))


def tag_warnings(book: Book) -> list[Notice]:
    warnings = []
    held = {frozenset(position.tags.items()) for position in book.portfolio.positions}
    idle = [limit.name for limit in book.limits if limit.tags and not any(map(limit.scope.issubset, held))]
    if idle and held:
        message = f"No position has the tags of {listed(idle)}. If that is not meant, check their spelling."
        warnings.append(Notice("limit_covers_nothing", message, severity="info"))
    for tag, values in known_tags(book).items():
        if untagged := sum(tag not in position.tags for position in book.portfolio.positions):
            message = (
                f"{untagged:,} of the positions have no '{tag}', so no limit on that tag counts them. "
                "State the portfolio again with their tags."
            )
            warnings.append(Notice("untagged_positions", message))
        spellings: dict[str, list[str]] = {}
        for value in values:
            spellings.setdefault("".join(filter(str.isalnum, value.casefold())), []).append(value)
        for alike in [each for each in spellings.values() if len(each) > 1][:1]:
            message = f"The tag '{tag}' has the values {listed(alike)}, which count as different. Keep one."
            warnings.append(Notice("similar_tags", message))
    return warnings
