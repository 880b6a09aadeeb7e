"""What `teach` learnt, as it is stored beside the job."""

import json
import statistics
from pathlib import Path
from typing import Annotated, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import (
    Field,
    NonNegativeInt,
    PositiveInt,
    ValidationError,
    field_validator,
    model_validator,
)

from inspector.errors import InputError
from inspector.files.section import Section, Version
from inspector.files.text import read_text

VERSION = 1
PICTURE_CELLS = 3
"""Cells to a pitch in a picture of one character."""
PICTURE_BORDER = 1
"""The pitches that a picture shows around the character's own rows and columns."""
_RANGED_MEASURES = {"pitch_across_px", "pitch_down_px", "angle_deg", "slant_deg"}
"""An update works out the job's ranges from these. Any other measure may come and go."""

Drawing = Annotated[
    tuple[Annotated[str, Field(pattern=r"^[#.]{1,102}$")], ...], Field(min_length=1, max_length=102)
]
Character = Annotated[str, Field(min_length=1, max_length=1)]
Place = tuple[Annotated[float, Field(ge=-40, le=40)], Annotated[float, Field(ge=-40, le=40)]]


def drawing_of(grid: NDArray[np.bool_]) -> tuple[str, ...]:
    return tuple("".join(row) for row in np.where(grid, "#", "."))


def grid_of(drawing: tuple[str, ...]) -> NDArray[np.bool_]:
    return np.asarray(np.array([list(row) for row in drawing]) == "#")


def picture_size(rows: int, columns: int) -> tuple[int, int]:
    """Of a character that has so many rows and columns of dots."""
    return (
        (rows + 2 * PICTURE_BORDER) * PICTURE_CELLS,
        (columns + 2 * PICTURE_BORDER) * PICTURE_CELLS,
    )


class Sample(Section):
    """One print of one character, kept so that a later lesson can add to it."""

    picture: str = Field(pattern=r"^([0-9a-f]{2})+$")
    """Its smoothed and thinned ink, the size of the portraits, as packed bits."""
    places: tuple[Place, ...]
    """Where each of the drawing's points landed."""
    merged: tuple[NonNegativeInt, ...] = ()
    """The numbers of the points that were inked, but could not be told from their neighbours."""


class Portrait(Section):
    """How this printer prints one character. Places are in pitches from the middle of its cell."""

    drawing: Drawing
    """The font's shape that is nearest, or the printer's own where that was accepted."""
    points: tuple[Place, ...] = Field(min_length=1, max_length=1024)
    """That shape's dots, or points along its strokes."""
    mini: Drawing
    """The ink that must be there."""
    maxi: Drawing
    """Where ink may be."""
    samples: tuple[Sample, ...] = Field(min_length=1)

    @model_validator(mode="after")
    def _sizes_agree(self) -> Self:
        rows, columns = len(self.drawing), len(self.drawing[0])
        size = picture_size(rows, columns)
        wanted = ((self.drawing, (rows, columns)), (self.mini, size), (self.maxi, size))
        if any((len(drawing), len(row)) != due for drawing, due in wanted for row in drawing):
            raise ValueError("its drawing and portraits are not of matching sizes")
        if "#" not in "".join(self.drawing):
            raise ValueError("its drawing is blank")
        digits = 2 * -(-size[0] * size[1] // 8)
        if any(len(s.places) != len(self.points) or len(s.picture) != digits for s in self.samples):
            raise ValueError("a sample does not match its drawing")
        return self


class Observation(Section):
    """One print of a lesson."""

    frame_px: tuple[PositiveInt, PositiveInt]
    box_px: tuple[float, float, float, float]
    """Left, top, right and bottom of the code."""
    light: bool
    channel: Literal["grey", "red", "green", "blue"]
    advances: tuple[float, float] | None
    """The least and greatest usual pitches from one character's middle to the next."""
    measures: dict[str, float]

    @field_validator("measures")
    @classmethod
    def _has_a_pose(cls, measures: dict[str, float]) -> dict[str, float]:
        if lacking := _RANGED_MEASURES - measures.keys():
            raise ValueError(f"{min(lacking)} is missing")
        return measures


class Taught(Section):
    version: Version
    fonts: dict[str, dict[Character, Portrait]] = Field(min_length=1)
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
        # The version comes first, since a newer file may have keys that this one does not know.
        if isinstance(stored, dict) and isinstance(version := stored.get("version"), int):
            _refuse_if_newer(path, version)
        return Taught.model_validate(stored)
    except ValidationError as error:
        first = error.errors()[0]
        cause = ": ".join(filter(None, (".".join(map(str, first["loc"])), first["msg"])))
    except (ValueError, RecursionError) as error:
        cause = str(error)
    raise InputError(f"{path}: the taught data is damaged ({cause}); restore it, or teach again")


def _refuse_if_newer(path: Path, version: int) -> None:
    if version > VERSION:
        raise InputError(f"{path}: version {version} is newer than this program reads; upgrade it")
