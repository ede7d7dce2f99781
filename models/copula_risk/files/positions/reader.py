"""From a file to a portfolio, with an account of how it was read and of whatever does not reconcile."""

import math
from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from copula_risk import capacity
from copula_risk.errors import InputError, Notice, listed, merged
from copula_risk.files.positions import identities
from copula_risk.files.positions.balances import base_currency, cash_outside
from copula_risk.files.positions.columns import SIZES
from copula_risk.files.positions.options import PortfolioReading, PositionOptions, PositionsAccount
from copula_risk.files.positions.rows import Draft
from copula_risk.files.positions.sections import Section, position_sections, sections_of
from copula_risk.files.positions.tables import PositionTable, read_sections
from copula_risk.files.positions.totals import check_stated_totals
from copula_risk.files.tabular.account import SourceFile
from copula_risk.files.tabular.archives import unpacked
from copula_risk.files.tabular.formats import named_errors, read_table
from copula_risk.files.tabular.grid import Allowance, Grid
from copula_risk.files.tabular.lines import lines_notice
from copula_risk.market.history import History
from copula_risk.portfolio.currencies import routes_to
from copula_risk.portfolio.instruments.base import Position
from copula_risk.portfolio.spec import Portfolio
from copula_risk.portfolio.stated_prices import check_stated_prices

_DOUBTFUL_GROSS_WEIGHT = 20
_MOST_NAMED = 5
_SAME_MONEY = 0.005
# What is said of the lines that have each finding, when it needs no figures.
_ROUTINE_FINDINGS = {
    "cash_rows": "Read as cash, which has no market risk",
    "sized_by_value": (
        "Sized by value, because a price is in pence or in percent of par ('size' 'quantity' keeps the units)"
    ),
    "sign_from_value": "Read as short, because the value is negative although the quantity is not",
    "option_terms_assumed": (
        "Read as listed options, with the interest rate in 'rate' (0 if absent), no dividend, contracts of "
        "100 unless the file shows otherwise, and the volatility that the price implies or else last year's"
    ),
}


def read_file(file: SourceFile, options: PositionOptions, history: History | None) -> PortfolioReading:
    allowance = Allowance()
    with named_errors(file.name):
        tables = unpacked(file, allowance)
        if len(tables) > 1:
            message = f"Positions come in one file, and the archive has {len(tables)}."
            raise InputError("one_file_expected", message)
        read = partial(_read_grid, options=options, prices={} if history is None else _last_prices(history))
        return read_table(tables[0], options, allowance, read)


def _last_prices(history: History) -> dict[str, float]:
    """NaN for a series that is not a price."""
    rows = history.rows - 1 - np.isfinite(history.values[::-1]).argmax(axis=0)
    last = history.values[rows, np.arange(len(rows))].tolist()
    return {
        name: price if kind == "prices" else math.nan
        for name, price, kind in zip(history.names, last, history.kinds, strict=True)
    }


def _read_grid(grid: Grid, options: PositionOptions, prices: Mapping[str, float]) -> PortfolioReading:
    warnings = list(grid.warnings)
    sections = sections_of(grid, header_is_first=options.header_row is not None)
    tables = _read_tables(grid, sections, options, prices, warnings)
    drafts = sorted((draft for table in tables for draft in table.drafts), key=lambda draft: draft.row.line)
    if not drafts:
        raise InputError("no_table", "The file has no rows of positions.")
    if len(drafts) > capacity.MAX_POSITIONS:
        raise InputError("limit_exceeded", f"The file has more than {capacity.MAX_POSITIONS:,} positions.")
    warnings += identities.keep_companies_apart(drafts, prices)
    identities.rename(drafts, options.rename)
    identities.mend_hundredfold(drafts, prices)
    positions = [draft.position() for draft in drafts]
    positions += cash_outside(grid, sections, tables, positions, warnings)
    account = _account(grid, tables, drafts)
    if account.ignored_columns:
        warnings.append(
            Notice("columns_ignored", f"Not read: {listed(account.ignored_columns)}.", severity="info")
        )
    warnings += check_stated_totals(grid, [draft.row for draft in drafts])
    warnings += identities.several_dates_warnings(drafts)
    warnings += _findings(drafts) + _weight_warnings(positions)
    if prices:
        warnings += identities.unmatched_warnings(drafts, prices)
        warnings += check_stated_prices(positions, lambda name: prices.get(name, math.nan))
    portfolio = _portfolio(drafts, positions, options, base_currency(grid), list(prices), warnings)
    return PortfolioReading(portfolio, account, merged(warnings))


