"""`copula-risk worker`."""

import argparse
from typing import Any

from copula_risk_service.cli.errors import CommandError


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "worker",
        help="run jobs from Redis",
        description="Run jobs from the Redis at COPULA_RISK_REDIS_URL. Start it on any number of machines.",
    )
    parser.add_argument("--workers", type=int, metavar="N", help="worker processes (default: one a CPU)")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from copula_risk_service.cli.startup import prepare_process
    from copula_risk_service.workers.spawning import Worker

    settings = prepare_process(workers=arguments.workers)
    if settings.redis_url is None:
        raise CommandError("a worker needs COPULA_RISK_REDIS_URL. Without Redis, `serve` runs jobs itself.")
    workers = [Worker(settings, settings.job_niceness) for _ in range(settings.workers)]

    import uvloop

    from copula_risk_service.web.lifecycle import run_jobs

    uvloop.run(run_jobs(settings, workers))
    return 0
