"""`copula-risk serve`."""

import argparse
import ipaddress
import socket
from typing import Any

from copula_risk_service.cli.errors import CommandError


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "serve",
        help="serve the HTTP API",
        description="Serve the HTTP API. Other settings come from COPULA_RISK_* variables.",
    )
    parser.add_argument("--host", help="the address to listen on (default: 127.0.0.1)")
    parser.add_argument("--port", type=int, help="0 picks a free one (default: 8000)")
    parser.add_argument("--workers", type=int, metavar="N", help="worker processes (default: one a CPU)")
    parser.add_argument(
        "--allow-anonymous", action="store_true", default=None, help="listen beyond loopback without API keys"
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from copula_risk_service.cli.startup import check_embedded_store, prepare_process
    from copula_risk_service.workers.spawning import Worker

    flags = {name: getattr(arguments, name) for name in ("host", "port", "workers", "allow_anonymous")}
    settings = prepare_process(**flags)
    try:
        keyring = settings.keyring()
    except (OSError, ValueError) as error:
        raise CommandError(str(error)) from None
    listener = listen(
        settings.host, settings.port, loopback_only=keyring.empty and not settings.allow_anonymous
    )
    workers = [Worker(settings) for _ in range(settings.workers)]  # they import while we do

    if settings.redis_url is None:
        check_embedded_store(settings)

    import uvloop

    from copula_risk_service.web.server import serve

    uvloop.run(serve(settings, keyring, listener, workers))
    return 0


def listen(host: str, port: int, *, loopback_only: bool) -> socket.socket:
    try:
        choices = socket.getaddrinfo(host or None, port, type=socket.SOCK_STREAM, flags=socket.AI_PASSIVE)
        family, _, _, _, address = min(choices, key=lambda choice: choice[0] != socket.AF_INET)
        if loopback_only and not ipaddress.ip_address(address[0]).is_loopback:
            raise CommandError(
                f"anyone who can reach '{host}' could use the service. Set COPULA_RISK_API_KEYS, "
                "or pass --allow-anonymous if something else guards it."
            )
        return socket.create_server(address, family=family, backlog=2048)
    except OSError as error:
        raise CommandError(f"cannot listen on {host}:{port}: {error.strerror}") from None
