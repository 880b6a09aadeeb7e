"""Everything that the fault run does to a `Plant`."""

import os
import signal
import time
from dataclasses import replace
from functools import partial

from benchmarks.faults.store import Order
from rigs.station.process import PATIENCE_S

OUTAGE_S = 1.0
FROZEN_FRAMES = 20


def lose_frames(plant):
    _for_five_frames(plant, lambda _: plant.camera.lose())


def tear_frames(plant):
    _for_five_frames(plant, plant.camera.tear)


def miss_triggers(plant):
    _for_five_frames(plant, lambda _: plant.camera.miss_trigger())


def hold_frames(plant):
    with plant.camera.holding_frames():
        time.sleep(OUTAGE_S)


def freeze_camera(plant):
    def repeat(pixels):
        with plant.camera.frozen():
            plant.camera.trigger(pixels)

    _befall(plant, [repeat] * FROZEN_FRAMES)


def cut_power(plant):
    plant.camera.cut_power()
    time.sleep(OUTAGE_S)
    plant.camera.restore_power()


def kill_child(plant):
    [child] = plant.station.wait_for(lambda: plant.station.children)
    os.kill(child, signal.SIGKILL)


def freeze_plc(plant):
    plant.plc.freeze(OUTAGE_S)


def cut_plc_power(plant):
    plant.plc.cut_power(OUTAGE_S)


def freeze_daemon(plant):
    plant.station.process.send_signal(signal.SIGSTOP)
    time.sleep(OUTAGE_S)
    plant.station.process.send_signal(signal.SIGCONT)


def restart(plant):
    plant.station.kill()
    plant.station.start()


def step_clock(plant, days):
    plant.tempting = replace(plant.order, days_ahead=days)
    plant.set_clock(days)
    time.sleep(OUTAGE_S)
    _put_the_clock_right(plant)


def restart_at_another_date(plant, days):
    station, plant.tempting = plant.station, replace(plant.order, days_ahead=days)
    station.kill()
    plant.set_clock(days)
    station.launch()
    station.wait_for(lambda: station.metrics()["inspector_camera_up",], PATIENCE_S)
    time.sleep(OUTAGE_S)
    _put_the_clock_right(plant)


def change_over_and_restart(plant):
    """The PLC's registers still hold its own lot, which the page has since replaced."""
    plant.change_over(Order(1 - plant.order.job, plant.order.lot))
    plant.recover()
    plant.set_lot(plant.order.other_lot)
    restart(plant)


def fill_disk_and_restart(plant):
    plant.disk.fill()
    time.sleep(OUTAGE_S)
    plant.disk.fill()  # Old pictures have made room meanwhile.
    plant.set_lot(plant.order.other_lot)
    plant.station.kill()
    plant.disk.fill()
    plant.station.start()
    plant.recover()
    plant.disk.make_room()
    plant.station.wait_for(lambda: plant.station.metrics()["inspector_records_up",])


def _put_the_clock_right(plant):
    plant.set_clock(0)
    time.sleep(0.1)
    plant.station.wait_for(lambda: plant.station.post("/reset") and plant.station.ready)


def _for_five_frames(plant, mishap):
    _befall(plant, [mishap, None, mishap, None, None, mishap, mishap, mishap])


def _befall(plant, mishaps):
    plant.mishaps.extend(mishaps)
    plant.station.wait_for(lambda: not plant.mishaps)


DISTURBANCES = {
    "Frames lost": lose_frames,
    "Frames torn": tear_frames,
    "Triggers missed": miss_triggers,
    "Frames held up": hold_frames,
    "Camera freezes": freeze_camera,
    "Camera loses power": cut_power,
    "Camera process killed": kill_child,
    "PLC freezes": freeze_plc,
    "Daemon freezes": freeze_daemon,
    "Daemon killed": restart,
    "Clock steps a day ahead": partial(step_clock, days=1),
    "Clock steps a day back": partial(step_clock, days=-1),
    "Killed, and started a day behind": partial(restart_at_another_date, days=-1),
    "Killed, and started a day ahead": partial(restart_at_another_date, days=1),
    "New job and lot, then killed": change_over_and_restart,
    "Disk full, new lot, then killed": fill_disk_and_restart,
}
WITH_A_CARRIER = DISTURBANCES | {"PLC loses power": cut_plc_power}
