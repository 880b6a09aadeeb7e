"""Learns how the printer draws each character, as Todua's mini and maxi portraits."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from inspector.config.taught import PICTURE_CELLS, Portrait, Sample, drawing_of, picture_size
from inspector.grids.fitting import EXACT
from inspector.grids.portraits import portraits
from inspector.grids.smoothing import smooth
from inspector.grids.sweep import Grid
from inspector.grids.thinning import thin
from inspector.teach.lesson import Occurrence
from inspector.vision.evidence import Evidence
from inspector.vision.match import NEARBY, LineMatch, pose_of
from inspector.vision.portraits import distances, glyph_of
from inspector.vision.pose import Places
from inspector.vision.topology import middle_of, picture_of
from inspector.vision.typeface import Shape, Typeface

MAX_SAMPLES = 48
"""For one character. The first half stay for good, and the rest are the latest."""

_NEIGHBOURS_CELLS = 2
"""Ink this near to a picture's sides is a neighbour's, and tomorrow's neighbour is another."""
_BREAK_CELLS = 1
_STROKE_CELLS = 2
"""Bold and thin prints are brought to this width."""
_FLAWED_SHARE = 0.25
"""So many of the samples, and at least one, may dissent at any one cell of a portrait."""
_PULL_PITCHES = 1.0
"""A dot has landed where the ink within this distance of it is centred."""
_ANCHOR_DOTS = 0.05
"""A dot with no ink near it is taken to have landed where it was due."""
_SHARING_PITCHES = (0.3, 0.7)
"""A dot nearer to ink than this is on it already, and one further off is lost."""
_MERGED_PITCHES = 0.55
"""An inked dot with no crest of ink this near has run into a darker neighbour."""


def learn_portraits(
    occurrences: Mapping[str, Sequence[Occurrence]], known: Mapping[str, Portrait]
) -> dict[str, Portrait]:
    """The known portraits, with these occurrences, all in one font, added to them."""
    learnt = {name: _portrait(name, seen, known.get(name)) for name, seen in occurrences.items()}
    return dict(sorted({**known, **learnt}.items()))


def nearest_shape(name: str, seen: Sequence[Occurrence]) -> Shape:
    """A printer gives a character one shape, so it is the one most read, or else the best fit."""
    typeface = seen[0][0].match.typeface
    numbers = typeface.numbers[name]
    costs = sum(
        line.match.fit(np.array([(character, n) for n in numbers], np.int32), NEARBY)[1][:, EXACT]
        for line, character in seen
    )
    read = [line.match.shape(character).glyph for line, character in seen]
    glyphs = [typeface.shapes[number].glyph for number in numbers]
    best = np.lexsort(np.array([costs, [-read.count(glyph) for glyph in glyphs]]))[0]
    return Shape.of(glyphs[best])


def ink_on(shape: Shape, line: Evidence, character: int) -> tuple[Places, NDArray[np.float32]]:
    """The places, on the shape's own grid, and the amounts of one character's marks."""
    marks, amounts, _ = line.ink(character)
    return pose_of(_refitted(shape, line, character).cells[character]).to_grid(marks), amounts


def _portrait(name: str, seen: Sequence[Occurrence], known: Portrait | None) -> Portrait:
    shape = Shape.of(glyph_of(name, known)) if known else nearest_shape(name, seen)
    samples = [*(known.samples if known else ()), *(_sample(shape, *each) for each in seen)]
    if len(samples) > MAX_SAMPLES:
        del samples[MAX_SAMPLES // 2 : -MAX_SAMPLES // 2]
    size = picture_size(*shape.glyph.dots.shape)
    pictures = np.array([_unpacked(sample.picture, size) for sample in samples])
    learnt = portraits(pictures, max(round(_FLAWED_SHARE * len(samples)), 1))
    return Portrait(
        drawing=drawing_of(shape.glyph.dots),
        points=_pairs(shape.must),
        mini=drawing_of(learnt.mini),
        maxi=drawing_of(learnt.maxi),
        samples=tuple(samples),
    )


def _refitted(shape: Shape, line: Evidence, character: int) -> LineMatch:
    alone = Typeface(line.match.typeface.font, [shape])
    match = line.match._replace(typeface=alone, shapes=np.zeros_like(line.match.shapes))
    cells = match.cells.copy()
    cells[character] = match.fit(np.array([(character, 0)], np.int32), NEARBY)[0][0]
    return match._replace(cells=cells)


def _sample(shape: Shape, line: Evidence, character: int) -> Sample:
    ink = picture_of(_refitted(shape, line, character), character)
    ink[:, :_NEIGHBOURS_CELLS] = ink[:, -_NEIGHBOURS_CELLS:] = False
    picture = thin(smooth(ink, _BREAK_CELLS), _STROKE_CELLS)
    marks, amounts = ink_on(shape, line, character)
    landed = _landed(shape.must, marks, amounts)
    merged = _is_inked(ink, landed) & (distances(landed, marks) > _MERGED_PITCHES)
    return Sample(
        picture=np.packbits(picture).tobytes().hex(),
        places=_pairs(_on_ink(landed, marks)),
        merged=tuple(np.flatnonzero(merged).tolist()),
    )


def _is_inked(picture: Grid, places: Places) -> NDArray[np.bool_]:
    cells = (places * PICTURE_CELLS + middle_of(picture.shape)).round()
    at = cells.imag.astype(int), cells.real.astype(int)
    return np.asarray(picture.flat[np.ravel_multi_index(at, picture.shape, mode="clip")])


def _landed(due: Places, marks: Places, amounts: NDArray[np.float32]) -> Places:
    pulls = amounts * (1 - (np.abs(due[:, None] - marks) / _PULL_PITCHES) ** 2).clip(0) ** 2
    pulls *= pulls == pulls.max(axis=0, initial=0)  # A mark pulls only on its nearest dot.
    return np.asarray((pulls @ marks + _ANCHOR_DOTS * due) / (pulls.sum(axis=1) + _ANCHOR_DOTS))


def _on_ink(landed: Places, marks: Places) -> Places:
    """Dots that are thrown together share one crest of ink, which pulls on only one of them."""
    gaps, (near, far) = distances(landed, marks), _SHARING_PITCHES
    nearest = marks[np.abs(landed[:, None] - marks).argmin(axis=1)] if len(marks) else landed
    return np.where((gaps > near) & (gaps < far), nearest, landed)


def _unpacked(packed: str, size: tuple[int, int]) -> Grid:
    bits = np.unpackbits(np.frombuffer(bytes.fromhex(packed), np.uint8), count=size[0] * size[1])
    return bits.reshape(size).astype(bool)


def _pairs(places: Places) -> tuple[tuple[float, float], ...]:
    return tuple((round(place.real, 2), round(place.imag, 2)) for place in places.tolist())
