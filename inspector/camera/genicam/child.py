"""The camera's process. It lives for one connection: a driver cannot recover from a lost camera.

Its arguments are the descriptors of the command pipe, the report pipe and the ring.
"""

import ctypes
import os
import signal
import sys
from contextlib import ExitStack, suppress
from multiprocessing.connection import Connection

from inspector.camera.genicam.device import load_producer, open_device
from inspector.camera.genicam.features import configure
from inspector.camera.genicam.messages import Attempting, CameraError, Check, Plan
from inspector.camera.genicam.nodes import Nodes, driver_says
from inspector.camera.genicam.pipes import Inbox, send
from inspector.camera.genicam.watch import Watch

_PR_SET_PDEATHSIG = 1


class _Child:
    def __init__(self, commands: Connection, reports: Connection, ring: int) -> None:
        self._commands, self._reports, self._ring = Inbox(commands), reports, ring
        self._subject = ""

    def run(self) -> None:
        with ExitStack() as cleanup:
            try:
                [plan] = self._commands.take(timeout_ms=None)
                self._serve(plan, cleanup)
            except (EOFError, BrokenPipeError):
                return
            except CameraError as error:
                send(self._reports, Check(False, self._subject, str(error)))
            except Exception as error:  # noqa: BLE001 (a maker's driver may raise anything)
                advice = f"the driver failed ({driver_says(error)}): check for a newer one"
                send(self._reports, Check(False, self._subject, advice))

    def _serve(self, plan: Plan, cleanup: ExitStack) -> None:
        self._attempt("producer")
        harvester = cleanup.enter_context(load_producer(plan.producer))
        self._found(f"{plan.producer} loads")

        self._attempt("camera")
        acquirer, name = open_device(harvester, plan.serial)
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # harvesters has just taken it over
        self._found(name)

        self._attempt("features")
        nodes = Nodes(acquirer.remote_device.node_map)
        configure(nodes, plan)
        self._found(f"{len(plan.features)} set and read back; frames are {_frames(nodes)}")

        self._attempt("acquisition")
        watch = Watch(acquirer, plan, self._ring, self._commands, self._reports)
        self._found(_abilities(watch, plan))
        watch.run()

    def _attempt(self, subject: str) -> None:
        self._subject = subject
        send(self._reports, Attempting(subject))

    def _found(self, fact: str) -> None:
        send(self._reports, Check(True, self._subject, fact))


def _frames(nodes: Nodes) -> str:
    pixel_format = getattr(nodes.find("PixelFormat"), "value", "")
    return f"{nodes.number('Width'):.0f}x{nodes.number('Height'):.0f} {pixel_format}"


def _abilities(watch: Watch, plan: Plan) -> str:
    facts = [f"triggered by {plan.trigger_source}" if plan.trigger_source else "running free"]
    if watch.counter:
        facts.append("its counter shows missed triggers")
    elif plan.by_line:
        facts.append("no trigger counter is used, so only a product sensor shows a missed trigger")
    if watch.latch:
        facts.append("its clock can be read")
    return "; ".join(facts)


def main() -> None:
    # Only the kernel can end a process that hangs in a driver. A parent that died before this
    # line shows as a closed pipe.
    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    commands, reports, ring = map(int, sys.argv[1:])
    child = _Child(Connection(commands, writable=False), Connection(reports, readable=False), ring)
    # Releasing a lost camera throws, and the interpreter's own exit would try it again.
    with suppress(Exception, SystemExit):
        child.run()
    os._exit(0)


if __name__ == "__main__":
    main()
