"""The service with a few more routes, which show how it ran them. Run this module as the command."""

import os
import sys
import time
from functools import partial

from copula_risk.errors import InputError
from copula_risk.spec import Spec
from copula_risk_service.core.formats import Format, download
from copula_risk_service.core.problems import Reply
from copula_risk_service.core.routing import InParts, Router

router = Router("Probes")


class Work(Spec):
    parts: int
    rounds: int = 1
    failing: tuple[int, ...] = ()


class Done(Spec):
    squares: list[int]
    processes: list[int]


@router.post("/probe/parts")
def probe_parts(body: Work) -> Done | InParts[Done]:
    return _round(body, time.time(), [])


@router.post("/probe/formats", formats=("json", "csv", "html"))
def probe_formats(body: Work, format: Format) -> Work | Reply:
    return body if format == "json" else download(format, format.encode(), 'a "name"\n')


def _round(work, planned_at, earlier):
    return InParts(
        work.parts,
        partial(_part, work, planned_at),
        partial(_assemble, work, planned_at, earlier),
        interactive=True,
    )


def _part(work, planned_at, number):
    if number in work.failing:
        raise InputError("failing_part", f"Part {number} failed.")
    time.sleep(0.03)
    return number**2, os.getpid(), planned_at


def _assemble(work, planned_at, earlier, results):
    results = [*earlier, *results]
    if len(results) < work.rounds * work.parts:
        return _round(work, planned_at, results)
    squares, processes, plans = zip(*results, strict=True)
    assert set(plans) == {planned_at}, "a worker called the route again"
    return Done(squares=squares, processes=sorted(set(processes)))


if __name__ == "__main__":
    from copula_risk_service.api.registry import OPERATIONS
    from copula_risk_service.cli import main
    from tests.support import probe_routes  # under the name by which workers find it

    OPERATIONS.update({each.name: each for each in probe_routes.router.operations})
    sys.exit(main())
