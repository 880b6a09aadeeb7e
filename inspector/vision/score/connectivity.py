"""How the ink of a character hangs together, against how it should."""

from dataclasses import dataclass
from functools import lru_cache

import cv2
import numpy as np

from inspector.methods.sweep import Grid
from inspector.vision.score.loop_changes import loop_changes
from inspector.vision.score.structure import Grain, Structure

_REMEMBERED_SHAPES = 1024
"""About as many as the built-in fonts hold."""

_MAX_LOOPS_NAMED = 3
"""More would only repeat itself."""

_PLACES = (
    ("at the top left", "at the top", "at the top right"),
    ("on the left", "in the middle", "on the right"),
    ("at the bottom left", "at the bottom", "at the bottom right"),
)


@dataclass(frozen=True)
class Change:
    """Evidence to weigh, not a verdict: one lost dot is enough to open a loop."""

    cript_changed: int = 0
    """In how many of the two directions the CRIPT code differs."""
    opened_loops: int = 0
    """Loops that now open to the outside, or into another loop."""
    filled_loops: int = 0
    new_loops: int = 0
    extra_pieces: int = 0
    branches_changed: bool = False
    """Whether the relational graphs of loops and branches differ."""
    phrases: tuple[str, ...] = ()
    """For people, the most telling first."""

    @property
    def count(self) -> int:
        """How many of CRIPT, the loops and the branches have changed."""
        loops = self.opened_loops + self.filled_loops + self.new_loops
        return sum(map(bool, (self.cript_changed, loops, self.branches_changed)))


UNCHANGED = Change()


def compare(expected: Grid, found: Grid, *, solid: bool = False) -> Change:
    """What changed between two aligned grids of one character, of the same shape.

    The grids have a cell for each dot or, with `solid`, are finer pictures of the ink. Those are
    smoothed first, and differences of less than about half a stroke's width are passed over.

    >>> ring = np.array([[1, 1, 1], [1, 0, 1], [1, 1, 1]], bool)
    >>> compare(ring, np.array([[1, 1, 1], [1, 0, 0], [1, 1, 1]], bool)).phrases[0]
    'loop open on the right'
    """
    if expected.shape != found.shape:
        raise ValueError(f"grids of different shapes: {expected.shape} and {found.shape}")
    cells = expected.tobytes()
    if cells == found.tobytes():
        return UNCHANGED
    model = _model(cells, expected.shape, solid)
    return _change(model, Structure(found, model.grain))


def warm_up() -> None:
    """Compiles or loads the kernels, so that the first damaged print does not wait for them."""
    stroke = np.eye(4, dtype=bool)
    for solid in (False, True):
        compare(stroke, stroke[::-1], solid=solid)


@lru_cache(maxsize=_REMEMBERED_SHAPES)
def _model(cells: bytes, shape: tuple[int, ...], solid: bool) -> Structure:
    grid = np.frombuffer(cells, bool).reshape(shape)
    return Structure(grid, Grain.of_solid(grid) if solid else Grain())


def _change(expected: Structure, found: Structure) -> Change:
    loops = loop_changes(expected, found)
    extra_pieces = max(0, found.pieces - expected.pieces)
    phrases = [*loops.opened, *loops.filled][:_MAX_LOOPS_NAMED]
    if loops.new:
        phrases.append("an extra loop" if loops.new == 1 else f"{loops.new} extra loops")
    if extra_pieces:
        phrases.append(f"broken into {found.pieces} pieces")
    stray = [] if phrases else _branch_phrases(expected, found)
    # Every bump on a solid edge is a tiny branch, so there it takes a change that has a name.
    telling = bool(phrases or stray) or not expected.grain.gap
    branches_changed = telling and not found.has_graphs_of(expected)
    return Change(
        cript_changed=sum(a != b for a, b in zip(expected.codes, found.codes, strict=True)),
        opened_loops=len(loops.opened),
        filled_loops=len(loops.filled),
        new_loops=loops.new,
        extra_pieces=extra_pieces,
        branches_changed=branches_changed,
        phrases=tuple(phrases + stray if branches_changed else phrases),
    )


def _branch_phrases(expected: Structure, found: Structure) -> list[str]:
    places = {
        "lost a branch": _branch_lacking(expected, found),
        "an extra branch": _branch_lacking(found, expected),
    }
    return [f"{change} {place}" for change, place in places.items() if place]


def _branch_lacking(owner: Structure, other: Structure) -> str | None:
    """The place of the largest branch of `owner` that is mostly absent from `other`, if any is."""
    reach = np.ones((2 * owner.grain.gap + 1,) * 2, np.uint8)
    absent = owner.ink & (cv2.dilate(other.ink.view(np.uint8), reach) == 0)
    largest, cells = owner.grain.speck_area, None
    if np.count_nonzero(absent) <= largest:
        return None
    for sweep in owner.branches:
        sizes = np.bincount(sweep.labels.ravel())
        lacking = np.bincount(sweep.labels[absent], minlength=len(sizes))
        lacking[2 * lacking < sizes] = 0
        if lacking.max() > largest:
            largest, cells = lacking.max(), absent & (sweep.labels == lacking.argmax())
    return None if cells is None else _place(cells, owner.ink | other.ink)


def _place(cells: Grid, character: Grid) -> str:
    """The ninth of the character's box in which the cells are centred."""
    left, top, width, height = cv2.boundingRect(character.view(np.uint8))
    row, column = (sum(places.tolist()) / len(places) + 0.5 for places in cells.nonzero())
    return _PLACES[int(3 * (row - top) / height)][int(3 * (column - left) / width)]
