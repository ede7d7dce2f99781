"""The time from `copula-risk serve` to a 200 from /readyz, with an empty and a filled compile cache."""

import statistics
import tempfile
import time
from pathlib import Path

from benchmarks.harness import markdown_table
from tests.support.service import Server, answer
from tests.support.waiting import wait_until

WORKERS = 2
WARM_STARTS = 3
REQUEST = {"history_id": "sample", "portfolio": {"positions": [{"asset": "USD", "value": 1.0}]}}


def start(folder: Path, kernels: Path) -> tuple[float, float, float, float]:
    """Seconds to /healthz, to /readyz and for the first request; and a worker's memory in MB."""
    server = Server(folder, workers=WORKERS, env={"NUMBA_CACHE_DIR": str(kernels)})
    began = time.perf_counter()
    try:
        client = server.start(wait=False).client
        answer(client.get("/healthz"))
        alive = time.perf_counter()
        wait_until(lambda: client.get("/readyz").is_success, 600)
        ready = time.perf_counter()
        answer(client.post("/v1/risk", json=REQUEST))
        memory = max(worker.memory_info().rss for worker in server.workers()) / 1e6
        return alive - began, ready - began, time.perf_counter() - ready, memory
    finally:
        server.kill()


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        runs = [start(Path(scratch, str(run)), Path(scratch, "kernels")) for run in range(1 + WARM_STARTS)]
    warm = tuple(map(statistics.median, zip(*runs[1:], strict=True)))
    rows = [
        (name, f"{alive:.1f} s", f"{ready:.1f} s", f"{1000 * first:.0f} ms", f"{memory:.0f} MB")
        for name, (alive, ready, first, memory) in (
            ("Cold", runs[0]),
            (f"Warm, median of {WARM_STARTS}", warm),
        )
    ]
    print(f"Start-up with {WORKERS} workers\n")
    print(
        markdown_table(
            ["Compile cache", "To /healthz", "To /readyz", "First request", "A worker's memory"], rows
        )
    )


if __name__ == "__main__":
    main()
