"""What the benchmarks share: data, timing on one core, and tables."""

import os
import statistics
import sys
import time
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from copula_risk.market.history import History

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


def shared_file(name: str) -> Path:
    if not (SHARED_DATA / name).exists():
        sys.exit(f"This benchmark reads ../shared/data/{name}, which is absent.")
    return SHARED_DATA / name


def shared_frame(name: str) -> pd.DataFrame:
    frame = pd.read_csv(shared_file(name))
    return frame.set_index(pd.to_datetime(frame.pop("date"))) if "date" in frame else frame


def history_of(frame: pd.DataFrame, **options) -> History:
    dates = frame.index.to_numpy() if isinstance(frame.index, pd.DatetimeIndex) else None
    return History.of(list(frame.columns), frame.to_numpy(np.float64), dates, **options)


@contextmanager
def one_core() -> Iterator[None]:
    """Confine this process, and any that it starts, to one core and one BLAS thread."""
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(allowed)})
    try:
        with threadpool_limits(1):
            yield
    finally:
        os.sched_setaffinity(0, allowed)


def equal_weights(names: Collection[str]) -> dict:
    return {"positions": [{"asset": name, "weight": 1 / len(names)} for name in names]}


def median_seconds(work: Callable[[], object], repeats: int = 5, *, warm_up: bool = True) -> float:
    if warm_up:
        work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines) + "\n"
