"""The time from `copula-risk serve` to the default model's first answer, from an empty and a filled cache.

With `--against PATH`, another checkout is started in turn with this one, on the same libraries.
"""

import argparse
import os
import statistics
import tempfile
import time
from contextlib import nullcontext
from pathlib import Path
from typing import NamedTuple

from benchmarks.harness import markdown_table, one_core
from tests.support.service import Server, answer

HERE = Path(__file__).parents[1]
REQUEST = {
    "history_id": "sample",
    "portfolio": {"positions": [{"asset": "USD", "value": 6e5}, {"asset": "GBP", "value": 4e5}]},
}


class Start(NamedTuple):
    listening: float
    answered: float
    megabytes: float  # of the largest worker


def start(checkout: Path, folder: Path, workers: int) -> Start:
    """The request is sent as soon as the port is open, and waits for a worker."""
    path = os.pathsep.join(str(checkout.resolve() / each) for each in ("models", "service"))
    server = Server(
        tempfile.mkdtemp(dir=folder),
        workers=workers,
        job_niceness=10,
        env={"NUMBA_CACHE_DIR": str(folder / "kernels"), "PYTHONPATH": path},
    )
    began = time.perf_counter()
    try:
        client = server.start(wait=False).client
        answer(client.get("/healthz"))
        listening = time.perf_counter() - began
        answer(client.post("/v1/risk", json=REQUEST))
        answered = time.perf_counter() - began
        server.wait_until_idle()
        return Start(listening, answered, max(each.memory_info().rss for each in server.workers()) / 1e6)
    finally:
        server.kill()


def measure(checkouts: dict[str, Path], workers: int, repeats: int) -> list[tuple[object, ...]]:
    runs: dict[tuple[str, str], list[Start]] = {}
    for _ in range(repeats):
        for name, checkout in checkouts.items():
            with tempfile.TemporaryDirectory() as scratch:
                for cache in ("empty", "filled"):
                    runs.setdefault((cache, name), []).append(start(checkout, Path(scratch), workers))
    medians = {key: Start(*map(statistics.median, zip(*each, strict=True))) for key, each in runs.items()}
    baseline = list(checkouts)[-1]
    return [
        (
            workers,
            cache,
            name,
            f"{run.listening:.1f} s",
            f"{run.answered:.1f} s",
            f"{run.answered / medians[cache, baseline].answered:.2f}",
            f"{run.megabytes:.0f} MB",
        )
        for (cache, name), run in sorted(medians.items())
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", type=Path, metavar="PATH", help="a checkout to compare with")
    parser.add_argument("--workers", type=int, nargs="+", default=[1, 2], help="one worker gets one core")
    parser.add_argument("--repeats", type=int, default=1)
    arguments = parser.parse_args()
    checkouts = {"this": HERE} | ({"other": arguments.against} if arguments.against else {})
    rows = []
    for workers in arguments.workers:
        with one_core() if workers == 1 else nullcontext():
            rows += measure(checkouts, workers, arguments.repeats)
    header = [
        "Workers",
        "Kernel cache",
        "Checkout",
        "To /healthz",
        "To the first answer",
        "Ratio",
        "A worker's memory",
    ]
    print(f"Start-up, median of {arguments.repeats}\n\n{markdown_table(header, rows)}")


if __name__ == "__main__":
    main()
