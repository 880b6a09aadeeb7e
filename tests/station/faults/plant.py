"""A station on a running line, and everything that can be done to it."""

import os
import random
import signal
import time
from collections import deque
from contextlib import ExitStack, closing, suppress
from itertools import cycle

from tests.rigs.camera.rig import CameraRig
from tests.rigs.plc.libmodbus import PollingPlc
from tests.rigs.plc.program import Program
from tests.rigs.wall_clock import WallClock
from tests.rigs.wires import Wires
from tests.station.belt import Belt
from tests.station.faults.conveyor import Product, audit
from tests.station.process import PATIENCE_S, StationProcess, free_port
from tests.station.stock import draw

PASS, REJECT, SENSOR = range(3)
DELAY_S = 0.4
BAD_SHARE = 0.1
OUTAGE_S = 1.0
PLC_SCANS_HZ = 200
RECOVERED_PASSES = 10
CALM = "Nothing"


class Plant:
    def __init__(self, folder, stock, stand_ins, seed):
        self._folder, self._stock, self._stand_ins = folder, stock, stand_ins
        self._rng, self._clock = random.Random(seed), WallClock(folder)
        self._jumps_s = cycle((86_400, -3600, 0))
        self._products, self._mishaps, self._during = [], deque(), CALM
        self._plc_frozen = False
        self.disturbances = {
            "Frames lost": lambda: self._for_five_frames(lambda _: self._camera.lose()),
            "Frames torn": lambda: self._for_five_frames(self._camera.tear),
            "Triggers missed": lambda: self._for_five_frames(lambda _: self._camera.miss_trigger()),
            "Frames held up": self._hold_frames,
            "Camera loses power": self._cut_power,
            "Camera process killed": self._kill_child,
            "PLC freezes": self._freeze_plc,
            "Wall clock jumps": lambda: self._clock.set_ahead(next(self._jumps_s)),
            "Daemon freezes": self._freeze_daemon,
            "Daemon killed and restarted": self._restart_daemon,
        }

    def run(self, rate_hz, rounds, products=0):
        """Spreads the rounds of disturbances over at least so many products. Returns the audit."""
        plan = list(self.disturbances) * rounds
        with ExitStack() as stack:
            self._build(stack)
            stack.enter_context(Belt(PLC_SCANS_HZ, self._scan))
            with Belt(rate_hz, self._send):
                self._recover()
                for step, name in enumerate(plan, 1):
                    self._wait_for_products(products * step // (len(plan) + 2))
                    self._during = name
                    time.sleep(DELAY_S)  # So the products on the belt count towards this row.
                    self.disturbances[name]()
                    self._recover()
                    self._during = CALM
                self._wait_for_products(products)
            assert self.station.stop() == 0, self.station.log
        pulses_s = self._wires.rises(PASS), self._wires.rises(REJECT)
        return audit(self._products, DELAY_S, *pulses_s, self._program.results)

    def _build(self, stack):
        port = free_port()
        self._camera = stack.enter_context(CameraRig(self._stock[0].pixels.shape[1::-1]))
        self._wires = stack.enter_context(closing(Wires()))
        self._program = Program(stack.enter_context(closing(PollingPlc(port))))
        lines = {"pass": PASS, "reject": REJECT, "product_sensor": SENSOR}
        self.station = StationProcess(
            self._folder,
            ("wires", *self._stand_ins),
            self._clock.environment,
            camera=self._camera.settings(max_age_ms=300),
            timing={"deadline_ms": 300, "match_ms": 7},
            gate={"by": "delay", "delay_ms": 1000 * DELAY_S, "pulse_ms": 5, "late_ms": 7},
            gpio={"chip": self._wires.chip} | {key: {"line": n} for key, n in lines.items()},
            modbus={"role": "server", "port": port, "lost_after_ms": 500},
        )
        stack.callback(self.station.kill)
        self.station.start()

    def _send(self):
        sample = draw(self._stock, self._rng, BAD_SHARE)
        mishap = self._mishaps.popleft() if self._mishaps else None
        at_s = self._wires.pulse(SENSOR)
        taken = (mishap or self._camera.trigger)(sample.pixels)
        self._products.append(Product(at_s, sample, taken and not mishap, self._during))

    def _scan(self):
        with suppress(ConnectionError):
            if not self._plc_frozen:
                self._program.take_results()

    def _wait_for_products(self, count):
        self.station.wait_for(lambda: len(self._products) >= count, patience_s=3600)

    def _recover(self):
        """Waits until products that came after the disturbance are being passed again."""
        since_s = time.monotonic() + DELAY_S
        self.station.wait_for(
            lambda: (
                sum(at_s > since_s and on for at_s, on in self._wires.changes[PASS][-100:])
                >= RECOVERED_PASSES
            ),
            PATIENCE_S,
        )

    def _for_five_frames(self, mishap):
        self._mishaps.extend([mishap, None, mishap, None, None, mishap, mishap, mishap])
        self.station.wait_for(lambda: not self._mishaps)

    def _hold_frames(self):
        with self._camera.holding_frames():
            time.sleep(OUTAGE_S)

    def _cut_power(self):
        self._camera.cut_power()
        time.sleep(OUTAGE_S)
        self._camera.restore_power()

    def _kill_child(self):
        [child] = self.station.wait_for(lambda: self.station.children)
        os.kill(child, signal.SIGKILL)

    def _freeze_plc(self):
        self._plc_frozen = True
        time.sleep(OUTAGE_S)
        self._plc_frozen = False

    def _freeze_daemon(self):
        self.station.process.send_signal(signal.SIGSTOP)
        time.sleep(OUTAGE_S)
        self.station.process.send_signal(signal.SIGCONT)

    def _restart_daemon(self):
        self.station.kill()
        self.station.start()
