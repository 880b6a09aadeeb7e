"""What `teach` learnt, as it is stored beside the job."""

import json
import statistics
from pathlib import Path
from typing import Annotated, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, ValidationError, model_validator

from inspector.errors import InputError
from inspector.files.section import Section, Version
from inspector.files.text import read_text

PICTURE_CELLS = 3
"""Cells to a pitch in a picture of one character."""
PICTURE_BORDER = 1
"""The pitches that a picture shows around the character's own rows and columns."""

Drawing = Annotated[
    tuple[Annotated[str, Field(pattern=r"^[#.]{1,102}$")], ...], Field(min_length=1, max_length=102)
]
Place = tuple[Annotated[float, Field(ge=-40, le=40)], Annotated[float, Field(ge=-40, le=40)]]


def drawing_of(grid: NDArray[np.bool_]) -> tuple[str, ...]:
    return tuple("".join(row) for row in np.where(grid, "#", "."))


def grid_of(drawing: tuple[str, ...]) -> NDArray[np.bool_]:
    return np.asarray(np.array([list(row) for row in drawing]) == "#")


class Sample(Section):
    """One print of one character, kept so that a later lesson can add to it."""

    picture: str = Field(pattern=r"^([0-9a-f]{2})+$")
    """Its smoothed and thinned ink, the size of the portraits, as packed bits."""
    places: tuple[Place, ...]
    """Where each of the drawing's points landed."""


class Portrait(Section):
    """How this printer prints one character. Places are in pitches from the middle of its cell."""

    drawing: Drawing
    """The font's shape that is nearest."""
    points: tuple[Place, ...] = Field(min_length=1, max_length=1024)
    """That shape's dots, or points along its strokes."""
    mini: Drawing
    """The ink that must be there."""
    maxi: Drawing
    """Where ink may be."""
    samples: tuple[Sample, ...] = Field(min_length=1)

    @model_validator(mode="after")
    def _sizes_agree(self) -> Self:
        rows, columns = (len(self.drawing), len(self.drawing[0]))
        size = [(side + 2 * PICTURE_BORDER) * PICTURE_CELLS for side in (rows, columns)]
        wanted = ((self.drawing, [rows, columns]), (self.mini, size), (self.maxi, size))
        if any([len(drawing), len(row)] != due for drawing, due in wanted for row in drawing):
            raise ValueError("its drawing and portraits are not of matching sizes")
        digits = 2 * -(-size[0] * size[1] // 8)
        if any(len(s.places) != len(self.points) or len(s.picture) != digits for s in self.samples):
            raise ValueError("a sample does not match its drawing")
        return self


class Observation(Section):
    """One print of a lesson."""

    frame_px: tuple[int, int]
    box_px: tuple[float, float, float, float]
    """Left, top, right and bottom of the code."""
    light: bool
    channel: str
    advance: float | None
    """The usual pitches from one character's middle to the next."""
    measures: dict[str, float]


class Taught(Section):
    version: Version = 1
    fonts: dict[str, dict[Annotated[str, Field(min_length=1, max_length=1)], Portrait]] = Field(
        min_length=1
    )
    """For each font that the prints were in, the characters that were seen."""
    prints: tuple[Observation, ...] = Field(min_length=1)

    def baseline(self) -> dict[str, tuple[float, float]]:
        """The mean and standard deviation of each measure over the prints."""
        names = set.intersection(*(set(seen.measures) for seen in self.prints))
        columns = {name: [seen.measures[name] for seen in self.prints] for name in sorted(names)}
        return {
            name: (statistics.fmean(values), statistics.stdev(values) if len(values) > 1 else 0.0)
            for name, values in columns.items()
        }


def load_taught(path: Path) -> Taught:
    try:
        stored = json.loads(read_text(path))
        if (
            isinstance(stored, dict)
            and isinstance(stored.get("version"), int)
            and stored["version"] > 1
        ):
            raise InputError(
                f"{path}: version {stored['version']} is newer than this program reads; upgrade it"
            )
        return Taught.model_validate(stored)
    except ValidationError as error:
        first = error.errors()[0]
        cause = f"{'.'.join(map(str, first['loc']))}: {first['msg']}"
    except (ValueError, RecursionError) as error:
        cause = str(error)
    raise InputError(f"{path}: the taught data is damaged ({cause}); restore it, or teach again")
