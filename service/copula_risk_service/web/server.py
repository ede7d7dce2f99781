"""Serving until told to stop."""

import asyncio
import json
import signal
import socket
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import uvicorn

from copula_risk_service.core.access import Keyring
from copula_risk_service.core.logs import log
from copula_risk_service.core.settings import Settings
from copula_risk_service.jobs.service import Service
from copula_risk_service.web.app import create_app
from copula_risk_service.web.lifecycle import announce_readiness, running_service
from copula_risk_service.workers.spawning import Worker

_KEEP_ALIVE_SECONDS = 75  # longer than a load balancer's usual 60, so that it is never caught by our closing
_FIRST_REQUEST = {
    "history_id": "sample",
    "portfolio": {"positions": [{"asset": "USD", "value": 600000}, {"asset": "GBP", "value": 400000}]},
    "confidence": [0.99, 0.975],
}


class _Server(uvicorn.Server):
    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        """Unlike uvicorn's, this does not raise the signal again, which would cut our own shutdown short."""
        for number in (signal.SIGINT, signal.SIGTERM):
            asyncio.get_running_loop().add_signal_handler(number, self.handle_exit, number, None)
        yield


async def serve(
    settings: Settings, keyring: Keyring, listener: socket.socket, workers: Sequence[Worker]
) -> None:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    url = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
    async with running_service(settings, workers) as service:
        config = uvicorn.Config(
            create_app(service, keyring),
            lifespan="off",
            ws="none",
            log_config=None,
            access_log=False,
            server_header=False,
            proxy_headers=False,
            timeout_keep_alive=_KEEP_ALIVE_SECONDS,
            timeout_graceful_shutdown=settings.shutdown_seconds,
        )
        log("listening", url=url, store=service.store.name, workers=settings.workers)
        banner = asyncio.create_task(_print_banner(service, url, keyed=not keyring.empty))
        await _Server(config).serve([listener])
        banner.cancel()
    log("stopped")


async def _print_banner(service: Service, url: str, *, keyed: bool) -> None:
    await announce_readiness(service, service.pool)
    key = ' -H "Authorization: Bearer $KEY"' * keyed
    print(
        f"copula-risk is ready at {url}, with the API's manual at {url}/docs\n"
        "For the risk in euros of a holding of dollars and pounds, on the ECB's exchange rates:\n\n"
        f"curl {url}/v1/risk{key} -H 'Content-Type: application/json' -d '{json.dumps(_FIRST_REQUEST)}'\n",
        flush=True,
    )
