"""Ink that should be there and is not."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import cv2
import numpy as np
from numpy.random import Generator

from inspector.simulate.chance import pick, shuffled
from inspector.simulate.drawings import Drawing, dots_apart, loops_of, rivals_of, shapes_of
from inspector.simulate.proof import NoPlaceForFaultError, Proof

FAINT_LEVELS = (6.0, 11.0)
"""Grey levels between faint ink and its ground: clearly under the 15 that a job allows."""
_BROKEN_DOTS = 4
"""A character this far from every shape of its own, with a third of its ink gone, is broken."""
_UNMISTAKABLE_DOTS = 3
"""A character with one dot lost is unmistakable if every other is at least this far away."""
_WALL_DOTS = (1, 2, 3)
"""How thick a loop's wall may be: bold fonts double their strokes."""
_STURDY_DOTS = 9
"""One dot is too large a part of a character with fewer than this."""


def lost_rows(proof: Proof, rng: Generator) -> Proof:
    """Neighbouring rows of one line or of all. A single row counts only if it takes whole bars."""
    drops, rows = proof.drops, proof.font.rows
    for count in (pick((1, 2, 2, 3), rng), 2):
        count = min(rows - 1, round(count * proof.scale)) or 1
        inner = int(rng.integers(rows - count + 1))
        first = pick((0, rows - count) if count == 1 else (0, rows - count, inner), rng)
        everything = list(range(len(proof.characters)))
        numbers = pick((everything, proof.on_line(pick(proof.characters, rng).line)), rng)
        losses = {n: proof.characters[n].glyph.dots[first : first + count].sum() for n in numbers}
        if sum(loss >= 3 for loss in losses.values()) >= (4 if count == 1 else 1):
            lost = proof.drops_of(numbers) & (drops.row >= first) & (drops.row < first + count)
            return proof.spoilt(drops[~lost], [n for n in numbers if losses[n]])
    upper_half = drops.row <= np.median(drops.row)
    return proof.spoilt(drops[~upper_half], np.unique(drops.owner[upper_half]).tolist())


def broken_character(proof: Proof, rng: Generator) -> Proof:
    """A third to a half of one character is wiped, from a side or a corner."""
    for share, number in product((rng.uniform(0.34, 0.55), 0.6), proof.legible(rng)):
        dots = proof.characters[number].glyph.dots
        rows, columns = np.nonzero(dots)
        count = max(_BROKEN_DOTS, math.ceil(len(rows) * share))
        for side in rng.permutation(8) * math.tau / 8:
            wiped = _first(dots, columns * math.cos(side) + rows * math.sin(side), count)
            if count < len(rows) and _dots_from_itself(proof, number, wiped) >= _BROKEN_DOTS:
                return _wiped(proof, number, wiped)
    raise NoPlaceForFaultError("none of its characters is large enough to break")


def opened_loop(proof: Proof, rng: Generator) -> Proof:
    """A gap of three dots, or of two where that leaves it as near another character."""
    wide = round(3 * proof.scale)
    for number in proof.legible(rng):
        for gap in _gaps(proof.characters[number].glyph.dots, (2, wide), rng):
            own = _dots_from_itself(proof, number, gap)
            if own >= wide or (own == 2 and _dots_from_others(proof, number, gap) <= own):
                return _wiped(proof, number, gap)
    raise NoPlaceForFaultError("none of its characters has a loop to open")


def faint(proof: Proof, rng: Generator) -> Proof:
    """The whole code, or now and then one line of it."""
    everything = list(range(len(proof.characters)))
    numbers = everything if rng.random() < 0.75 else proof.on_line(pick(proof.characters, rng).line)
    share = min(1.0, rng.uniform(*FAINT_LEVELS) / proof.setup.contrast)
    return proof.spoilt(proof.drops.thinned(np.where(proof.drops_of(numbers), share, 1)), numbers)


def with_a_harmless_dot_lost(proof: Proof, rng: Generator) -> Proof:
    """Not a fault: one dot goes from a character that stays unmistakable, if there is one."""
    for number in proof.legible(rng):
        character = proof.characters[number]
        dots = character.glyph.dots
        if dots.sum() < _STURDY_DOTS or (character.line, character.index) in proof.touched:
            continue
        lost = _first(dots, rng.random(int(dots.sum())), 1)
        if _dots_from_others(proof, number, lost) >= _UNMISTAKABLE_DOTS:
            return replace(_wiped(proof, number, lost), touched=proof.touched)
    return proof


def _gaps(dots: Drawing, widths: tuple[int, ...], rng: Generator) -> Iterator[Drawing]:
    """Each run of dots that stands between the inside of a loop and the open ground."""
    loops = loops_of(dots)
    ground = np.pad(~np.any([dots, *loops], axis=0), 1, constant_values=True)
    for thickness, loop in product(_WALL_DOTS, shuffled(loops, rng)):
        wall = dots & _grown(loop, thickness) & _grown(ground, thickness)[1:-1, 1:-1]
        cells = np.argwhere(wall) @ np.array([1j, 1])
        for middle, width in product(rng.permutation(cells), widths):
            distances, count = np.abs(cells - middle), width * thickness
            gap = _first(wall, distances, count)
            unbroken = np.sort(distances)[:count].max() < max(1, 0.75 * width - 1) + thickness - 0.5
            if unbroken and not any((inside & loop).any() for inside in loops_of(dots & ~gap)):
                yield gap


def _grown(cells: Drawing, steps: int) -> Drawing:
    square = np.ones((2 * steps + 1,) * 2, np.uint8)
    return np.asarray(cv2.dilate(cells.astype(np.uint8), square), bool)


def _first(dots: Drawing, ranks: np.ndarray, count: int) -> Drawing:
    """The dots with the lowest ranks, which are given in reading order."""
    chosen = np.zeros(dots.shape, bool)
    chosen.flat[np.flatnonzero(dots)[np.argsort(ranks, kind="stable")[:count]]] = True
    return chosen


def _dots_from_itself(proof: Proof, number: int, lost: Drawing) -> int:
    left = proof.characters[number].glyph.dots & ~lost
    return dots_apart(left, shapes_of(proof.slot(number), proof.font))


def _dots_from_others(proof: Proof, number: int, lost: Drawing) -> int:
    glyph = proof.characters[number].glyph
    rivals = rivals_of(glyph.character, proof.font)
    return dots_apart(glyph.dots & ~lost, shapes_of(rivals, proof.font))


def _wiped(proof: Proof, number: int, cells: Drawing) -> Proof:
    return proof.spoilt(proof.drops[~proof.drops.in_cells(number, cells)], [number])
