"""A worker process: it runs the functions that its parent sends, one at a time.

Messages are pickled. They pass only over a socket pair that the two processes alone hold.
"""

import gc
import os
import pickle
import signal
import socket
import sys
import threading

from copula_risk_service.workers.outcomes import send_outcome


def main(descriptor: int, niceness: int) -> None:
    os.nice(niceness)
    # Ctrl-C and systemd signal every process at once. The parent lets work finish, and then ends this one.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    gc.disable()  # until warm: collecting during imports is a quarter of the time to start
    from copula_risk_service.core import logs
    from copula_risk_service.workers.tasks import attempt, prepare

    with socket.socket(fileno=descriptor) as channel, channel.makefile("rb") as incoming:
        try:
            workspace = prepare(pickle.load(incoming))
            while True:
                request_id, function, arguments = pickle.load(incoming)
                logs.request_id.set(request_id)
                send_outcome(channel, attempt(function, workspace, *arguments))
                del arguments
        except (EOFError, ConnectionError, pickle.UnpicklingError):
            os._exit(0)


def _exit_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)  # returns when the parent's end closes, however the parent died
    os._exit(0)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
