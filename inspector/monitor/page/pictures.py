"""A product's frame with its overlay, made only when a browser asks."""

import cv2

from inspector.files.images import Pixels
from inspector.vision.verdict import Verdict

LONGEST_SIDE_PX = 1280
JPEG_QUALITY = 85


def picture_of(pixels: Pixels, verdict: Verdict | None) -> bytes:
    from inspector.vision.overlay import draw_overlay

    drawn = draw_overlay(pixels, verdict) if verdict else pixels
    scale = LONGEST_SIDE_PX / max(drawn.shape[:2])
    small = cv2.resize(drawn, None, None, scale, scale, cv2.INTER_AREA) if scale < 1 else drawn
    return cv2.imencode(".jpg", small, (cv2.IMWRITE_JPEG_QUALITY, JPEG_QUALITY))[1].tobytes()
