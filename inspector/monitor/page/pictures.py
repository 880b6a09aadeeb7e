"""A product's frame with its overlay, made only when a browser asks."""

import cv2
import numpy as np

from inspector.files.images import Pixels
from inspector.vision.overlay import draw_overlay
from inspector.vision.verdict import Verdict

LONGEST_SIDE_PX = 1280
JPEG_QUALITY = 85
CLOSE_UP_SHAPE = np.array([2.4, 1.0])
"""Width to height, as the page has room for."""
CLOSE_UP_ROOM = 1.25
"""A close-up is at least this many times the size of the code."""


def picture_of(pixels: Pixels, verdict: Verdict | None, *, whole: bool) -> bytes:
    """A JPEG: a close-up of the code, unless `whole` is set or no code was found."""
    drawn = _marked(pixels, verdict, whole) if verdict else pixels
    scale = LONGEST_SIDE_PX / max(drawn.shape[:2])
    small = cv2.resize(drawn, None, None, scale, scale, cv2.INTER_AREA) if scale < 1 else drawn
    return cv2.imencode(".jpg", small, (cv2.IMWRITE_JPEG_QUALITY, JPEG_QUALITY))[1].tobytes()


def _marked(pixels: Pixels, verdict: Verdict, whole: bool) -> Pixels:
    """Without the panel of words below the frame, since the page has its own."""
    overlay = draw_overlay(pixels, verdict)
    zoom = overlay.shape[1] / pixels.shape[1]
    frame = overlay[: int(pixels.shape[0] * zoom)]
    points = [*verdict.stray_dots, *(corner for c in verdict.characters for corner in c.corners)]
    if whole or not points:
        return frame
    low, high = zoom * np.min(points, axis=0), zoom * np.max(points, axis=0)
    frame_size = np.array(frame.shape[1::-1])
    wanted = CLOSE_UP_ROOM * CLOSE_UP_SHAPE * np.max((high - low + 1) / CLOSE_UP_SHAPE)
    width, height = size = np.minimum(wanted.astype(int) + 1, frame_size)
    left, top = np.clip((low + high - size) / 2, 0, frame_size - size).astype(int)
    return frame[top : top + height, left : left + width]