def _read_tables(
    grid: Grid,
    every: list[Section],
    options: PositionOptions,
    prices: Mapping[str, float],
    warnings: list[Notice],
) -> list[PositionTable]:
    """A statement may have a table for each account or class of assets, or show the same money twice."""
    by_header: dict[tuple[str, ...], list[Section]] = {}
    for section in position_sections(
        grid, every, header_is_first=options.header_row is not None, warnings=warnings
    ):
        by_header.setdefault(tuple(section.names), []).append(section)
    main, *others = by_header.values()
    tables, repeats = [read_sections(grid, main, options, prices, warnings)], []
    if len(main) == 2 and _is_shown_twice(tables[0]):
        tables, repeats = [read_sections(grid, main[:1], options, prices, [])], [tables[0].header_lines[1]]
    for sections in others:
        line, own = int(grid.lines[sections[0].header or 0]), list[Notice]()
        try:
            table = read_sections(grid, sections, options, prices, own)
        except InputError as error:
            if error.code not in ("no_table", "unknown_column"):  # the options describe the first table
                raise
            repeats.append(line)
            continue
        held = {(draft.asset, draft.row.figure("quantity")) for each in tables for draft in each.drafts}
        held |= {(asset, None) for asset, _ in held}
        if any((draft.asset, draft.row.figure("quantity")) in held for draft in table.drafts):
            repeats.append(line)
        else:
            tables.append(table)
            warnings += own
    what = "Another table of positions was left out, as it may repeat the first ('header_row' reads it):"
    warnings += lines_notice("positions_skipped", what + " the header on", repeats, severity="warning")
    return tables


def _is_shown_twice(table: PositionTable) -> bool:
    """A fund of funds lists its funds, and then the securities that they hold, which are worth the same."""
    split = table.header_lines[1]
    parts = [
        [d.row.figure("value") or 0.0 for d in table.drafts if (d.row.line > split) == later]
        for later in (False, True)
    ]
    is_longer = len(parts[1]) > 2 * len(parts[0])
    return is_longer and sum(parts[0]) > 0 and math.isclose(sum(parts[0]), sum(parts[1]), rel_tol=_SAME_MONEY)


def _account(grid: Grid, tables: Sequence[PositionTable], drafts: Sequence[Draft]) -> PositionsAccount:
    filled, ignored = dict[str, str](), list[str]()
    for table in tables:
        cells, tags = table.cells, {name for draft in table.drafts for name in draft.fields["tags"]}
        checked = {cells.columns.of_role.get(role) for role in ("price", "value", "reported_value", "type")}
        for column, name in enumerate(cells.columns.names):
            if column in cells.used or name in tags:
                filled.setdefault(cells.columns.label(column), cells.used.get(column, f"tags.{name}"))
            elif name and column not in checked and column not in map(cells.columns.of_role.get, SIZES):
                ignored.append(name)
    facts = {
        "header_rows": tuple(sorted(line for table in tables for line in table.header_lines)),
        "first_row": drafts[0].row.line,
        "last_row": drafts[-1].row.line,
        "decimal": tables[0].cells.numbers.decimal,
        "ignored_columns": tuple(dict.fromkeys(ignored)),
        "columns": filled,
    }
    return PositionsAccount(**grid.origin.model_dump() | facts)


