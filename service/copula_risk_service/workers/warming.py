"""Making a worker ready: it compiles only what the default request needs, and loads what else is cached."""

import gc
from collections.abc import Callable, Sequence
from typing import NamedTuple

from numba.core import event

from copula_risk.warmup import warm_up, warm_up_default
from copula_risk_service.core.routing import Operation
from copula_risk_service.store.workspace import Workspace


class Warmed(NamedTuple):
    compiled: bool  # the default request's kernels were not all in the cache
    complete: bool  # the other common kernels were


class _NotCached(BaseException):
    """Not an `Exception`, so that no fallback of the library takes it for a failed fit."""


class _RefuseToCompile(event.Listener):
    def on_start(self, _: object) -> None:
        raise _NotCached

    def on_end(self, _: object) -> None:
        pass


def warm_worker(_: Workspace, _operations: Sequence[Operation]) -> Warmed:
    """Receiving the operations has imported their modules."""
    complete = _loads_from_cache(warm_up)
    compiled = not complete and not _loads_from_cache(warm_up_default)
    if compiled:
        warm_up_default()
        gc.collect()  # the compiler leaves much garbage
    # What exists now lasts. Frozen, it is not walked by each full collection, which would stall a request.
    gc.freeze()
    gc.enable()
    return Warmed(compiled, complete)


def compile_the_rest(_: Workspace) -> None:
    gc.enable()
    warm_up()


def _loads_from_cache(work: Callable[[], None]) -> bool:
    try:
        with event.install_listener("numba:compile", _RefuseToCompile()):
            work()
    except _NotCached:
        return False
    return True
