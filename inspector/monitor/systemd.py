"""Tells systemd how the daemon is, by the protocol of sd_notify(3)."""

import logging
import os
import socket
import time
from collections.abc import Callable, Mapping

log = logging.getLogger(__name__)

FEEDS_PER_TIMEOUT = 4
"""Often enough that a datagram or two may be lost."""


class Notifier:
    """Never blocks or raises, and does nothing outside systemd."""

    def __init__(
        self, environ: Mapping[str, str] = os.environ, clock: Callable[[], float] = time.monotonic
    ) -> None:
        address = environ.get("NOTIFY_SOCKET", "")
        self._address = "\0" + address[1:] if address.startswith("@") else address
        self._feed_every_s = int(environ.get("WATCHDOG_USEC", 0)) / 1e6 / FEEDS_PER_TIMEOUT
        self._clock = clock
        self._next_feed_s = clock()

    def ready(self) -> None:
        """Start-up, or a reload, is over."""
        self._send("READY=1")

    def reloading(self) -> None:
        """A reload has begun. Follow it with `ready`, whether or not it worked."""
        self._send(f"RELOADING=1\nMONOTONIC_USEC={int(self._clock() * 1e6)}")

    def feed(self) -> None:
        """The inspection loop has made progress. Cheap enough to call on every turn."""
        if self._feed_every_s and (now_s := self._clock()) >= self._next_feed_s:
            self._next_feed_s = now_s + self._feed_every_s
            self._send("WATCHDOG=1")

    def stopping(self) -> None:
        self._send("STOPPING=1")

    def _send(self, message: str) -> None:
        if not self._address:
            return
        try:
            with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as channel:
                channel.sendto(message.encode(), socket.MSG_DONTWAIT, self._address)
        except OSError as error:
            log.warning("cannot notify systemd: %s", error)
