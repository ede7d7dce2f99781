"""Outcomes on their way from a worker to its parent."""

import asyncio
import os
import socket
import sys

import numpy as np
import pytest

from copula_risk_service.workers.outcomes import receive_outcome, send_outcome
from tests.support.service import memory_growth


def passed(outcome):
    async def across():
        near, far = socket.socketpair()
        with far:
            reader, writer = await asyncio.open_unix_connection(sock=near)
            _, got = await asyncio.gather(
                asyncio.to_thread(send_outcome, far, outcome), receive_outcome(reader)
            )
            writer.close()
        return got

    return asyncio.run(across())


def test_arrays_of_any_size_and_order_arrive_as_they_were():
    large = np.arange(600_000.0).reshape(1000, 600)
    sent = [np.arange(3), large, large.T, large[::2], np.empty(0)]
    for got, expected in zip(passed(sent), sent, strict=True):
        np.testing.assert_array_equal(got, expected, strict=True)
        assert got.flags.writeable


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_neither_side_copies_a_large_array():
    scenarios = np.ones(25_000_000, np.float32)
    assert memory_growth(os.getpid(), lambda: passed(scenarios)) < 1.3 * scenarios.nbytes
