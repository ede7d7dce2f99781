"""How a task's outcome crosses from a worker to its parent.

A large array travels beside the pickle, so that neither side holds a second copy of a book's scenarios.
"""

import asyncio
import mmap
import pickle
import socket
import struct
from typing import Any

_HEAD = struct.Struct("<QQ")  # the length of the pickle, and the number of arrays that follow it
_LENGTH = struct.Struct("<Q")
_LARGE_BYTES = 2**20


def send_outcome(channel: socket.socket, outcome: object) -> None:
    arrays: list[memoryview] = []

    def stays_in_the_pickle(buffer: pickle.PickleBuffer) -> bool:
        if (array := buffer.raw()).nbytes < _LARGE_BYTES:
            return True
        arrays.append(array)
        return False

    pickled = pickle.dumps(outcome, pickle.HIGHEST_PROTOCOL, buffer_callback=stays_in_the_pickle)
    channel.sendall(_HEAD.pack(len(pickled), len(arrays)) + pickled)
    for array in arrays:
        channel.sendall(_LENGTH.pack(array.nbytes))
        channel.sendall(array)


async def receive_outcome(reader: asyncio.StreamReader) -> Any:
    length, count = _HEAD.unpack(await reader.readexactly(_HEAD.size))
    pickled = await reader.readexactly(length)
    return pickle.loads(pickled, buffers=[await _received_array(reader) for _ in range(count)])


async def _received_array(reader: asyncio.StreamReader) -> mmap.mmap:
    (length,) = _LENGTH.unpack(await reader.readexactly(_LENGTH.size))
    array = mmap.mmap(-1, length, mmap.MAP_PRIVATE)  # clearing a bytearray would stall the event loop
    while missing := length - array.tell():
        array.write(await reader.readexactly(min(missing, _LARGE_BYTES)))
    return array
