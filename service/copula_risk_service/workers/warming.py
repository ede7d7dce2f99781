"""Making a worker ready: all at once when the kernels are cached, and one compilation when they are not."""

import gc
import os
import time
from collections.abc import Sequence
from pathlib import Path

from numba.core import event

from copula_risk.warmup import warm_up
from copula_risk_service.core.file_locks import exclusively
from copula_risk_service.core.logs import log
from copula_risk_service.core.routing import Operation
from copula_risk_service.store.workspace import Workspace


class _NotCached(BaseException):
    """Not an `Exception`, so that no fallback of the library takes it for a failed fit."""


class _RefuseToCompile(event.Listener):
    def on_start(self, _: object) -> None:
        raise _NotCached

    def on_end(self, _: object) -> None:
        pass


def warm_worker(workspace: Workspace, _operations: Sequence[Operation]) -> None:
    """Receiving the operations has imported their modules."""
    if not _load_from_cache():
        _compile_in_turn(Path(os.environ.get("NUMBA_CACHE_DIR") or workspace.settings.data_dir))
    # What exists now lasts. Frozen, it is not walked by each full collection, which would stall a request.
    gc.freeze()
    gc.enable()


def _load_from_cache() -> bool:
    try:
        with event.install_listener("numba:compile", _RefuseToCompile()):
            warm_up()
    except _NotCached:
        return False
    return True


def _compile_in_turn(folder: Path) -> None:
    """The first worker to get here fills the cache, and the others then find it full."""
    gc.enable()  # the compiler leaves much garbage
    folder.mkdir(parents=True, exist_ok=True)
    with exclusively(folder / "kernels.lock"), event.install_recorder("numba:compile") as compilations:
        started = time.perf_counter()
        warm_up()
    if compilations.buffer:
        log("kernels_compiled", seconds=round(time.perf_counter() - started, 1))
        gc.collect()
