"""The tables in a statement, and which of them list positions."""

from dataclasses import dataclass, field

from copula_risk import capacity
from copula_risk.errors import InputError, Notice
from copula_risk.files.positions.columns import SIZES, roles_of
from copula_risk.files.positions.vocabulary import (
    IDENTIFIERS,
    ORDER_WORDS,
    TRANSACTION_TITLE,
    TRANSACTION_WORDS,
)
from copula_risk.files.tabular.grid import Grid, as_name
from copula_risk.files.tabular.lines import HEADER_DEPTH, lines_notice
from copula_risk.files.tabular.numbers import is_missing, is_number
from copula_risk.files.tabular.vocabulary import word

_MOST_CELLS = 250 * capacity.MAX_POSITIONS  # each is looked at singly
# Lines that open and close a file, an account or a section, as in Interactive Brokers' reports.
_MARKERS = frozenset(("BOF", "BOA", "BOS", "EOS", "EOA", "EOF"))


@dataclass(eq=False)
class Section:
    """A header and the rows beneath it, as places in the grid."""

    header: int | None
    names: list[str]
    rows: list[int] = field(default_factory=list)
    title: str = ""  # a line of one cell, just above the header

    @property
    def lists_positions(self) -> bool:
        roles = roles_of(self.names)
        names_them = any(role in roles for role in (*IDENTIFIERS, "type"))
        return names_them and any(role in roles for role in (*SIZES, "notional"))

    @property
    def lists_transactions(self) -> bool:
        if TRANSACTION_TITLE.match(self.title) or not ORDER_WORDS.isdisjoint(map(word, self.names)):
            return True
        return sum(word(name) in TRANSACTION_WORDS for name in self.names) >= 2

    @property
    def merit(self) -> tuple[bool, bool, int, int]:
        roles = roles_of(self.names)
        core = sum(role in roles for role in ("quantity", "quantity", "price", "value", "weight"))
        return self.lists_positions, not self.lists_transactions, core, len(roles)


def sections_of(grid: Grid, *, header_is_first: bool) -> list[Section]:
    if grid.height * grid.width > _MOST_CELLS:
        raise InputError("limit_exceeded", f"A table of positions may have {_MOST_CELLS:,} cells.")
    rows = [[as_name(cell) for cell in grid.row(row)] for row in range(grid.height)]
    return _split(grid, rows, header_is_first=header_is_first)


def position_sections(
    grid: Grid, sections: list[Section], *, header_is_first: bool, warnings: list[Notice]
) -> list[Section]:
    """The likeliest table of positions first, then any others that may hold more of them."""
    sections = [each for each in sections if each.rows]
    headed = [each for each in sections if each.header is not None]
    if not headed:
        if not sections:
            raise InputError("no_table", "The file has no rows of positions.")
        return sections
    # Under a title that is as wide as a header, the first table has no numbers.
    filled = [
        each for each in headed if any(any(map(is_number, grid.row(row))) for row in each.rows)
    ] or headed
    main = filled[0] if header_is_first else max(filled, key=lambda each: each.merit)
    if main.lists_transactions:
        message = (
            f"The table at line {grid.lines[main.header or 0]} looks like a list of trades. Its rows were "
            "read as positions, so check that sales are negative, or export the holdings instead."
        )
        warnings.append(Notice("transactions_read", message, severity="warning"))

    def belongs(section: Section) -> bool:
        roles = roles_of(section.names)
        is_complete = section.lists_positions and not section.lists_transactions and not header_is_first
        # Bonds have a face amount instead of units. A summary by class has weights too, but no codes.
        has_codes = any(role in roles for role in IDENTIFIERS if role != "name")
        is_sized = "value" in roles and ("quantity" in roles or ("weight" in roles and has_codes))
        is_alike = section.names == main.names and section.lists_transactions == main.lists_transactions
        return is_alike or (is_complete and is_sized)

    skipped = [each for each in filled if not belongs(each)]
    warnings += lines_notice(
        "tables_skipped",
        "Not read as positions ('header_row' chooses another table): the header on",
        [int(grid.lines[each.header or 0]) for each in skipped],
    )
    return sorted((each for each in filled if belongs(each)), key=lambda each: each.names != main.names)


def _split(grid: Grid, rows: list[list[str]], *, header_is_first: bool) -> list[Section]:
    sections = [Section(None, [""] * grid.width)]
    figures: list[int] = []  # the columns of numbers in the latest row that had any
    for place, cells in enumerate(rows):
        if cells[0] in _MARKERS and grid.widths is not None and grid.widths[place] < len(sections[-1].names):
            continue
        numbers = [column for column, cell in enumerate(cells) if is_number(cell)]
        after_gap = place > 0 and (
            grid.lines[place] > grid.lines[place - 1] + 1 or rows[place - 1][0] == "BOS"
        )
        if place == 0 and header_is_first:
            is_header = True
        elif numbers:  # a header may hold a year
            is_header = place < HEADER_DEPTH and not figures and Section(place, cells).lists_positions
        else:
            is_header = _is_header(cells, sections[-1], figures, after_gap=after_gap)
        if is_header:
            above = [cell for cell in rows[place - 1] if cell] if place else []
            sections.append(Section(place, cells, title=above[0] if len(above) == 1 else ""))
            figures = []
        else:
            sections[-1].rows.append(place)
            figures = numbers or figures
    return sections


def _is_header(cells: list[str], current: Section, figures: list[int], *, after_gap: bool) -> bool:
    """Whether a row without numbers starts a table, and is no note, line of units or broken position."""
    names = [cell for cell in cells if not is_missing(cell)]
    if len(names) < 2:
        return False
    if cells == current.names or Section(0, cells).lists_positions or "Header" in cells[:2]:
        return True
    if not figures:  # among titles, the line that says most is the header
        return current.header is None or len(roles_of(cells)) > len(roles_of(current.names))
    words_over_figures = sum(not is_missing(cells[column]) for column in figures)
    if current.header is None:
        return len(roles_of(cells)) > 0 or words_over_figures > 0
    return len(set(names)) == len(names) and (words_over_figures >= 2 or (after_gap and len(names) >= 3))
