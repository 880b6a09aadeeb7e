"""The real photographs, which are kept outside the project, and ways to spoil them."""

import csv
import os
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from string import digits

import cv2
import numpy as np

from inspector.files.images import read_image
from inspector.message.code import Code

UNSET = "INSPECTOR_PHOTOS does not name the folder of real photographs"
DAMAGES = ("top half", "bottom half", "left half", "right half", "whole", "blot")


@dataclass(frozen=True)
class Photo:
    path: Path
    series: str
    text: str
    verdict: str

    def __str__(self):
        return f"{self.series}/{self.path.name}"

    @property
    def code(self):
        return Code.literal(self.text)

    @property
    def dotted(self):
        return not self.series.startswith("stroke")

    def pixels(self):
        return read_image(self.path)


@cache
def photos():
    folder = os.environ.get("INSPECTOR_PHOTOS")
    if not folder or not Path(folder, "labels.csv").is_file():
        return ()
    with Path(folder, "labels.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    return tuple(Photo(Path(folder, r["file"]), r["series"], r["text"], r["verdict"]) for r in rows)


def one_digit_changed(text):
    """Every such text, with the line and index of the change."""
    lines = text.split("|")
    for number, line in enumerate(lines):
        for index, printed in enumerate(line):
            for other in digits.replace(printed, "") if printed in digits else "":
                changed = line[:index] + other + line[index + 1 :]
                yield "|".join([*lines[:number], changed, *lines[number + 1 :]]), (number, index)


def can_take(character, damage):
    """A side of a narrow character may hold one dot or none, and that is not half of it."""
    narrow = character.expected in "1IJLTlt" and damage in ("left half", "right half")
    return character.expected.isalnum() and not narrow


def damages_of(verdict):
    """Every (character, damage) for a passed verdict. Each line loses its top rows once."""
    firsts = {c.line: c for c in reversed(verdict.characters)}.values()
    return [(first, "top rows") for first in firsts] + [
        (character, damage)
        for character in verdict.characters
        for damage in DAMAGES
        if can_take(character, damage)
    ]


def damaged(pixels, verdict, character, damage):
    """The picture with one character of a passed verdict, or its line, wiped or blotted."""
    pitch = verdict.measures.pitch_down_px
    mask = np.zeros(pixels.shape[:2], np.uint8)
    if damage == "blot":
        corners = np.array(character.corners)
        radius = 0.25 * np.linalg.norm(corners[3] - corners[0])
        cv2.circle(mask, corners.mean(axis=0).round().astype(int).tolist(), round(radius), 1, -1)
        return np.where(_like(mask, pixels), _ink_and_ground(pixels, character)[0], pixels)
    spoilt = pixels.copy()
    line = [c for c in verdict.characters if c.line == character.line]
    for each in line if damage == "top rows" else [character]:
        top_line = np.array(max(line, key=_height).corners)
        mask[:] = 0
        part = _part(np.array(each.corners), damage, pitch, top_line)
        if part is not None:
            cv2.fillConvexPoly(mask, (part * 16).round().astype(np.int32), 1, shift=4)
            np.copyto(spoilt, _ink_and_ground(pixels, each)[1], where=_like(mask, pixels))
    return spoilt


def _height(character):
    return np.linalg.norm(np.subtract(character.corners[3], character.corners[0]))


def _part(corners, damage, pitch, tallest):
    across, down = corners[1] - corners[0], corners[3] - corners[0]
    x, y = (0.3 * pitch / np.linalg.norm(side) for side in (across, down))
    if damage == "top rows" and np.linalg.norm(down) < 0.85 * np.linalg.norm(
        tallest[3] - tallest[0]
    ):
        return None
    left, top, right, bottom = {
        "top half": (-x, -y, 1 + x, 0.5),
        "bottom half": (-x, 0.5, 1 + x, 1 + y),
        "left half": (-x, -y, 0.5, 1 + y),
        "right half": (0.5, -y, 1 + x, 1 + y),
        "whole": (-x, -y, 1 + x, 1 + y),
        "top rows": (-x, -y, 1 + x, 2 * pitch / np.linalg.norm(down)),
    }[damage]
    shares = np.array([(left, top), (right, top), (right, bottom), (left, bottom)])
    return corners[0] + shares @ np.array([across, down])


def _ink_and_ground(pixels, character):
    """Every photograph that passes is dark on light."""
    x, y, width, height = cv2.boundingRect(np.array(character.corners, np.float32))
    around = pixels[max(y - 3, 0) : y + height + 3, max(x - 3, 0) : x + width + 3]
    return np.percentile(around, [2, 75], axis=(0, 1)).astype(np.uint8)


def _like(mask, pixels):
    return (mask if pixels.ndim == 2 else mask[..., None]) > 0
