"""A file's cells as text: the one form that every format is brought to."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from copula_risk import capacity
from copula_risk.arrays import BoolArray, IntArray
from copula_risk.errors import InputError, Notice
from copula_risk.files.tabular.account import TableAccount

TEXT = pa.large_string()
_PADDING = " \t\r\n\u00a0\u2009\u202f\u3000\u200b\u200e\u200f\ufeff"
_QUOTED_CHARACTERS = 40
_SAMPLED_ROWS = 30


@dataclass(frozen=True, eq=False)
class Grid:
    """Make one with `Grid.of`. Selecting rows or columns copies no text."""

    cells: pa.Array  # trimmed; "" where empty
    typed: BoolArray  # per cell: the file stores it as a number, so no spelling rule applies
    places: IntArray  # rows × columns: where each cell is in `cells`
    lines: IntArray  # per row: its number in the file, from 1
    origin: TableAccount
    widths: IntArray | None = None  # per row of a text file: the cells that its line had
    warnings: tuple[Notice, ...] = ()

    @classmethod
    def of(
        cls,
        cells: pa.Array,
        places: IntArray,
        lines: IntArray,
        origin: TableAccount,
        *,
        typed: BoolArray | None = None,
        widths: IntArray | None = None,
    ) -> "Grid":
        """The grid of these cells, which come from `trimmed_cells`, without its empty rows."""
        grid = cls(
            cells, np.zeros(len(cells), bool) if typed is None else typed, places, lines, origin, widths
        )
        return grid.without_empty_rows()

    @property
    def height(self) -> int:
        return len(self.places)

    @property
    def width(self) -> int:
        return int(self.places.shape[1])

    @cached_property
    def filled(self) -> BoolArray:
        return np.asarray(pc.binary_length(self.cells), dtype=np.bool_)[self.places]

    def row(self, row: int) -> list[str]:
        texts: list[str] = self.cells.take(np.ascontiguousarray(self.places[row])).to_pylist()
        return texts

    def sample(self) -> list[list[str]]:
        """Rows spread evenly from the first to the last."""
        return [
            self.row(row) for row in np.unique(np.linspace(0, self.height - 1, _SAMPLED_ROWS).astype(int))
        ]

    def column(self, column: int) -> pa.Array:
        places = self.places[:, column]
        if len(places) and (np.diff(places) == 1).all():
            return self.cells[places[0] : places[-1] + 1]
        return self.cells.take(np.ascontiguousarray(places))

    def cell(self, row: int, column: int) -> str:
        return str(self.cells[int(self.places[row, column])].as_py())

    def distinct(self, column: int) -> tuple[list[str], IntArray]:
        """A column's distinct texts in order of appearance, and which of them each row holds."""
        encoded = self.column(column).dictionary_encode()
        return encoded.dictionary.to_pylist(), encoded.indices.to_numpy().astype(np.int64)

    def with_rows(self, rows: BoolArray | IntArray | slice) -> "Grid":
        widths = None if self.widths is None else self.widths[rows]
        return replace(self, places=self.places[rows], lines=self.lines[rows], widths=widths)

    def without_empty_rows(self) -> "Grid":
        kept = self.filled.any(axis=1)
        return self if kept.all() else self.with_rows(np.flatnonzero(kept))

    def with_columns(self, columns: Sequence[int]) -> "Grid":
        return replace(self, places=self.places[:, columns], widths=None)

    def with_first_column(self, texts: pa.Array) -> "Grid":
        return replace(
            self,
            cells=pa.concat_arrays([self.cells, texts.cast(TEXT)]),
            typed=np.concatenate([self.typed, np.zeros(self.height, bool)]),
            places=np.column_stack([len(self.cells) + np.arange(self.height), self.places]),
            widths=None,
        )

    def transposed(self) -> "Grid":
        grid = replace(self, places=self.places.T, lines=np.arange(1, self.width + 1), widths=None)
        return grid.without_empty_rows()

    def between_lines(self, first: int | None, last: int | None) -> "Grid":
        stop = None if last is None else int((self.lines <= last).sum())
        return self.with_rows(slice(int((self.lines < (first or 1)).sum()), stop))


class Allowance:
    """What is left of the bytes and cells that one upload may expand to."""

    def __init__(self) -> None:
        self.bytes = capacity.MAX_UNPACKED_BYTES
        self.cells = capacity.MAX_FILE_CELLS

    def spend_bytes(self, count: int) -> None:
        self.bytes -= count
        if self.bytes < 0:
            raise _too_large(f"{capacity.MAX_UNPACKED_BYTES:,} bytes")

    def check_cells(self, rows: int, columns: int) -> None:
        if columns > capacity.MAX_FILE_COLUMNS:
            raise _too_large(f"{capacity.MAX_FILE_COLUMNS:,} columns")
        if rows > capacity.MAX_CELLS + capacity.MAX_ROWS:  # long format has a row for each value
            raise _too_large(f"{capacity.MAX_CELLS:,} rows")
        self.check_count(rows * columns)

    def check_count(self, cells: int) -> None:
        if cells > self.cells:
            raise _too_large(f"{capacity.MAX_FILE_CELLS:,} cells")

    def spend_cells(self, rows: int, columns: int) -> None:
        self.check_cells(rows, columns)
        self.cells -= rows * columns


def _too_large(limit: str) -> InputError:
    return InputError("limit_exceeded", f"The upload expands beyond the limit of {limit}.")


def trimmed_cells(pieces: list[pa.Array]) -> pa.Array:
    """The pieces as one array. The list is emptied on the way, since they may take a gigabyte."""
    for place, piece in enumerate(pieces):
        pieces[place] = pc.utf8_trim(piece.fill_null(""), _PADDING)
    cells = pa.concat_arrays(pieces)
    pieces.clear()
    pa.default_memory_pool().release_unused()
    return cells


def mask(flags: pa.Array) -> BoolArray:
    return np.asarray(flags.fill_null(False).to_numpy(zero_copy_only=False), dtype=bool)


def as_name(text: str) -> str:
    """A cell as its reader would type it: on one line, with plain spaces and composed accents."""
    return unicodedata.normalize("NFC", " ".join(text.replace("\u00a0", " ").splitlines()))


def quoted(text: str) -> str:
    """A cell for a message."""
    return repr(text if len(text) <= _QUOTED_CHARACTERS else text[:_QUOTED_CHARACTERS] + "…")
