"""The camera's firmware, from one power-up to the next power cut."""

import queue
import struct
import threading
import time
import zlib
from contextlib import suppress

import numpy as np

from rigs.camera.description import FEATURES, PER_TRIGGER
from rigs.camera.formats import CODES, encode

MEMORY_FRAMES = 64
WRAP = 1 << 16
VENDOR_FORMAT = 0x81080001
NOISY_SAMPLES = 32
SCENE_STRIDE = 61
"""One sample in so many tells two scenes apart, and leaves the cores to the station."""
UNKNOWN = (1 << 64) - 1
"""In a frame's leader, what the producer cannot say."""


class Device:
    """Holds the features, and exposes frames into its memory. `Link` puts it on the wire."""

    def __init__(self, size, timestamps, scene, exposures, triggers):
        self.values = {name: feature.default for name, feature in FEATURES.items()}
        """Each feature. Those that belong to a trigger are the selected trigger's."""
        self.values["Width"], self.values["Height"] = self._size = size
        self.values["TriggerSelector"] = triggers[0]
        self.memory = queue.Queue(MEMORY_FRAMES)
        self.running = False
        self.next_id = 1
        self.frozen = False
        self.counter = "waiting"
        """Or "counting", "stopped" until a reset, or "broken" for good."""
        self.latch_hz = 10**9
        self.leader = {}
        """What to say of each frame in place of the truth: width, height, format or rows."""
        self._triggers = {name: self._selected_trigger() for name in triggers}
        self._timestamps = timestamps
        self._exposures, self._last_view = exposures, None
        self._scene = scene
        self._booted_ns = time.monotonic_ns()
        self._lock = threading.RLock()

    @property
    def triggers(self):
        """The features of each trigger."""
        with self._lock:
            return self._triggers | {self.values["TriggerSelector"]: self._selected_trigger()}

    def read(self, name):
        if name == "PayloadSize":
            width, height = self.values["Width"], self.values["Height"]
            bits = CODES[self.values["PixelFormat"]] >> 16 & 0xFF
            return height * (-(-width * bits // 8) + self.values["LinePadding"])
        return self.values[name]

    def write(self, name, value):
        """Returns whether the camera accepts it. Like real ones, it minds the order."""
        after = self.values | {name: value}
        right, bottom = after["OffsetX"] + after["Width"], after["OffsetY"] + after["Height"]
        if right > self._size[0] or bottom > self._size[1]:
            return False
        if name == "ExposureTime" and after["ExposureAuto"] != "Off":
            return False
        if name in ("AcquisitionStart", "AcquisitionStop"):
            self.running = name == "AcquisitionStart"
        elif name == "TriggerSelector":
            self._select_trigger(value)
        elif name == "TriggerSoftware":
            if self.values["TriggerSelector"] != "LineStart":
                self.expose("Software")
        elif name == "CounterReset":
            self._reset_counter()
        elif name == "TimestampLatch":
            self.values["TimestampLatchValue"] = self._clock_ns() * self.latch_hz // 10**9
        else:
            # The sensor ignores the low bits of the height, and only reading back shows it.
            self.values[name] = value & ~1 if name == "Height" else value
        return True

    def pulse(self, picture, fault=None):
        """An edge on Line0. Returns whether the camera was waiting for one."""
        with self._lock:
            if self.values["CounterEventSource"] == "Line0" and self.counter == "counting":
                self.values["CounterValue"] += 1
                if self.values["CounterValue"] >= self.values["CounterDuration"]:
                    self.counter = "stopped"
            return fault != "missed" and self.expose("Line0", picture, fault)

    def expose(self, source, picture=None, fault=None):
        """Takes a frame if `source` is the armed trigger, where None stands for free run."""
        with self._lock:
            stamp_ns = self._clock_ns() if self._timestamps else 0
            if not self.running or source != self._frame_source():
                return False
            self.running = self.values["AcquisitionMode"] == "Continuous"
            frame_id, self.next_id = self.next_id, self.next_id % (WRAP - 1) + 1
            if fault != "lost":
                picture = self._scene() if picture is None else picture
                with suppress(queue.Full):
                    self.memory.put_nowait(self._frame(picture, frame_id, stamp_ns, fault))
            return True

    def _selected_trigger(self):
        return {name: self.values[name] for name in PER_TRIGGER}

    def _select_trigger(self, name):
        with self._lock:
            self._triggers = self.triggers
            self.values |= {"TriggerSelector": name} | self._triggers[name]

    def _frame_source(self):
        on = (t for name, t in self.triggers.items() if name != "LineStart")
        return next((t["TriggerSource"] for t in on if t["TriggerMode"] == "On"), None)

    def _reset_counter(self):
        with self._lock:
            self.values["CounterValue"] = 0
            if self.counter != "broken":
                at_once = self.values["CounterTriggerSource"] == "Off"
                self.counter = "counting" if at_once else "waiting"

    def _frame(self, picture, frame_id, stamp_ns, fault):
        values = self.values
        if not self.frozen or self._last_view is None:
            self._last_view = self._read_out(picture)
        view = self._last_view
        body = encode(view, values["PixelFormat"], values["LinePadding"])
        if fault == "torn":
            body = body[: len(body) // 2]
        code = VENDOR_FORMAT if fault == "vendor_format" else CODES[values["PixelFormat"]]
        height, width = view.shape[:2]
        said = {"width": width, "height": height, "format": code, "rows": UNKNOWN} | self.leader
        leader = (len(body), frame_id, stamp_ns, *said.values(), values["LinePadding"])
        return struct.pack("<9Q", *leader, fault == "torn"), body

    def _read_out(self, picture):
        """Exact the first time. After that, noise in a few low bits makes each exposure differ."""
        view = picture[self.values["OffsetY"] :, self.values["OffsetX"] :]
        view = view[: self.values["Height"], : self.values["Width"]].copy()
        checksum = zlib.crc32(view.ravel()[::SCENE_STRIDE].tobytes())
        noise = self._exposures[checksum] >> np.arange(NOISY_SAMPLES) & 1
        self._exposures[checksum] += 1
        view.ravel()[-NOISY_SAMPLES:] ^= noise.astype(np.uint8)
        return view

    def _clock_ns(self):
        return time.monotonic_ns() - self._booted_ns
