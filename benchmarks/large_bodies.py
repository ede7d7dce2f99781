"""The largest history, stored as JSON and as Parquet on default settings: the time, and the peak memory."""

import argparse
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import orjson
import pandas as pd

from benchmarks.harness import markdown_table
from copula_risk import capacity
from tests.support.redis_server import RedisServer
from tests.support.service import Server, answer, memory_growth


def upload(server: Server, query: str, content: bytes) -> tuple[object, ...]:
    receipts, api = [], []

    def post() -> None:
        receipts.append(answer(server.client.post(f"/v1/histories{query}", content=content)))

    began = time.perf_counter()
    worker = memory_growth(
        server.workers()[0].pid, lambda: api.append(memory_growth(server.process.pid, post))
    )
    seconds, (receipt,) = time.perf_counter() - began, receipts
    server.client.delete(f"/v1/histories/{receipt['id']}").raise_for_status()
    sizes = [f"{each / 1e6:,.0f} MB" for each in (len(content), worker, *api)]
    return f"{receipt['rows'] * len(receipt['series']):,}", *sizes, f"{seconds:.1f} s"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--series", type=int, default=capacity.MAX_SERIES)
    parser.add_argument("--store", choices=["sqlite", "redis"], default="sqlite")
    arguments = parser.parse_args()
    dates = pd.bdate_range("2010-01-04", periods=capacity.MAX_CELLS // capacity.MAX_SERIES, name="date")
    returns = 0.01 * np.random.default_rng(0).standard_normal((arguments.series, len(dates)))
    series = {f"S{number}": column for number, column in enumerate(returns)}
    history = {"kind": "log_returns", "dates": list(dates.strftime("%Y-%m-%d")), "series": series}
    with ExitStack() as running:
        folder, settings = Path(running.enter_context(tempfile.TemporaryDirectory())), {}
        if arguments.store == "redis":
            settings["redis_url"] = running.enter_context(RedisServer(folder / "redis", maxmemory=2**31)).url
        server = running.enter_context(Server(folder / "api", **settings))
        rows = [
            ("JSON", *upload(server, "", orjson.dumps(history, option=orjson.OPT_SERIALIZE_NUMPY))),
            ("Parquet", *upload(server, "?kind=log_returns", pd.DataFrame(series, dates).to_parquet())),
        ]
    print(
        markdown_table(["Format", "Values", "Body", "The worker grows by", "The API grows by", "Time"], rows)
    )


if __name__ == "__main__":
    main()
