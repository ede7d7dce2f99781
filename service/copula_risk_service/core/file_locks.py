"""Taking turns among the processes of one machine."""

import fcntl
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_POLL_SECONDS = (0.0001, 0.005)


@contextmanager
def exclusively(path: Path, seconds: float) -> Iterator[None]:
    """Raises `TimeoutError` after waiting that long. The system frees the lock if its holder dies."""
    deadline, (pause, longest_pause) = time.monotonic() + seconds, _POLL_SECONDS
    descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
    try:
        while True:
            try:
                fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
                break
            except BlockingIOError:
                if time.monotonic() > deadline:
                    raise TimeoutError(f"another process holds {path.name}") from None
                time.sleep(pause)
                pause = min(2 * pause, longest_pause)
        yield
    finally:
        os.close(descriptor)
