"""Starting a worker process, and talking to it. Nothing heavy is imported here, so it can start early."""

import asyncio
import os
import pickle
import socket
import subprocess
import sys
from collections.abc import Callable
from typing import Any

from copula_risk_service.core.logs import request_id
from copula_risk_service.core.settings import Settings
from copula_risk_service.workers.outcomes import receive_outcome

# -P: a file in the current folder must not stand in for a module.
_COMMAND = (sys.executable, "-P", "-m", "copula_risk_service.workers.process")
# Parallelism comes from processes. Left alone, each of these starts a thread for every core of the host.
_THREAD_VARIABLES = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "NUMBA_NUM_THREADS",
    "ARROW_IO_THREADS",
)
ONE_THREAD = dict.fromkeys(_THREAD_VARIABLES, "1")


class WorkerDiedError(Exception):
    pass


class Worker:
    def __init__(self, settings: Settings, niceness: int = 0) -> None:
        self._socket, far_end = socket.socketpair()
        with far_end:
            self._process = subprocess.Popen(
                [*_COMMAND, str(far_end.fileno()), str(niceness)],
                stdin=subprocess.PIPE,
                pass_fds=[far_end.fileno()],
                env=os.environ | ONE_THREAD,
            )
            self._socket.sendall(pickle.dumps(settings))
        self._streams: tuple[asyncio.StreamReader, asyncio.StreamWriter] | None = None

    @property
    def pid(self) -> int:
        return self._process.pid

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    async def run(self, function: Callable[..., Any], *arguments: object) -> Any:
        try:
            if self._streams is None:
                self._streams = await asyncio.open_unix_connection(sock=self._socket)
            reader, writer = self._streams
            if writer.is_closing():
                raise WorkerDiedError
            pickle.dump((request_id.get(), function, arguments), writer, pickle.HIGHEST_PROTOCOL)
            outcome = await receive_outcome(reader)
        except (asyncio.IncompleteReadError, OSError) as error:
            raise WorkerDiedError from error
        if isinstance(outcome, Exception):
            raise outcome
        return outcome

    async def stop(self) -> int:
        """Returns its exit status."""
        self._process.kill()
        (self._socket if self._streams is None else self._streams[1]).close()
        await asyncio.to_thread(self._process.communicate)
        return self._process.returncode
