"""A GPIO chip made of a socket, for runs at full speed on a machine that has none.

`request_lines` takes the place of gpiod's in the daemon, and `Wires` is the far end of the lines.
Levels are on or off: polarity is the kernel's work, and is tested against it by `make gpio`.
"""

import select
import socket
import struct
import tempfile
import threading
import time
from collections import Counter, defaultdict
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

from gpiod.line import Value

_MESSAGE = struct.Struct("qii")
"""Nanoseconds, the line, and then the level of an output or the sequence number of an edge."""


class Wires:
    """`changes[line]` lists each (time, level) that an output has had."""

    def __init__(self):
        self._folder = tempfile.TemporaryDirectory(prefix="wires")
        self.chip = str(Path(self._folder.name, "chip"))
        self.changes = defaultdict(list)
        self._listener = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        self._listener.bind(self.chip)
        self._listener.listen()
        self._station, self._edges = None, Counter()
        threading.Thread(target=self._listen, daemon=True).start()

    def close(self):
        self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()
        self._folder.cleanup()

    def level(self, line):
        return bool(self.changes[line]) and self.changes[line][-1][1]

    def rises(self, line):
        return [at_s for at_s, level in self.changes[line] if level]

    def pulse(self, line):
        """Returns the time of an edge, which is lost if no station is there to take it."""
        self._edges[line] += 1
        at_ns = time.monotonic_ns()
        message = _MESSAGE.pack(at_ns, line, self._edges[line])
        if station := self._station:
            with suppress(OSError):
                station.send(message, socket.MSG_DONTWAIT)
        return at_ns / 1e9

    def _listen(self):
        with suppress(OSError):
            while True:
                with self._listener.accept()[0] as station, suppress(ConnectionError):
                    self._edges, self._station = Counter(), station
                    while message := station.recv(_MESSAGE.size):
                        at_ns, line, level = _MESSAGE.unpack(message)
                        if level != self.level(line):  # A dead station's levels stay as they were.
                            self.changes[line].append((at_ns / 1e9, bool(level)))


class _Request:
    def __init__(self, chip):
        self._socket = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        self._socket.connect(chip)
        self._levels = {}

    def set_values(self, values):
        at_ns = time.monotonic_ns()  # The kernel sets them all in one call.
        for line, value in values.items():
            if self._levels.get(line) != value:
                self._socket.send(_MESSAGE.pack(at_ns, line, value == Value.ACTIVE))
        self._levels |= values

    def wait_edge_events(self, timeout):
        return bool(select.select([self._socket], [], [], timeout)[0])

    def read_edge_events(self):
        message = self._socket.recv(_MESSAGE.size)
        if not message:
            raise OSError("the chip has gone")
        at_ns, line, count = _MESSAGE.unpack(message)
        return [SimpleNamespace(timestamp_ns=at_ns, line_offset=line, line_seqno=count)]

    def release(self):
        self._socket.close()


def request_lines(chip, config, *, output_values, **options):
    request = _Request(chip)
    request.set_values(output_values)
    return request
