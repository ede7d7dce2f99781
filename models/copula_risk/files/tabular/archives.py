"""Unpacking zip and gzip files within the upload's allowance."""

import gzip
import io
import zipfile
import zlib
from pathlib import PurePosixPath

from copula_risk import capacity
from copula_risk.errors import InputError
from copula_risk.files.tabular.account import SourceFile
from copula_risk.files.tabular.grid import Allowance

ZIP_MARK = b"PK\x03\x04"
_GZIP_MARK = b"\x1f\x8b"
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".parquet")
_DAMAGED = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)
_BLOCK_BYTES = 1 << 22


def unpacked(file: SourceFile, allowance: Allowance) -> list[SourceFile]:
    """The tables in an archive, or else the file itself."""
    if not isinstance(file.content, bytes):
        return [file]
    if file.content.startswith(_GZIP_MARK):
        return [SourceFile(_gunzip(file.content, allowance), file.name and file.name.removesuffix(".gz"))]
    if not file.content.startswith(ZIP_MARK) or is_workbook(file.content):
        allowance.spend_bytes(len(file.content))
        return [file]
    tables = [
        SourceFile(content, name)
        for name, content in zip_members(file.content, allowance).items()
        if name.lower().endswith(_TABLE_SUFFIXES) and not PurePosixPath(name).name.startswith(".")
    ]
    if not tables:
        message = (
            "The file is an archive with no CSV, TSV, xlsx or Parquet file in it. Save it as one of these."
        )
        raise InputError("unsupported_format", message)
    return tables


def is_workbook(content: bytes) -> bool:
    try:
        return "xl/workbook.xml" in zipfile.ZipFile(io.BytesIO(content)).namelist()
    except _DAMAGED as error:
        raise damaged(error) from None


def zip_members(content: bytes, allowance: Allowance) -> dict[str, bytes]:
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        members = archive.infolist()
        if len(members) > 4 * capacity.MAX_FILES:  # folders and macOS's hidden twins count too
            raise InputError("limit_exceeded", f"The archive has more than {capacity.MAX_FILES:,} files.")
        if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
            raise InputError(
                "unsupported_format", "The archive's compression is not deflate. Unpack it first."
            )
        allowance.spend_bytes(sum(member.file_size for member in members))
        # Reading stops at the declared size, and a member that understates it then fails its checksum.
        return {member.filename: archive.open(member).read(member.file_size + 1) for member in members}
    except InputError:
        raise
    except _DAMAGED as error:
        raise damaged(error) from None


def _gunzip(content: bytes, allowance: Allowance) -> bytes:
    stream, blocks = gzip.GzipFile(fileobj=io.BytesIO(content)), []
    while True:
        try:
            blocks.append(stream.read(_BLOCK_BYTES))
        except _DAMAGED as error:
            raise damaged(error) from None
        if not blocks[-1]:
            return b"".join(blocks)
        allowance.spend_bytes(len(blocks[-1]))


def damaged(error: BaseException) -> InputError:
    return InputError("malformed_file", f"The file is damaged, incomplete or locked: {str(error)[:200]}")
