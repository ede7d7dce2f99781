"""Records that never change, each stored whole or as a patch on a similar one.

A patch is `CRPD`, the key of its base, and a Zstandard frame that has the base's bytes as its
prefix. Today's model shares nearly all its bytes with yesterday's, so its patch is small.
"""

import struct
import sys
from typing import NamedTuple

from copula_risk.codec import StoredFormatError
from copula_risk_service.store.base import Store

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

MAX_DEPTH = 63  # patches between a record and a whole one: a year of closes stores four whole models
_MAGIC = b"CRPD"
_PREFIX = struct.Struct("<4sH")  # magic, length of the base's key


class Original(NamedTuple):
    """A record as it was given, and how many patches the store has to apply to get it."""

    key: str
    content: bytes
    depth: int


def read_original(store: Store, key: str) -> Original | None:
    if (record := store.read(key)) is None:
        return None
    frames = []
    while (base := base_of(record)) is not None:
        frames.append(record[_PREFIX.size + len(base.encode()) :])
        if (record := store.read(base)) is None:
            raise StoredFormatError(f"'{key}' is a patch on '{base}', which is missing from the store")
    limits: dict[int, int] = {zstd.DecompressionParameter.window_log_max: _largest_window()}
    try:
        for frame in reversed(frames):
            record = zstd.decompress(frame, zstd.ZstdDict(record, is_raw=True).as_prefix, limits)
    except zstd.ZstdError as error:
        raise StoredFormatError(f"'{key}' is damaged: {error}") from error
    return Original(key, record, len(frames))


def read_whole(store: Store, key: str) -> bytes | None:
    found = read_original(store, key)
    return None if found is None else found.content


def patched(key: str, content: bytes, base: Original | None) -> tuple[bytes, Original]:
    """The record to store under `key`, and the same as a base for the next one."""
    if base is None or base.depth >= MAX_DEPTH:
        return content, Original(key, content, 0)
    setting = zstd.CompressionParameter
    window = min((len(base.content) + len(content)).bit_length(), _largest_window())
    options: dict[int, int] = {
        setting.window_log: max(window, setting.window_log.bounds()[0]),
        setting.enable_long_distance_matching: True,
        setting.checksum_flag: True,  # so that a wrong base is an error, never another model
    }
    prefix = zstd.ZstdDict(base.content, is_raw=True).as_prefix
    frame = zstd.compress(content, options=options, zstd_dict=prefix)
    name, depth = base.key.encode(), base.depth + 1
    return _PREFIX.pack(_MAGIC, len(name)) + name + frame, Original(key, content, depth)


def base_of(record: bytes) -> str | None:
    """The key of the record that this one is a patch on, if it is one."""
    if not record.startswith(_MAGIC):
        return None
    _, length = _PREFIX.unpack_from(record)
    return record[_PREFIX.size : _PREFIX.size + length].decode()


def _largest_window() -> int:
    return int(zstd.CompressionParameter.window_log.bounds()[1])
