"""Loads a GenTL producer, and opens one of its cameras."""

import ctypes
import logging
from pathlib import Path
from typing import Any

from genicam import gentl
from harvesters.core import Harvester

from inspector.camera.genicam.messages import CameraError
from inspector.camera.genicam.nodes import DRIVER_ERRORS, driver_says


def load_producer(path: str) -> Any:
    """A harvester that has looked for cameras. Looking again would destroy an open one."""
    _check_library(path)
    # Whatever matters in harvesters' log is reported as a `CameraError`, without a traceback.
    silent = logging.getLogger(__name__)
    silent.disabled = True
    harvester = Harvester(logger=silent)
    harvester.add_file(path)
    harvester.update()
    return harvester


def open_device(harvester: Any, serial: str | None) -> tuple[Any, str]:
    """The camera's acquirer, and its name."""
    camera = _choose(harvester.device_info_list, serial)
    try:
        acquirer = harvester.create(camera)
    except (gentl.AccessDeniedException, gentl.ResourceInUseException) as error:
        raise CameraError(
            f"{_name(camera)} is in use or barred: close the maker's viewer and any other station, "
            "and check this user's rights to the device"
        ) from error
    except DRIVER_ERRORS as error:
        raise CameraError(f"{_name(camera)} does not open ({driver_says(error)})") from error
    return acquirer, _name(camera)


def _check_library(path: str) -> None:
    """harvesters takes a producer that does not load for one that sees no camera."""
    if not Path(path).is_file():
        raise CameraError(
            f"{path} is missing: install the camera maker's driver, and give the path of its "
            ".cti file, which is usually in a folder that GENICAM_GENTL64_PATH lists"
        )
    try:
        library = ctypes.CDLL(path)
    except OSError as error:
        raise CameraError(
            f"{path} does not load ({error}): it must be built for this computer, "
            "with the libraries that it needs installed"
        ) from error
    if not hasattr(library, "GCInitLib"):
        raise CameraError(f"{path} is not a GenTL producer: give the driver's .cti file")


def _choose(cameras: list[Any], serial: str | None) -> Any:
    if not cameras:
        raise CameraError(
            "the producer sees no camera: check power and cable, that a GigE camera is on this "
            "computer's subnet, and that the producer serves this make"
        )
    matching = [c for c in cameras if serial in (None, c.property_dict["serial_number"])]
    # A camera on two network interfaces is listed twice.
    if len({camera.property_dict["serial_number"] for camera in matching}) == 1:
        return matching[0]
    problem = f"no camera has the serial {serial}" if serial else "give `serial` to choose a camera"
    raise CameraError(f"{problem}; the producer sees: {'; '.join(map(_name, cameras))}")


def _name(camera: Any) -> str:
    return "{vendor} {model}, serial {serial_number}".format(**camera.property_dict)
