"""Which series each row means: its identifier, one ticker for two companies, and the match with a history."""

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import permutations

from copula_risk import capacity
from copula_risk.errors import Notice, listed
from copula_risk.files.positions.cells import Row
from copula_risk.files.positions.rows import Draft
from copula_risk.files.positions.vocabulary import AS_OF_WORDS
from copula_risk.files.tabular.vocabulary import word
from copula_risk.portfolio.currencies import ExchangeRate
from copula_risk.portfolio.stated_prices import is_hundredfold
from copula_risk.portfolio.unmatched import describe_unmatched, letters

_SAME_PRICE = 0.05  # two accounts' statements of one security may be hours apart
_NEAR_PRICE = 0.2


def asset_of(row: Row, prices: Mapping[str, float]) -> str:
    """The first of the row's identifiers that the history has, or else the first."""
    if row.cells.options.asset_column and row.text("ticker"):
        return row.label
    return next((text for text in row.identifiers.values() if text in prices), row.label)


def keep_companies_apart(drafts: Sequence[Draft], prices: Mapping[str, float]) -> list[Notice]:
    """Tickers are unique only within an exchange. Rows that show different securities get different names."""
    by_asset: dict[str, list[Draft]] = {}
    for draft in drafts:
        if draft.fields["type"] == "linear" and "asset" in draft.fields:
            by_asset.setdefault(draft.asset, []).append(draft)
    shared, renamed, doubtful = [], [], []
    for asset, group in by_asset.items():
        if len(group) == 1:
            continue
        if (role := _distinguishing_role([draft.row for draft in group])) is None:
            names = {letters(draft.row.text("name")) for draft in group} - {""}
            doubtful += (
                [asset] if len(names) > 1 and not any(map(_unit_price, (d.row for d in group))) else []
            )
            continue
        last = prices.get(asset, math.nan)
        near = {
            draft.row.text(role)
            for draft in group
            if math.isclose(draft.fields.get("stated_price", 0), last, rel_tol=_NEAR_PRICE)
        }
        shared.append(asset)
        for draft in group:
            if near != {draft.row.text(role)}:
                draft.fields["asset"] = f"{asset} ({draft.row.text(role)})"[: capacity.MAX_NAME_LENGTH]
                renamed.append(draft.asset)
    warnings = []
    if shared:
        message = (
            f"{listed(shared)} stands for more than one security, so rows were kept apart as "
            f"{listed(dict.fromkeys(renamed))}. Give the history series of these names, or set 'rename'."
        )
        warnings.append(Notice("shared_ticker", message, series=tuple(shared), severity="warning"))
    if doubtful:
        message = (
            f"{listed(doubtful)} stands on rows with different names, which were read as one security. "
            "If they are not, set 'asset_column' to a column that tells them apart."
        )
        warnings.append(Notice("doubtful_ticker", message, series=tuple(doubtful), severity="warning"))
    return warnings


def _distinguishing_role(rows: list[Row]) -> str | None:
    def differs(role: str) -> bool:
        return len({letters(row.text(role)) for row in rows} - {""}) > 1

    unit_prices = [price for row in rows if (price := _unit_price(row))]
    prices_differ = bool(unit_prices) and not math.isclose(
        min(unit_prices), max(unit_prices), rel_tol=_SAME_PRICE
    )
    if differs("name") and (prices_differ or any(map(differs, ("isin", "cusip", "sedol", "exchange")))):
        return "name"
    roles = ("isin", "cusip", *(("exchange", "market_currency", "currency") if prices_differ else ()))
    return next(filter(differs, roles), None)


def _unit_price(row: Row) -> float | None:
    quantity, value = row.figure("quantity"), row.figure("value")
    return abs(value / quantity) if quantity and value else row.figure("price")


def several_dates_warnings(drafts: Sequence[Draft]) -> list[Notice]:
    """A file of daily holdings lists each one again every day. So may a log of purchases, which adds up."""
    days: dict[str, set[str]] = {}
    for draft in drafts:
        for name, text in draft.fields["tags"].items():
            if word(name) in AS_OF_WORDS:
                days.setdefault(text, set()).add(draft.asset)
    counts = Counter(asset for assets in days.values() for asset in assets)
    repeated = [asset for asset, count in sorted(counts.items()) if count > 1]
    if 2 * len(repeated) <= len(counts):
        return []
    message = (
        f"The rows are of {len(days):,} dates, and {listed(repeated)} stand under several. All were added "
        "up, as purchases would be. If they are the holdings of different days, keep only one day's rows."
    )
    return [Notice("several_dates", message, series=tuple(repeated), severity="warning")]


def rename(drafts: Sequence[Draft], pairs: Sequence[str]) -> None:
    names = dict(pair.split("->", 1) for pair in pairs)
    for draft in drafts:
        if draft.fields.get("asset") in names:
            draft.fields["asset"] = names[draft.asset]


def mend_hundredfold(drafts: Sequence[Draft], prices: Mapping[str, float]) -> None:
    """Where one of the two is in pence, units times the history's price is not the holding's value."""
    for draft in drafts:
        stated, last = draft.fields.get("stated_price"), prices.get(draft.asset, math.nan)
        has_value = draft.row.has("value") and not draft.row.cells.options.size
        if stated and last > 0 and has_value and is_hundredfold(stated, last):
            draft.fields["value"] = round(draft.fields.pop("quantity") * draft.fields.pop("stated_price"), 6)
            draft.findings = draft.findings - {"size_chosen"} | {"sized_by_value"}


def unmatched_warnings(drafts: Sequence[Draft], prices: Mapping[str, float]) -> list[Notice]:
    lacking = dict.fromkeys(d.asset for d in drafts if "asset" in d.fields and d.asset not in prices)
    if not lacking:
        return []
    message = (
        f"The history has no series for {describe_unmatched(lacking, prices)}. Add them to it, set 'rename' "
        "(as in 'BRK.B->BRK-B'), or set 'skip' to leave them out."
    )
    return [Notice("unmatched_assets", message, series=tuple(lacking), severity="warning")]


def exchange_rates_among(series: Sequence[str], currencies: Sequence[str]) -> tuple[ExchangeRate, ...]:
    """The series that are named as markets name a pair: EURUSD, EUR/USD or EURUSD=X is dollars for a euro."""
    named = {re.sub(r"=X$| Curncy$|[^A-Za-z]", "", name).upper(): name for name in reversed(series)}
    rates = {
        frozenset((base, quote)): ExchangeRate(series=named[base + quote], base=base, quote=quote)
        for base, quote in permutations(currencies[: capacity.MAX_EXCHANGE_RATES], 2)
        if base + quote in named
    }
    return tuple(rates.values())[: capacity.MAX_EXCHANGE_RATES]
