"""A book made ready to be kept: when it is stated, and when it moves to another model."""

from copula_risk.errors import Notice
from copula_risk.limits.positions import aged, as_kept, netted
from copula_risk.limits.spec import Book
from copula_risk.limits.tags import known_tags
from copula_risk.market.snapshot import MarketSnapshot


def carried_on(book: Book, before: str | None, now: str | None) -> tuple[Book, list[Notice]]:
    """The book of a model that ended on `before`, for one that ends `now`."""
    positions, warnings = aged(book.portfolio.positions, before, now)
    if before is not None and now is not None and now < before:
        message = f"The model ends on {now}; the book's last one ended on {before}. Check the 'model_id'."
        warnings.append(Notice("older_model", message))
    return book.holding(positions), warnings


def settled(book: Book, snapshot: MarketSnapshot) -> tuple[Book, list[Notice]]:
    """In units and netted, and keeping what its present positions say of its tags and its weights."""
    positions, warnings = as_kept(book.portfolio, snapshot)
    kept = netted(book.portfolio.with_positions(positions)).values()
    if len(kept) < len(positions):
        message = (
            f"The {len(positions):,} positions are kept as {len(kept):,}: those that differ only in size "
            "and id are added up, and those of no size left out."
        )
        warnings.append(Notice("positions_netted", message, severity="info"))
    value = (book.portfolio.value or 1.0) if book.takes_weights else None
    portfolio = book.portfolio.model_copy(update={"positions": tuple(kept), "value": value})
    return book.model_copy(update={"portfolio": portfolio, "tags": book.tags | known_tags(book)}), warnings
