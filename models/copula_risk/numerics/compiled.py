"""The one way in which this library compiles a loop."""

import hashlib
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])

# Lets sums vectorise, yet keeps NaN and infinity meaningful, which full fast-math does not.
_FAST_MATH = {"contract", "reassoc", "arcp", "nsz"}
_SOURCE_ROOT = Path(__file__).parents[2]
_OWN_IMPORT = re.compile(r"^from (copula_risk[\w.]*) import (.*)", re.MULTILINE)


def kernel(function: F) -> F:
    """Serial, cached, free of the GIL, and dividing by zero as NumPy does."""
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": _FAST_MATH}
    try:
        compiled: Any = numba.njit(cache=True, **options)(function)
    except RuntimeError:  # no folder is writable, so each process compiles for itself
        return cast(F, numba.njit(**options)(function))
    # numba checks only the kernel's own file. After an upgrade it would keep the old code of the kernels
    # and constants that this one takes from other files, and compute wrong numbers in silence.
    if compiled is not function:  # as it is under NUMBA_DISABLE_JIT
        compiled._cache._cache_file._source_stamp = _digest(Path(function.__code__.co_filename))
    return cast(F, compiled)


@cache
def _digest(file: Path) -> bytes:
    """Of a source file, and of all in this library that it imports, directly or not."""
    source = file.read_bytes()
    digest = hashlib.sha256(source)
    for module, names in _OWN_IMPORT.findall(source.decode()):
        place = _SOURCE_ROOT.joinpath(*module.split("."))
        for imported in [place / name for name in re.findall(r"\w+", names)] if place.is_dir() else [place]:
            if imported.with_suffix(".py").is_file():
                digest.update(_digest(imported.with_suffix(".py")))
    return digest.digest()
