"""From a run of digits to the whole code: its line, and then the lines above and below it."""

from collections.abc import Iterator, Sequence

import numpy as np

from inspector.vision.geometry import HEIGHT
from inspector.vision.match.scan import view_of
from inspector.vision.read.grammar import familiarity
from inspector.vision.read.line import Line
from inspector.vision.read.rereading import (
    by_merit,
    in_best_typeface,
    line_in,
    line_of,
    read_again,
)
from inspector.vision.read.seeds import Seed
from inspector.vision.read.spelling import BOX
from inspector.vision.read.wording import wording_of
from inspector.vision.scene import Scene
from inspector.vision.templates.typeface import Model, Typeface

_MOST_SEEDS, _FINALISTS = 8, 3
_FAMILIAR = 10.0
"""The nats that a date saves."""
_UPSIDE_DOWN = 0.85
"""Many digits read as digits upside down, and most pictures are taken the right way up."""
_MOST_LINES, _MOST_PASSES = 6, 3
_WORSE, _BETTER = 0.92, 0.3
"""A new reading is dropped below this share of the last one's merit, and repeated for this gain."""
_SPACINGS = (0.95, 2.9)
"""From one line to the next, in heights."""
_SIZES = (1.0, 0.72, 1.38)
_LEAST_MERIT, _LEAST_SHARE = 0.8, 0.45
"""Of a further line: in all, and for each character as a share of the first line's."""
_OTHER_SIZE_SHARE = 0.65
"""The same, for a line of another size that has no date, time or word of the trade."""
_SAME_INK, _SAME_SIZE, _OTHER_SIZE = 1.7, 1.2, 1.7
"""Ratios between two lines of a code."""


def best_line(scene: Scene, seeds: list[Seed], typefaces: Sequence[Typeface]) -> Line | None:
    """Of the lines that the likeliest seeds are in."""
    firsts = (line_of(scene, seed.ink, seed.run, Model()) for seed in _distinct(seeds))
    lines = sorted(
        (read_again(scene, line, closely=False) for line in firsts if line), key=_promise
    )
    finalists = [each for each in lines[-_FINALISTS:] if _promise(each) > 0.6 * _promise(lines[-1])]
    settled = []
    for line in reversed(finalists):
        settled.append(_settled(scene, line, typefaces))
        if familiarity(wording_of(settled[-1]).text) > _FAMILIAR:
            break
    return max(settled, key=_worth, default=None)


def block_about(scene: Scene, line: Line, typefaces: Sequence[Typeface]) -> list[Line]:
    """The lines of the code, top first."""
    lines = [line]
    for end, side in ((-1, 1), (0, -1)):
        while len(lines) < _MOST_LINES and (other := _beside(scene, lines[end], side, typefaces)):
            if not _belongs(other, line):
                break
            lines.insert(len(lines) * (side > 0), other)
    return lines


def _distinct(seeds: list[Seed]) -> Iterator[Seed]:
    """The best of those that lie on one line, for each way up."""
    kept: list[Seed] = []
    for seed in seeds:
        if len(kept) < _MOST_SEEDS and not any(_is_on(seed, other) for other in kept):
            kept.append(seed)
            yield seed


def _is_on(seed: Seed, other: Seed) -> bool:
    pose, own = other.run.pose, seed.run.pose
    apart = pose.to_grid(seed.run.centres)[:, None] - pose.to_grid(other.run.centres)
    alike = abs(own.down / pose.down - 1) < 0.25 and abs(own.across / pose.across - 1) < 0.4
    return alike and seed.ink.light == other.ink.light and np.abs(apart).min() < HEIGHT / 2


def _promise(line: Line) -> float:
    """Artwork is more often words than digits, and more often small than large."""
    weights = np.array([1 if character.isdigit() else 0.5 for character in line.characters])
    merit, pose = float(np.where(line.merits > 0, weights, 1) @ line.merits), line.match.pose
    way_up = _UPSIDE_DOWN if abs(pose.angle_deg) > 100 else 1
    return float((max(merit, 0) * pose.pitch_down_px) ** 0.5 * line.legibility * way_up)


def _worth(line: Line) -> float:
    """Its promise, and more if it has a date, a time or a word of the trade."""
    return _promise(line) * (1 + min(familiarity(wording_of(line).text) / _FAMILIAR, 1))


def _settled(scene: Scene, line: Line, typefaces: Sequence[Typeface]) -> Line:
    """In its own typeface, and read again for as long as it grows."""
    first = line = in_best_typeface(line, typefaces)
    for _ in range(_MOST_PASSES):
        was, line = line, read_again(scene, line)
        if line.merit < _WORSE * was.merit:
            return was
        if line.merit < was.merit + _BETTER:
            break
    if line.characters == first.characters:
        return line
    # What was misread at first may have chosen the typeface.
    alike = [each for each in typefaces if each.solid == first.match.typeface.solid]
    if (last := in_best_typeface(line, alike)).match.typeface is first.match.typeface:
        return last
    return max(last, read_again(scene, last), key=by_merit)


def _beside(scene: Scene, line: Line, side: int, typefaces: Sequence[Typeface]) -> Line | None:
    """The next line down, or for `side` -1 the next line up."""
    pose, best = line.match.pose, None
    low, high = pose.box_of(line.match.centres)
    for size in _SIZES:
        for near, far in ((_SPACINGS[0], 1.85), (1.85, _SPACINGS[1])):
            near, far = (HEIGHT * (each + (size - 1) / 2) for each in (near, far))
            middle = pose.moved((low + high) / 2 + 0.5j * side * (near + far), size, 1j * size)
            reach = complex((high - low).real / 2 + 15, (far - near + (high - low).imag) / 2) / size
            found = line_in(
                scene, view_of(scene, line.ink, middle, reach + BOX, 1), line, closely=False
            )
            if found and found.merit > _LEAST_MERIT / 2 and _is_beside(found, line, side):
                best = max(best or found, found, key=by_merit)
                break
        if best and best.legibility > 0.6 * line.legibility:
            break
    return best and _settled(scene, best, typefaces)


def _is_beside(other: Line, line: Line, side: int) -> bool:
    own, theirs = (line.match.pose.to_grid(each.match.centres) for each in (line, other))
    apart = (theirs[:, None] - own).ravel()
    nearest = apart[np.abs(apart.real).argmin()]
    return bool(side * nearest.imag > 0.75 * HEIGHT and abs(nearest.real) < 2 * HEIGHT)


def _belongs(other: Line, line: Line) -> bool:
    """Artwork is often as legible as a code, but is seldom both like one and of its size."""
    inks = sorted((other.darkness, line.darkness))
    sizes = sorted(each.match.pose.pitch_down_px for each in (other, line))
    share = other.legibility / line.legibility
    if other.merit < _LEAST_MERIT or share < _LEAST_SHARE or inks[1] > _SAME_INK * inks[0]:
        return False
    text = wording_of(other).text
    familiar, figures = familiarity(text) > _FAMILIAR / 3, any(map(str.isdigit, text))
    if sizes[1] < _SAME_SIZE * sizes[0]:
        return familiar or figures or other.match.typeface is line.match.typeface
    plain = figures and share > _OTHER_SIZE_SHARE
    printed = sum(map(str.islower, text)) < len(text) / 3
    return sizes[1] < _OTHER_SIZE * sizes[0] and printed and (familiar or plain)
