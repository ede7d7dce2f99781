"""The one way in which this library compiles a loop."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])

# Lets sums vectorise, yet keeps NaN and infinity meaningful, which full fast-math does not.
_FAST_MATH = {"contract", "reassoc", "arcp", "nsz"}


def kernel(function: F) -> F:
    """Serial, cached, free of the GIL, and dividing by zero as NumPy does.

    The cache is keyed on the kernel's own file: clear it after editing a kernel that another file calls.
    """
    options = {"nogil": True, "error_model": "numpy", "fastmath": _FAST_MATH}
    try:
        return cast(F, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # no folder is writable, so each process compiles for itself
        return cast(F, numba.njit(**options)(function))