def _findings(drafts: Sequence[Draft]) -> list[Notice]:
    def having(code: str) -> list[Draft]:
        return [draft for draft in drafts if code in draft.findings]

    warnings = [
        notice
        for code, what in _ROUTINE_FINDINGS.items()
        for notice in lines_notice(code, what, [draft.row.line for draft in having(code)])
    ]
    for draft in having("size_chosen")[:1]:
        sizes = [size for size in SIZES if draft.row.has(size)]
        message = f"Of {' and '.join(sizes)}, the {sizes[0]} was read. Set 'size' to read another."
        warnings.append(Notice("size_chosen", message, severity="info"))
    if unequal := having("value_mismatch"):
        shown = "; ".join(
            f"line {row.line} has {row.text('quantity')} of '{row.label}' at {row.text('price')}, "
            f"valued at {row.text('value')}"
            for row in (draft.row for draft in unequal[:_MOST_NAMED])
        )
        message = (
            f"Quantity times price is not the stated value on {len(unequal):,} line(s): {shown}. The price "
            "may be in another currency, or the row a contract with a multiplier. The quantities were read; "
            "set 'size' to 'value' to read the values."
        )
        assets = tuple(dict.fromkeys(draft.asset for draft in unequal))
        warnings.append(Notice("value_mismatch", message, series=assets, severity="warning"))
    what = (
        "Exchanges of currencies were read as cash of their present value, so the currency risk that they "
        "add or hedge is left out. State any large one as an 'fx_forward'"
    )
    forwards = [draft.row.line for draft in having("forward_as_cash")]
    warnings += lines_notice("forward_as_cash", what, forwards, severity="warning")
    if all(draft.fields["type"] == "cash" for draft in drafts) and len(drafts) > 1:
        message = "Every row was read as cash, so only exchange rates can give this portfolio any risk."
        warnings.append(Notice("only_cash", message, severity="warning"))
    return warnings


def _weight_warnings(positions: Sequence[Position]) -> list[Notice]:
    gross = sum(abs(getattr(position, "weight", None) or 0) for position in positions)
    message = f"The weights come to {gross:g} portfolios. For percentages, set 'unit' to 'percent'."
    return [Notice("doubtful_unit", message, severity="warning")] if gross > _DOUBTFUL_GROSS_WEIGHT else []


def _portfolio(
    drafts: Sequence[Draft],
    positions: Sequence[Position],
    options: PositionOptions,
    base: str | None,
    series: Sequence[str],
    warnings: list[Notice],
) -> Portfolio:
    """The reporting currency is that of all the rows, or else the one that the file values them in."""
    stated = {
        d.fields.get("currency") for d in drafts if "currency" in d.fields or d.fields["type"] != "cash"
    }
    valued_in = {
        draft.row.currency_of("reported_value")
        or draft.row.currency_of("value")
        or draft.row.text("currency")
        for draft in drafts
    } - {""}
    legs = [leg for each in positions for leg in (each.currency_legs() or {}).values()]
    currencies = sorted({each.currency for each in (*positions, *legs) if each.currency})
    only = [found.pop() for found in (stated, valued_in) if len(found) == 1 and currencies]
    reporting = options.currency or (base if currencies else None) or next(iter(only), None)
    rates = identities.exchange_rates_among(series, sorted({*currencies, reporting})) if reporting else ()
    linked = routes_to(reporting, rates) if reporting else {}
    if foreign := [currency for currency in currencies if currency not in linked]:
        message = (
            f"Positions are in {listed(foreign)}, which no exchange rate links to the reporting currency. "
            "Add 'exchange_rates' to the portfolio, or read the file with a history that has series named "
            "like 'EURUSD'."
        )
        if reporting is None:
            message += " Set 'currency' to the one to report in."
        if len(valued_in) == 1:
            message += " Or set 'size' to 'value' for converted values, without currency risk."
        warnings.append(Notice("exchange_rates_required", message, severity="warning"))
    return Portfolio(
        value=options.portfolio_value, currency=reporting, exchange_rates=rates, positions=tuple(positions)
    )
