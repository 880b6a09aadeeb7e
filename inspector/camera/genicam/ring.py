"""Hands frames from the camera's process to the station's, in shared memory.

The memory is a file with no name, so the kernel frees it however the two processes end.
"""

import ctypes
import mmap
import os

import numpy as np
from numpy.typing import NDArray

from inspector.camera.genicam.messages import Place

SLOTS = 64
"""As many as the driver may have buffers. A slot takes no memory until it is first needed."""
_MFD_CLOEXEC = 1


def create_ring() -> int:
    """Asks the C library, since portable builds of Python have no `os.memfd_create`."""
    ring: int = ctypes.CDLL(None, use_errno=True).memfd_create(b"inspector-frames", _MFD_CLOEXEC)
    if ring < 0:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
    return ring


class RingMap:
    """The ring in this process's memory, which is quicker than reading or writing it by pages."""

    def __init__(self, ring: int) -> None:
        self._ring, self._bytes = ring, np.empty(0, np.uint8)

    def at(self, place: Place) -> NDArray[np.uint8]:
        """A view. The ring grows to hold it, and never shrinks."""
        end = place.offset + place.size
        if end > len(self._bytes):
            os.posix_fallocate(self._ring, 0, end)
            self._bytes = np.frombuffer(mmap.mmap(self._ring, end), np.uint8)
        return self._bytes[place.offset : end]


class RingWriter:
    """The child's end. A slot is the station's from `write` until `release`."""

    def __init__(self, ring: int) -> None:
        self._map = RingMap(ring)
        self._free = set(range(SLOTS))

    def write(self, data: memoryview, slot_bytes: int) -> Place | None:
        """Returns None if the ring is full."""
        if not self._free:
            return None
        slot = min(self._free)
        self._free.remove(slot)
        place = Place(slot, slot * slot_bytes, data.nbytes)
        self._map.at(place)[:] = np.frombuffer(data, np.uint8)
        return place

    def release(self, slot: int) -> None:
        self._free.add(slot)
