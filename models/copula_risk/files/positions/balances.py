"""What a statement says outside its table of positions: the cash in the account, and its base currency."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from copula_risk import capacity
from copula_risk.errors import Notice
from copula_risk.files.positions.sections import Section
from copula_risk.files.positions.tables import PositionTable
from copula_risk.files.positions.vocabulary import BALANCE_WORDS, BASE_CURRENCY_WORDS, heading
from copula_risk.files.tabular.grid import Grid
from copula_risk.files.tabular.lines import lines_notice
from copula_risk.files.tabular.numbers import CURRENCY_CODES, Numbers, is_number
from copula_risk.files.tabular.options import TableOptions
from copula_risk.files.tabular.vocabulary import word, words
from copula_risk.portfolio.instruments.base import Position
from copula_risk.portfolio.instruments.cash import Cash

_CLOSING_COLUMNS = words("currenttotal total endingvalue marketvalue value")
_LABEL_DEPTH = 3  # cells; a section's name and 'Data' may come before a line's label


class Balance(NamedTuple):
    line: int
    currency: str | None
    amount: float


class _Mention(NamedTuple):
    rank: int  # of its words in BALANCE_WORDS
    row: int
    column: int
    currency: str | None


def cash_outside(
    grid: Grid,
    sections: list[Section],
    tables: Sequence[PositionTable],
    positions: Sequence[Position],
    warnings: list[Notice],
) -> list[Position]:
    """The account's balances, unless the positions have cash of their own or are only weights."""
    cells = tables[0].cells
    wanted = cells.options.balances
    if wanted is False or any(each.type == "cash" or getattr(each, "weight", None) for each in positions):
        return []
    read = {line for table in tables for line in table.cells.body.lines.tolist()}
    options = cells.options.model_copy(update={"decimal": cells.options.decimal or cells.numbers.decimal})
    balances = _balances(grid, sections, read, options)
    lines, currencies = [each.line for each in balances], {each.currency for each in balances}
    # Beside positions that name no currency, a lone balance is in theirs.
    named = {each.currency for each in positions} - {None}
    has_risk = len((currencies - {None}) | named) > 1
    if not (wanted or has_risk):
        what = "Cash outside the table of positions has no risk, and was left out ('balances' reads it)"
        warnings += lines_notice("balances_skipped", what, lines)
        return []
    warnings += lines_notice("balances_read", "Read as cash, from outside the table of positions", lines)
    return [
        Cash.model_validate(
            {"type": "cash", "value": amount, "currency": currency if named or has_risk else None}
        )
        for _, currency, amount in balances
    ]


def _balances(
    grid: Grid, sections: list[Section], read: Collection[int], options: TableOptions
) -> list[Balance]:
    """`read` are the lines that are positions. The same cash is often stated in several ways: one is kept."""
    mentions = [
        mention
        for section in sections
        if not section.lists_transactions
        for row in section.rows
        if grid.lines[row] not in read
        for mention in _mentions(grid.row(row), section.names, row)
    ]
    if not mentions:
        return []
    # Balances by currency show the currency risk that their converted total hides.
    best = min((each.currency is None, each.rank) for each in mentions)
    chosen = [each for each in mentions if (each.currency is None, each.rank) == best]
    columns = sorted({each.column for each in chosen})
    rows = grid.with_rows(np.array([each.row for each in chosen]))
    numbers = Numbers(rows, columns, options, point_is_usual=grid.origin.separator != "semicolon")
    balances: dict[tuple[str | None, float], Balance] = {}
    for place, each in enumerate(chosen):
        if 0 < abs(amount := float(numbers.lenient(each.column)[place])) <= capacity.MAX_MAGNITUDE:
            balances.setdefault(
                (each.currency, amount), Balance(int(grid.lines[each.row]), each.currency, amount)
            )
    return list(balances.values())


def _mentions(cells: list[str], names: list[str], row: int) -> Iterator[_Mention]:
    """A balance is named by its column's header, or by the label of its line."""
    amounts = [column for column, cell in enumerate(cells) if is_number(cell)]
    currency = next((cell for cell in cells if cell in CURRENCY_CODES), None)
    for column in amounts:
        label, stated = heading(names[column])
        if label in BALANCE_WORDS and not any(word(cell) == "total" for cell in cells):
            yield _Mention(BALANCE_WORDS.index(label), row, column, stated or currency)
    closing = [column for name in _CLOSING_COLUMNS for column in amounts if word(names[column]) == name]
    if len(amounts) == 1 or closing:
        column = (closing or amounts)[0]
        for label, stated in map(heading, cells[: min(column, _LABEL_DEPTH)]):
            if label in BALANCE_WORDS:
                yield _Mention(BALANCE_WORDS.index(label), row, column, stated or currency)


def base_currency(grid: Grid) -> str | None:
    """From a line such as 'Base currency, USD'."""
    for row in np.flatnonzero(grid.filled.sum(axis=1) <= _LABEL_DEPTH + 1).tolist():
        cells = [cell for cell in grid.row(row) if cell]
        if len(cells) > 1 and cells[-1] in CURRENCY_CODES and word(cells[-2]) in BASE_CURRENCY_WORDS:
            return cells[-1]
    return None
