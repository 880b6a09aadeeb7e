"""Draws a verdict on its frame: which character failed, and which dots are missing or extra."""

import math
import textwrap
from collections.abc import Iterable

import cv2
import numpy as np

from inspector.files.images import Pixels
from inspector.vision.verdict import CharacterVerdict, Point, Verdict

_GREEN, _AMBER, _RED = (70, 170, 40), (0, 170, 255), (40, 40, 230)
_MISSING, _EXTRA = (255, 140, 0), (255, 0, 255)
_WHITE, _PANEL = (255, 255, 255), (35, 30, 28)
_MARGINAL_QUALITY = 0.7
_LEAST_WIDTH_PX = 900
"""Smaller frames are enlarged, so that marks and words are legible."""
_LEAST_PITCH_PX = 7
"""A fine print is enlarged too, or its marks would hide it."""
_MOST_ENLARGED_PX = 1800
_MOST_SENTENCES = 4
_COLUMNS = 88
_FONT = cv2.FONT_HERSHEY_SIMPLEX


def draw_overlay(pixels: Pixels, verdict: Verdict) -> Pixels:
    """The frame in colour, marked up, above a panel with the verdict and its sentences."""
    pitch = verdict.measures.pitch_down_px if verdict.measures else _LEAST_PITCH_PX
    legible = max(_LEAST_WIDTH_PX / pixels.shape[1], _LEAST_PITCH_PX / pitch)
    zoom = max(min(legible, _MOST_ENLARGED_PX / max(pixels.shape[:2])), 1.0)
    colour = cv2.cvtColor(pixels, cv2.COLOR_GRAY2BGR) if pixels.ndim == 2 else pixels
    canvas = np.asarray(
        cv2.resize(colour, None, fx=zoom, fy=zoom, interpolation=cv2.INTER_CUBIC), np.uint8
    )
    pitch_px = zoom * pitch
    for character in sorted(verdict.characters, key=lambda c: bool(c.findings)):
        _draw_character(canvas, character, zoom, pitch_px)
    _draw_dots(canvas, verdict.stray_dots, zoom, pitch_px / 4, _EXTRA, cv2.FILLED)
    return np.vstack([canvas, _panel(verdict, canvas.shape[1])])


def _draw_character(
    canvas: Pixels, character: CharacterVerdict, zoom: float, pitch_px: float
) -> None:
    thin = math.ceil(pitch_px / 9)
    sound = _GREEN if character.quality >= _MARGINAL_QUALITY else _AMBER
    colour, thickness = (_RED, 3 * thin) if character.findings else (sound, thin)
    corners = np.array(character.corners)
    outward = corners - corners.mean(axis=0)
    corners += outward / np.linalg.norm(outward, axis=1, keepdims=True) * pitch_px / (2 * zoom)
    outline = ((corners + 0.5) * zoom).round().astype(np.int32)
    cv2.polylines(canvas, [outline], True, colour, thickness, cv2.LINE_AA)
    _draw_dots(canvas, character.missing_dots, zoom, pitch_px / 2.2, _MISSING, 2 * thin)
    _draw_dots(canvas, character.extra_dots, zoom, pitch_px / 4, _EXTRA, cv2.FILLED)


def _draw_dots(
    canvas: Pixels,
    dots: Iterable[Point],
    zoom: float,
    radius: float,
    colour: tuple[int, ...],
    thickness: int,
) -> None:
    for x, y in dots:
        centre = int((x + 0.5) * zoom), int((y + 0.5) * zoom)
        cv2.circle(canvas, centre, max(round(radius), 2), colour, thickness, cv2.LINE_AA)


def _panel(verdict: Verdict, width_px: int) -> Pixels:
    sentences = [finding.sentence for finding in verdict.findings]
    if (more := len(sentences) - _MOST_SENTENCES) > 0:
        sentences[_MOST_SENTENCES:] = [f"and {more} more"]
    lines = [line for text in (verdict.text, *sentences) for line in textwrap.wrap(text, _COLUMNS)]
    unit = width_px / _LEAST_WIDTH_PX
    panel = np.full((round((58 + 25 * len(lines)) * unit), width_px, 3), _PANEL, np.uint8)

    def write(text: str, x: float, y: float, size: float, colour: tuple[int, ...]) -> None:
        at, weight = (round(x * unit), round(y * unit)), max(round(1.8 * size * unit), 1)
        cv2.putText(panel, text, at, _FONT, size * unit, colour, weight, cv2.LINE_AA)

    panel[: round(42 * unit), : round(150 * unit)] = _GREEN if verdict.passed else _RED
    write("PASS" if verdict.passed else "REJECT", 14, 31, 1.0, _WHITE)
    write(f"quality {verdict.quality:.2f}", 168, 29, 0.7, _WHITE)
    write("o missing dot", 610, 28, 0.55, _MISSING)
    write("* extra ink", 770, 28, 0.55, _EXTRA)
    for number, line in enumerate(lines):
        write(line, 14, 68 + 25 * number, 0.55, _WHITE)
    return panel
