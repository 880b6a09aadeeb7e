"""Sets a camera up from scratch, in the order that cameras demand.

A feature that the station file asks for must hold. One that we merely prefer may be absent.
"""

import re
from collections.abc import Mapping
from enum import Enum

from inspector.camera.genicam.messages import CameraError, Plan
from inspector.camera.genicam.nodes import Nodes


class _Stage(Enum):
    """Each stage may unlock, or change the range of, those after it. The first match counts."""

    USER_SET = r"UserSet"
    FORMAT = r"PixelFormat|Binning|Decimation|Reverse"
    SIZE = r"Width|Height"
    OFFSET = r"Offset[XY]"
    MODES = r"\w*(Auto|Enable|Enabled)\b|ExposureMode"
    LINES = r"Line|UserOutput"
    TRIGGER = r"Trigger"
    VALUES = r""


def configure(nodes: Nodes, plan: Plan) -> None:
    """Leaves the camera stopped, with every feature set and read back."""
    asked = {stage: dict[str, str]() for stage in _Stage}
    for key, text in plan.features.items():
        asked[next(stage for stage in _Stage if re.match(stage.value, key))][key] = text

    _stop(nodes)
    _require(nodes, asked[_Stage.USER_SET])
    _triggers_off(nodes)
    _require(nodes, asked[_Stage.FORMAT])
    _settle_pixel_format(nodes, plan)
    _set_region(nodes, asked[_Stage.SIZE], asked[_Stage.OFFSET])
    nodes.prefer("AcquisitionMode", "Continuous")
    nodes.prefer("ExposureAuto", "Off")
    nodes.prefer("GainAuto", "Off")
    for stage in (_Stage.MODES, _Stage.VALUES, _Stage.LINES):
        _require(nodes, asked[stage])
    _set_trigger(nodes, plan, asked[_Stage.TRIGGER])
    _confirm(nodes, plan.features)


def start_trigger_counter(nodes: Nodes, plan: Plan) -> bool:
    """Has the camera's first counter count triggers, and returns whether it does."""
    in_other_use = any(key.startswith("Counter") for key in plan.features)
    counters = nodes.choices("CounterSelector")
    if in_other_use or not (plan.use_trigger_counter and plan.by_line and counters):
        return False
    nodes.prefer("CounterSelector", counters[0])
    nodes.prefer("CounterResetSource", "Off")
    return _choose_counted_event(nodes, plan) and nodes.find("CounterValue") is not None


def trigger_lead_s(nodes: Nodes) -> float:
    """Cameras stamp a frame at the start of its exposure, or at the end."""
    delay_us = nodes.number("TriggerDelay", "TriggerDelayAbs")
    return (delay_us + nodes.number("ExposureTime", "ExposureTimeAbs")) / 1e6


def _choose_counted_event(nodes: Nodes, plan: Plan) -> bool:
    """The line itself is best, but a counter that cannot be told the edge may count both."""
    on_line = nodes.prefer("CounterEventSource", str(plan.trigger_source))
    if on_line and nodes.prefer("CounterEventActivation", plan.activation or "RisingEdge"):
        return True
    return nodes.prefer("CounterEventSource", "FrameTrigger")


def _require(nodes: Nodes, features: Mapping[str, str]) -> None:
    for key, text in features.items():
        nodes.require(key, text)


def _stop(nodes: Nodes) -> None:
    """A process that was killed leaves the camera streaming, with its features locked."""
    nodes.prefer("AcquisitionStop")
    nodes.prefer("TLParamsLocked", "0")


def _triggers_off(nodes: Nodes) -> None:
    for trigger in nodes.choices("TriggerSelector"):
        nodes.prefer("TriggerSelector", trigger)
        nodes.prefer("TriggerMode", "Off")
    nodes.prefer("TriggerMode", "Off")


def _settle_pixel_format(nodes: Nodes, plan: Plan) -> None:
    node = nodes.find("PixelFormat")
    if node is None or node.value in plan.pixel_formats:
        return
    usable = [name for name in nodes.choices("PixelFormat") if name in plan.pixel_formats]
    if "PixelFormat" in plan.features or not usable:
        advice = f"choose from {', '.join(usable)}" if usable else "nor can its other formats"
        raise CameraError(f"the camera's PixelFormat {node.value} cannot be decoded: {advice}")
    nodes.require("PixelFormat", "Mono8" if "Mono8" in usable else usable[0])


def _set_region(nodes: Nodes, size: Mapping[str, str], offset: Mapping[str, str]) -> None:
    """An offset left from before would limit the size."""
    for side, corner in (("Width", "OffsetX"), ("Height", "OffsetY")):
        if side in size:
            nodes.prefer(corner, "0")
    _require(nodes, {**size, **offset})


def _set_trigger(nodes: Nodes, plan: Plan, asked: Mapping[str, str]) -> None:
    if plan.trigger_source is None:
        _require(nodes, asked)
        return
    if nodes.find("TriggerMode") is None:
        raise CameraError("the camera has no trigger: use `trigger: free_run`")
    nodes.prefer("TriggerSelector", "FrameStart")
    nodes.require("TriggerSource", plan.trigger_source)
    if plan.activation:
        nodes.require("TriggerActivation", plan.activation)
    elif plan.by_line:
        nodes.prefer("TriggerActivation", "RisingEdge")
    _require(nodes, asked)
    nodes.require("TriggerMode", "On")


def _confirm(nodes: Nodes, features: Mapping[str, str]) -> None:
    """Reads everything back once more, since setting one feature can change another."""
    for key, text in features.items():
        if key.endswith("Selector"):
            nodes.require(key, text)
        else:
            nodes.confirm(key, text)
