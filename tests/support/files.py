"""Small files for the readers' tests."""

import io
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from copula_risk.errors import InputError
from copula_risk.files.histories import ReadOptions, SourceFile, read_history


def source(content, name=None):
    return SourceFile(content.encode() if isinstance(content, str) else content, name)


def read(content, file_name=None, **options):
    return read_history([source(content, file_name)], ReadOptions(**options))


def table(reading):
    """By series and date, the values that a reading has."""
    history = reading.history
    days = range(history.rows) if history.dates is None else history.dates.astype(str).tolist()
    return {
        name: {day: value for day, value in zip(days, column.tolist(), strict=True) if not np.isnan(value)}
        for name, column in zip(history.names, history.values.T, strict=True)
    }


def refusal(content, code, *words, reader=read, **options):
    """The error, which must have this code and all of these words."""
    with pytest.raises(InputError) as caught:
        reader(content, **options)
    assert caught.value.code == code, caught.value
    assert all(word in caught.value.message for word in words), caught.value
    return caught.value


def workbook(edit=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if edit:
        edit(book)
    book.save(content := io.BytesIO())
    return content.getvalue()


def sample_file(name):
    """A made-up file in the layout of a real export."""
    (path,) = (Path(__file__).parents[1] / "files" / "samples").glob(f"{name}.*")
    return path.read_bytes()
