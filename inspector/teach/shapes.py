"""Learns how the printer draws each character, as Todua's mini and maxi portraits."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from inspector.config.taught import Portrait, Sample, drawing_of
from inspector.grids.fitting import EXACT
from inspector.grids.portraits import portraits
from inspector.grids.smoothing import smooth
from inspector.grids.sweep import Grid
from inspector.grids.thinning import thin
from inspector.vision.evidence import Evidence
from inspector.vision.match import NEARBY, LineMatch, pose_of
from inspector.vision.portraits import glyph_of
from inspector.vision.pose import Places
from inspector.vision.topology import picture_of
from inspector.vision.typeface import Shape, Typeface

Occurrence = tuple[Evidence, int]

_BREAK_CELLS = 1
_STROKE_CELLS = 2
"""Bold and thin prints are brought to this width."""
_FLAWED_SHARE = 0.25
"""So many of the samples, and at least one, may dissent at any one cell of a portrait."""
_PULL_PITCHES = 0.5
"""A dot has landed where the ink within this distance of it is centred."""


def learn_portraits(
    lines: Iterable[Evidence], known: Mapping[str, Portrait]
) -> dict[str, Portrait]:
    """The known portraits, with the characters of these lines, all in one font, added to them."""
    occurrences: dict[str, list[Occurrence]] = defaultdict(list)
    for line in lines:
        for character in range(len(line.match.shapes)):
            occurrences[line.match.shape(character).glyph.character].append((line, character))
    learnt = {name: _portrait(name, seen, known.get(name)) for name, seen in occurrences.items()}
    return dict(sorted({**known, **learnt}.items()))


def _portrait(name: str, seen: Sequence[Occurrence], known: Portrait | None) -> Portrait:
    shape = Shape.of(glyph_of(name, known)) if known else _nearest_shape(name, seen)
    alone = Typeface(seen[0][0].match.typeface.font, [shape])
    samples = (*(known.samples if known else ()), *(_sample(alone, *each) for each in seen))
    size = _picture_size(alone, *seen[0])
    pictures = np.array([_unpacked(sample.picture, size) for sample in samples])
    flawed = max(round(_FLAWED_SHARE * len(samples)), 1)
    learnt = portraits(pictures, flawed)
    return Portrait(
        drawing=drawing_of(shape.glyph.dots),
        points=_pairs(shape.must),
        mini=drawing_of(learnt.mini),
        maxi=drawing_of(learnt.maxi),
        samples=samples,
    )


def _nearest_shape(name: str, seen: Sequence[Occurrence]) -> Shape:
    """A printer gives a character one shape, so it is the one that fits all of its prints best."""
    typeface = seen[0][0].match.typeface
    numbers = typeface.numbers[name]
    costs = sum(
        line.match.fit(np.array([(character, n) for n in numbers], np.int32), NEARBY)[1][:, EXACT]
        for line, character in seen
    )
    return Shape.of(typeface.shapes[numbers[int(np.argmin(costs))]].glyph)


def _refitted(alone: Typeface, line: Evidence, character: int) -> LineMatch:
    match = replace(line.match, typeface=alone, shapes=np.zeros_like(line.match.shapes))
    cells = match.cells.copy()
    cells[character] = match.fit(np.array([(character, 0)], np.int32), NEARBY)[0][0]
    return replace(match, cells=cells)


def _picture_size(alone: Typeface, line: Evidence, character: int) -> tuple[int, ...]:
    return picture_of(_refitted(alone, line, character), character).shape


def _sample(alone: Typeface, line: Evidence, character: int) -> Sample:
    match = _refitted(alone, line, character)
    picture = thin(smooth(picture_of(match, character), _BREAK_CELLS), _STROKE_CELLS)
    marks, amounts, _ = line.ink(character)
    own, due = pose_of(match.cells[character]).to_grid(marks), alone.shapes[0].must
    pulls = amounts * (1 - (np.abs(due[:, None] - own) / (2 * _PULL_PITCHES)) ** 2).clip(0) ** 2
    # Each mark pulls only on the dot that it is nearest to.
    pulls *= pulls == pulls.max(axis=0, initial=0)
    landed = (pulls @ own + 0.05 * due) / (pulls.sum(axis=1) + 0.05)
    return Sample(picture=np.packbits(picture).tobytes().hex(), places=_pairs(landed))


def _unpacked(packed: str, size: tuple[int, ...]) -> Grid:
    bits = np.unpackbits(np.frombuffer(bytes.fromhex(packed), np.uint8), count=size[0] * size[1])
    return bits.reshape(size).astype(bool)


def _pairs(places: Places) -> tuple[tuple[float, float], ...]:
    return tuple((round(place.real, 2), round(place.imag, 2)) for place in places.tolist())
