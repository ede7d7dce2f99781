"""Answers in other formats than JSON, chosen by `?format=` or by the Accept header."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, Literal

from copula_risk_service.core.problems import Reply, ServiceError

Format = Literal["json", "csv", "parquet", "html", "xlsx", "zip"]

MEDIA_TYPES: Mapping[Format, str] = {
    "json": "application/json",
    "csv": "text/csv",
    "parquet": "application/vnd.apache.parquet",
    "html": "text/html",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "zip": "application/zip",
}
_SYNONYMS = {"application/x-parquet": MEDIA_TYPES["parquet"], "application/parquet": MEDIA_TYPES["parquet"]}
_WEIGHT = re.compile(r";\s*q=([01](?:\.\d*)?)")
# A page holds callers' text, and shares its origin with the console. It may run and load nothing.
_PAGE_POLICY = (
    "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'"
)
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def negotiate(offered: Sequence[Format], query: str, accept: str) -> tuple[Format, str]:
    """The format to answer in, and the query without its `format`. The first on offer is the default."""
    fields = query.split("&")
    named = [field.partition("=")[2] for field in fields if field.partition("=")[0] == "format"]
    rest = "&".join(field for field in fields if field.partition("=")[0] != "format")
    if not named:
        return max(offered, key=lambda each: _preference(MEDIA_TYPES[each], accept)), rest
    for each in offered:
        if named == [each]:
            return each, rest
    raise ServiceError.at("/options/format", 422, "unknown_format", f"Choose one of {', '.join(offered)}.")


def download(format: Format, content: bytes, name: str) -> Reply:
    """A file as an answer. `name` has no suffix. A browser shows a page, and saves anything else."""
    file_name = f"{re.sub(r'[^A-Za-z0-9._-]', '_', name)}.{format}"
    headers = {
        "Content-Disposition": f'{"inline" if format == "html" else "attachment"}; filename="{file_name}"'
    }
    if format == "html":
        headers["Content-Security-Policy"] = _PAGE_POLICY
    return Reply(200, content, headers, MEDIA_TYPES[format])


def csv_bytes(frame: Any) -> bytes:
    """A DataFrame without its index. Text that a spreadsheet would take for a formula gets an apostrophe."""
    safe = frame.rename(columns=_as_text)
    for place, dtype in enumerate(safe.dtypes):
        if dtype.kind == "O":
            safe.isetitem(place, safe.iloc[:, place].map(_as_text))
    return str(safe.to_csv(index=False, lineterminator="\r\n")).encode()


def parquet_bytes(frame: Any) -> bytes:
    """A DataFrame without its index."""
    return bytes(frame.to_parquet(index=False))


def _as_text(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell


def _preference(media_type: str, accept: str) -> tuple[float, int]:
    """The weight of the most specific range that matches (RFC 9110, 12.5.1), and how specific it is."""
    weights = {}
    for entry in accept.lower().split(","):
        name, weight = entry.partition(";")[0].strip(), _WEIGHT.search(entry)
        weights[_SYNONYMS.get(name, name)] = float(weight[1]) if weight else 1.0
    for specificity, name in ((3, media_type), (2, f"{media_type.partition('/')[0]}/*"), (1, "*/*")):
        if name in weights:
            return (weights[name], specificity) if weights[name] else (-1.0, 0)
    return 0.0, 0
