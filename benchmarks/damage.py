"""Ways to spoil a photograph of a good print, or to expect another text of it."""

from collections.abc import Iterator
from string import digits

import cv2
import numpy as np

from inspector.files.images import Pixels
from inspector.vision.verdict import CharacterVerdict, Verdict

DAMAGES = ("top half", "bottom half", "left half", "right half", "whole", "blot")
LINE_DAMAGES = ("top rows", "bottom rows")
_RIM = 0.3 / 7
"""Of a character's height: a wipe reaches this far past its corners."""


def one_digit_changed(text: str) -> Iterator[tuple[str, tuple[int, int]]]:
    """Every such text, with the line and index of the change."""
    lines = text.split("|")
    for number, line in enumerate(lines):
        for index, printed in enumerate(line):
            for other in digits.replace(printed, "") if printed in digits else "":
                changed = line[:index] + other + line[index + 1 :]
                yield "|".join([*lines[:number], changed, *lines[number + 1 :]]), (number, index)


def can_take(character: CharacterVerdict, damage: str) -> bool:
    """A side of a narrow character may hold one dot or none, and that is not half of it."""
    narrow = character.expected in "1IJLTfijlrt" and damage in ("left half", "right half")
    return character.expected.isalnum() and not narrow


def damages_of(verdict: Verdict) -> list[tuple[CharacterVerdict, str]]:
    """Every damage to every character of a passed verdict, and to each line once."""
    firsts = {c.line: c for c in reversed(verdict.characters)}.values()
    return [(first, damage) for first in firsts for damage in LINE_DAMAGES] + [
        (character, damage)
        for character in verdict.characters
        for damage in DAMAGES
        if can_take(character, damage)
    ]


def damaged(pixels: Pixels, verdict: Verdict, character: CharacterVerdict, damage: str) -> Pixels:
    """The picture with one character of a passed verdict, or its line, wiped or blotted."""
    line = [c for c in verdict.characters if c.line == character.line]
    height = float(np.median([_height(c) for c in line if c.expected.isalnum()] or [1]))
    spoilt, dark = pixels.copy(), _has_dark_ink(pixels, line)
    for each in line if damage in LINE_DAMAGES else [character]:
        if damage in LINE_DAMAGES and _height(each) <= 0.85 * height:
            continue
        low = (np.min(each.corners, axis=0) - height).clip(0).astype(int)
        high = (np.max(each.corners, axis=0) + height).astype(int)
        near, corners = np.s_[low[1] : high[1], low[0] : high[0]], np.array(each.corners) - low
        mask = np.zeros(pixels[near].shape[:2], np.uint8)
        if damage == "blot":
            middle = corners.mean(axis=0).round().astype(int).tolist()
            cv2.circle(mask, middle, round(height / 4), 1, cv2.FILLED)
            spoilt[near][mask > 0] = _ink_of(_around(pixels, each), dark=dark)
        else:
            part = _part(corners, damage, height)
            cv2.fillConvexPoly(mask, (part * 16).round().astype(np.int32), 1, shift=4)
            spoilt[near][mask > 0] = _without_ink(pixels[near], height, dark=dark)[mask > 0]
    return spoilt


def _has_dark_ink(pixels: Pixels, line: list[CharacterVerdict]) -> bool:
    return 2 * sum(_is_dark(_around(pixels, each)) for each in line) >= len(line)


def _without_ink(pixels: Pixels, height: float, *, dark: bool) -> Pixels:
    """The pack as it would be unprinted, so that a wipe keeps its shading."""
    square = np.ones((round(height / 2) | 1,) * 2, np.uint8)
    smooth = cv2.medianBlur(pixels, 3)
    return np.asarray(cv2.morphologyEx(smooth, cv2.MORPH_CLOSE if dark else cv2.MORPH_OPEN, square))


def _height(character: CharacterVerdict) -> float:
    return float(np.linalg.norm(np.subtract(character.corners[3], character.corners[0])))


def _part(corners: np.ndarray, damage: str, height: float) -> np.ndarray:
    across, down = corners[1] - corners[0], corners[3] - corners[0]
    x, y = (_RIM * height / np.linalg.norm(side) for side in (across, down))
    left, top, right, bottom = {
        "top half": (-x, -y, 1 + x, 0.5),
        "bottom half": (-x, 0.5, 1 + x, 1 + y),
        "left half": (-x, -y, 0.5, 1 + y),
        "right half": (0.5, -y, 1 + x, 1 + y),
        "whole": (-x, -y, 1 + x, 1 + y),
        "top rows": (-x, -y, 1 + x, 2 / 7),
        "bottom rows": (-x, 5 / 7, 1 + x, 1 + y),
    }[damage]
    shares = np.array([(left, top), (right, top), (right, bottom), (left, bottom)])
    return corners[0] + shares @ np.array([across, down])


def _around(pixels: Pixels, character: CharacterVerdict) -> Pixels:
    x, y, width, height = cv2.boundingRect(np.array(character.corners, np.float32))
    return pixels[max(y - 3, 0) : y + height + 3, max(x - 3, 0) : x + width + 3]


def _is_dark(around: Pixels) -> bool:
    """Whether the ink seems darker than its ground. Glare can mislead this for one character."""
    greys = around if around.ndim == 2 else around.mean(axis=2)
    ground = np.median(np.concatenate([greys[0], greys[-1], greys[:, 0], greys[:, -1]]))
    ranked = np.sort(greys, axis=None)
    low, high = ranked[len(ranked) // 50], ranked[-1 - len(ranked) // 50]
    return bool(ground - low > high - ground)


def _ink_of(around: Pixels, *, dark: bool) -> np.ndarray:
    colours = around.reshape(-1, *around.shape[2:])
    greys = colours.reshape(len(colours), -1).mean(axis=1)
    return colours[np.argsort(greys if dark else -greys)[len(greys) // 50]]
