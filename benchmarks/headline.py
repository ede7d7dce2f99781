"""The headline figures, each as a ratio to a peer in the same run. `make bench` runs this."""

import argparse
import io
import resource
import subprocess
import tarfile
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import numpy as np

from benchmarks import backtest_speed, limit_checks, speed, startup
from benchmarks import reference_script as script
from benchmarks.harness import (
    equal_weights,
    history_of,
    markdown_table,
    median_seconds,
    one_core,
    shared_frame,
)
from benchmarks.whole_market import whole_market
from copula_risk.analysis.risk import RiskRequest, assess_risk
from copula_risk.market.window import market_window
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.spec import ModelSpec
from copula_risk.simulation.spec import DEFAULT_PATHS
from tests.support.service import Server, answer

FIRST_RELEASE = "4736223"
MANY_SERIES = 5_000

Row = tuple[str, str, str, str, str]


def requests() -> Iterator[Row]:
    prices = shared_frame("us_20_stocks_1990_2022.csv").iloc[-1001:]
    returns = np.log(prices).diff().to_numpy()[1:]
    scripted = partial(script.risk, returns, np.full(20, 1 / 20), speed.PATHS)
    with one_core(), tempfile.TemporaryDirectory() as folder, Server(folder) as server:
        server.wait_until_idle()
        for name, model, target in (("default", {}, "50×"), ("Student", speed.STUDENT_MODEL, "70×")):
            send = speed.uncached_request(server, prices, model, 7 * 6)
            ours, peer = _in_turns(
                7,
                partial(median_seconds, send, 5),
                partial(median_seconds, scripted, 1, warm_up=False),
            )
            work = f"The {name} model's uncached request, against the script"
            yield work, _time(ours), _time(peer), f"{peer / ours:.0f}× faster", target


def twenty_days() -> Iterator[Row]:
    prices = shared_frame("us_471_stocks_2015_2020.csv").iloc[-1001:]
    generator, normals = np.random.default_rng(0), np.empty((prices.shape[1], 1024))
    with one_core():
        ours = median_seconds(lambda: _from_history_to_var(history_of(prices), 20), 3)
        peer = median_seconds(lambda: generator.standard_normal(out=normals), 101) * 20 * DEFAULT_PATHS / 1024
    work = "471 stocks over 20 days, against NumPy drawing as many normals"
    yield work, _time(ours), _time(peer), f"{ours / peer:.2f} of the time", "0.6 at most"


def growth() -> Iterator[Row]:
    # A fresh process each time, so that each peak of memory is its own.
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        (few, _), (many, megabytes) = pool.map(_time_and_memory, [MANY_SERIES // 10, MANY_SERIES])
    work, ratio = (
        f"{MANY_SERIES:,} series, against {MANY_SERIES // 10}",
        f"{many / few:.1f}×, in {megabytes:,.0f} MB",
    )
    yield work, _time(many), _time(few), ratio, "12× at most, under 2 GB"


def workers() -> Iterator[Row]:
    prices = whole_market(MANY_SERIES)
    (one, bytes_of_one), (two, bytes_of_two) = (_large_requests(prices, count) for count in (1, 2))
    assert bytes_of_one == bytes_of_two, "one worker and two gave different answers"
    for work in one:
        ratio = f"{one[work] / two[work]:.2f}× faster"
        yield (
            f"{MANY_SERIES:,} series on two workers against one: {work}",
            _time(two[work]),
            _time(one[work]),
            ratio,
            "1.6×",
        )


def backtest() -> Iterator[Row]:
    prices = shared_frame("us_20_stocks_1990_2022.csv").iloc[
        -(backtest_speed.WINDOW + backtest_speed.DAYS + 1) :
    ]
    with one_core():
        ours, peer = _in_turns(
            3,
            lambda: backtest_speed.engine_day(prices, {}, backtest_speed.DAYS)[0],
            lambda: backtest_speed.script_day(prices, np.arange(0, backtest_speed.DAYS, 100))[0],
        )
    work = "A day of the default model's daily-refit backtest, against the loop"
    yield work, _time(ours), _time(peer), f"{peer / ours:.0f}× faster", "90×"


def checks() -> Iterator[Row]:
    prices = shared_frame("us_471_stocks_2015_2020.csv").iloc[:, : limit_checks.STOCKS]
    with tempfile.TemporaryDirectory() as folder, limit_checks.bare_server(list(prices)) as bare:
        rows = limit_checks.larger_rows(Path(folder), prices, bare, MANY_SERIES)
        (_, peer), *books = [(name, float(median) / 1000) for _, _, name, median, *_ in rows]
    for name, ours in books:
        yield (
            f"A linear {name}, against the bare route",
            _time(ours),
            _time(peer),
            f"{ours / peer:.1f}×",
            "3× at most",
        )


def first_answer() -> Iterator[Row]:
    archive = subprocess.run(
        ["git", "archive", FIRST_RELEASE], cwd=startup.HERE, capture_output=True, check=True
    )
    with tempfile.TemporaryDirectory() as released, one_core():
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(released, filter="data")
        ours, peer = _in_turns(3, *(partial(_cold_start, each) for each in (startup.HERE, Path(released))))
    work = "From an empty cache to the first answer, against the first release"
    yield work, _time(ours), _time(peer), f"{ours / peer:.2f} of the time", "0.5 at most"


def _in_turns(rounds: int, *timers: Callable[[], float]) -> list[float]:
    """The median of each one's seconds. They alternate, because a machine's speed drifts."""
    return np.median([[timer() for timer in timers] for _ in range(rounds)], axis=0).tolist()


def _cold_start(checkout: Path) -> float:
    with tempfile.TemporaryDirectory() as folder:
        return startup.start(checkout, Path(folder), 1).answered


def _from_history_to_var(history, horizon_days: int) -> None:
    spec, request = (
        ModelSpec(),
        RiskRequest(portfolio=equal_weights(history.names), horizon_days=horizon_days),
    )
    assess_risk(fit_model(market_window(history, None, spec), spec), request)


def _time_and_memory(series: int) -> tuple[float, float]:
    history = history_of(whole_market(series))
    with one_core():
        seconds = median_seconds(lambda: _from_history_to_var(history, 1), 3)
    return seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000


def _large_requests(prices, count: int) -> tuple[dict[str, float], list[object]]:
    with tempfile.TemporaryDirectory() as folder, Server(folder, workers=count) as server:
        server.wait_until_idle()
        stored = answer(server.client.post("/v1/histories", content=prices.to_parquet()))["id"]
        figures = []

        def seconds(window: int, horizon_days: int) -> float:
            body = {
                "history_id": stored,
                "portfolio": equal_weights(prices.columns),
                "model": {"window": window},
            }
            body["horizon_days"] = horizon_days
            return median_seconds(
                lambda: figures.append(answer(server.client.post("/v1/risk", json=body))["risk"]),
                1,
                warm_up=False,
            )

        seconds(998, 2)  # loads the kernels in every worker
        asked = {"one day": (1000, 1), "one day, already fitted": (1000, 1), "20 days": (999, 20)}
        return {work: seconds(*each) for work, each in asked.items()}, figures


def _time(seconds: float) -> str:
    return f"{seconds:.1f} s" if seconds >= 1 else f"{1000 * seconds:.3g} ms"


def main() -> None:
    parts = {
        each.__name__: each
        for each in (requests, twenty_days, growth, workers, backtest, checks, first_answer)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    rows = [row for name in parser.parse_args().only for row in parts[name]()]
    print(markdown_table(["Work", "Ours", "Peer", "Ratio", "Target"], rows))


if __name__ == "__main__":
    main()
