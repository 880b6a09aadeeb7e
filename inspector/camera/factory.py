"""Makes the camera that a station file asks for."""

from collections.abc import Callable

from inspector.camera.base import Camera
from inspector.camera.genicam.camera import GenicamCamera
from inspector.camera.replay import ReplayCamera
from inspector.config.camera import CameraSettings, GenicamSettings, ReplaySettings
from inspector.fonts.font import Font
from inspector.message.code import Code


def open_camera(settings: CameraSettings, printing: Callable[[], tuple[Code, Font]]) -> Camera:
    """The camera, not yet started. `printing` tells a simulated line what to print now."""
    if isinstance(settings, GenicamSettings):
        return GenicamCamera(settings)
    if isinstance(settings, ReplaySettings):
        return ReplayCamera(settings)
    # Imported here so that a real station never loads the simulator.
    from inspector.camera.simulated import SimulatedLine

    return SimulatedLine(settings, printing)
