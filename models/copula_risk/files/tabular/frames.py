"""The cells of a pandas DataFrame or a Parquet file."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from copula_risk.arrays import BoolArray
from copula_risk.errors import InputError
from copula_risk.files.tabular.account import FileFormat, TableAccount
from copula_risk.files.tabular.archives import damaged
from copula_risk.files.tabular.grid import TEXT, Allowance, Grid, trimmed_cells
from copula_risk.files.tabular.vocabulary import DATE_WORDS, SERIES_WORDS, word

_EARLIEST_DATE = 1700_01_01


def parquet_grid(content: bytes, allowance: Allowance) -> Grid:
    try:
        # Column by column, so that the table and the frame are never both whole.
        frame = _bounded_table(content, allowance).to_pandas(split_blocks=True, self_destruct=True)
    except InputError:
        raise
    # pandas raises all of these for damaged metadata.
    except (pa.ArrowException, OSError, ValueError, KeyError, TypeError, IndexError, SyntaxError) as error:
        raise damaged(error) from None
    return frame_grid(frame, allowance, "parquet")


def _bounded_table(content: bytes, allowance: Allowance) -> pa.Table:
    file = pq.ParquetFile(pa.BufferReader(content))
    groups = [file.metadata.row_group(group) for group in range(file.num_row_groups)]
    allowance.check_cells(sum(group.num_rows for group in groups), file.metadata.num_columns)
    chunks = [group.column(column) for group in groups for column in range(group.num_columns)]
    allowance.check_count(sum(chunk.num_values for chunk in chunks))
    allowance.spend_bytes(sum(chunk.total_uncompressed_size for chunk in chunks))
    allowance.spend_bytes(file.metadata.num_rows * sum(max(column.length, 0) for column in file.schema))
    flat = [field.name for field in file.schema_arrow if not pa.types.is_nested(field.type)]
    # A text is stored once however often it is used, so it is measured before it is copied.
    table = pq.ParquetFile(pa.BufferReader(content), read_dictionary=flat).read(flat, use_threads=False)
    for chunk in (chunk for column in table.columns for chunk in column.chunks):
        if pa.types.is_dictionary(chunk.type):
            lengths = pc.binary_length(chunk.dictionary.cast(TEXT)).take(chunk.indices)
            allowance.spend_bytes(pc.sum(lengths).as_py() or 0)
    return table


def frame_grid(frame: pd.DataFrame | pd.Series, allowance: Allowance, source: FileFormat = "frame") -> Grid:
    """The frame as `to_csv` would write it, but with its numbers marked as such."""
    if isinstance(frame, pd.Series):
        frame = frame.to_frame("value" if frame.name is None else frame.name)
    levels = frame.columns.nlevels
    labels = [label if levels > 1 else (label,) for label in frame.columns]
    columns = [values for _, values in frame.items()]
    for level in reversed(range(frame.index.nlevels)):
        index = frame.index.get_level_values(level)
        if frame.index.nlevels > 1 or not _counts_rows(index):
            labels.insert(0, ("",) * (levels - 1) + ("" if index.name is None else index.name,))
            columns.insert(0, index.to_series())
    allowance.spend_cells(len(frame), len(columns))
    texts, typed = [pa.array([], TEXT)], [np.zeros(0, bool)]
    for label, values in zip(labels, columns, strict=True):
        cells, numbers = _cells(values)
        texts += [pa.array([str(part) for part in label], TEXT), cells]
        typed += [np.zeros(levels, bool), numbers]
    height = levels + len(frame)
    places = np.arange(height * len(columns)).reshape(len(columns), height).T
    origin = TableAccount(format=source)
    return Grid.of(trimmed_cells(texts), places, np.arange(height) + 1, origin, typed=np.concatenate(typed))


def _counts_rows(index: pd.Index) -> bool:
    """Whether an index is of integers that are neither dates, such as 20241231, nor names."""
    if not pd.api.types.is_integer_dtype(index) or word(str(index.name)) in DATE_WORDS + SERIES_WORDS:
        return False
    return index.empty or bool(index.min() < _EARLIEST_DATE)


def _cells(values: pd.Series) -> tuple[pa.Array, BoolArray]:
    if pd.api.types.is_float_dtype(values) or pd.api.types.is_integer_dtype(values):
        numbers = pa.array(values, from_pandas=True)
        return pa.chunked_array(numbers.cast(TEXT)).combine_chunks(), np.ones(len(values), bool)
    if values.dtype == object:  # numbers, dates and text may be mixed
        values = values.where(values.notna(), "")
        typed = [pd.api.types.is_number(value) and not isinstance(value, bool) for value in values]
        return pa.array([str(value) for value in values], TEXT), np.array(typed, bool)
    codes, distinct = pd.factorize(values)
    texts = pa.array([*(str(value) for value in distinct), ""], TEXT)
    return texts.take(codes % len(texts)), np.zeros(len(values), bool)
