"""For every model, the most paths that the limits let in at each size, and the time that they would take.

Each request is run on a few paths, under a cap on memory and time, and its CPU time is scaled up. The run
fails if a request that passes the limits is refused later, overruns a cap, or could not finish as a job.
"""

import argparse
import itertools
import sys
import tempfile

from benchmarks.harness import markdown_table
from copula_risk import capacity
from copula_risk_service.core.settings import Settings
from tests.support.corners import MODELS, capped_server, passes_the_limits, risk_request, stored_history
from tests.support.service import Server

FEWEST_PATHS = 256
SAMPLED_STEPS = 2_000_000  # paths × series × days
HISTORY_DAYS = 2 * capacity.MAX_HORIZON_DAYS  # what historical simulation needs
EXTRA_BYTES = 2 * 2**30


def most_paths(model: dict[str, object], series: int, horizon_days: int) -> int:
    """To a power of two; 0 if even the fewest are refused."""
    paths = capacity.MAX_PATHS
    while paths >= FEWEST_PATHS and not passes_the_limits(risk_request(model, series, horizon_days, paths)):
        paths //= 2
    return paths if paths >= FEWEST_PATHS else 0


def cpu_seconds(server: Server) -> float:
    """Of its workers. On a busy machine, differences of elapsed times would be noise."""
    return sum(sum(worker.cpu_times()[:2]) for worker in server.workers())


def verdict(server: Server, history_id: str, name: str, series: int, days: int) -> tuple[str, str, str]:
    """The most paths, their seconds, and what is wrong."""
    if not (paths := most_paths(MODELS[name], series, days)):
        return "refused", "", ""
    few = min(max(SAMPLED_STEPS // (series * days), FEWEST_PATHS), paths)
    seconds = []
    for count in (FEWEST_PATHS, few, 2 * few) if 2 * few <= paths else (FEWEST_PATHS, few // 2, few):
        began = cpu_seconds(server)
        response = server.client.post(
            "/v1/risk", json=risk_request(MODELS[name], series, days, max(count, FEWEST_PATHS), history_id)
        )
        if response.is_error:
            return f"{paths:,}", "", f"{response.status_code}: {response.json()['detail'][:80]}"
        seconds.append(cpu_seconds(server) - began)
    whole = seconds[0] + max(seconds[2] - seconds[1], 0) * paths / (count / 2)  # the first includes the fit
    return f"{paths:,}", f"{whole:,.0f}", "longer than a job may take" * (whole > Settings().job_step_seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--models", nargs="+", choices=MODELS, default=list(MODELS), metavar="MODEL")
    parser.add_argument("--series", type=int, nargs="+", default=[2, 40])
    parser.add_argument("--days", type=int, nargs="+", default=[1, capacity.MAX_HORIZON_DAYS])
    parser.add_argument("--seconds", type=int, default=120, help="the cap on each request")
    arguments = parser.parse_args()
    with (
        tempfile.TemporaryDirectory() as folder,
        capped_server(folder, EXTRA_BYTES, arguments.seconds) as server,
    ):
        history_id = stored_history(server.client, max(arguments.series), HISTORY_DAYS)
        corners = itertools.product(arguments.models, arguments.series, arguments.days)
        rows = [(*corner, *verdict(server, history_id, *corner)) for corner in corners]
    print(markdown_table(["Model", "Series", "Days", "Most paths", "Seconds", "Fault"], rows))
    sys.exit(any(row[-1] for row in rows))


if __name__ == "__main__":
    main()
