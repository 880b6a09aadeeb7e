"""A product's frame with its overlay, made only when a browser asks."""

import cv2

from inspector.files.images import Pixels
from inspector.vision.overlay import draw_overlay
from inspector.vision.verdict import Verdict

LONGEST_SIDE_PX = 1280
JPEG_QUALITY = 85


def picture_of(pixels: Pixels, verdict: Verdict | None) -> bytes:
    drawn = _marked(pixels, verdict) if verdict else pixels
    scale = LONGEST_SIDE_PX / max(drawn.shape[:2])
    small = cv2.resize(drawn, None, None, scale, scale, cv2.INTER_AREA) if scale < 1 else drawn
    return cv2.imencode(".jpg", small, (cv2.IMWRITE_JPEG_QUALITY, JPEG_QUALITY))[1].tobytes()


def _marked(pixels: Pixels, verdict: Verdict) -> Pixels:
    """Without the panel of words below the frame, since the page has its own."""
    overlay = draw_overlay(pixels, verdict)
    return overlay[: pixels.shape[0] * overlay.shape[1] // pixels.shape[1]]
