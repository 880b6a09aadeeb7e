"""Drops of ink."""

from dataclasses import dataclass, fields, replace

import numpy as np
from numpy.typing import NDArray

from inspector.simulate.chance import Places

Mask = NDArray[np.bool_]
NO_CHARACTER = -1


@dataclass(frozen=True)
class Drops:
    """One entry in each array for each drop."""

    at: Places
    size: NDArray[np.float64]
    """The diameter, in ordinary dots."""
    density: NDArray[np.float64]
    """1 is the ink's full colour."""
    owner: NDArray[np.intp]
    """The number of its character in the code, or `NO_CHARACTER`."""
    row: NDArray[np.intp]
    column: NDArray[np.intp]
    """With `row`, its cell in that character's drawing."""

    @classmethod
    def stray(cls, at: Places, size: float) -> "Drops":
        """Drops that are part of no character."""
        nowhere = np.full(len(at), NO_CHARACTER)
        return cls(at, np.full(len(at), size), np.ones(len(at)), nowhere, nowhere, nowhere)

    def __len__(self) -> int:
        return len(self.at)

    def __getitem__(self, which: Mask | NDArray[np.intp]) -> "Drops":
        return Drops(*(getattr(self, field.name)[which] for field in fields(self)))

    def __add__(self, other: "Drops") -> "Drops":
        names = (field.name for field in fields(self))
        return Drops(*(np.concatenate([getattr(self, n), getattr(other, n)]) for n in names))

    def moved(self, by: complex | Places) -> "Drops":
        return replace(self, at=self.at + by)

    def thinned(self, share: float | NDArray[np.float64]) -> "Drops":
        return replace(self, density=self.density * share)

    def in_cells(self, owner: int, cells: Mask) -> Mask:
        """Which drops lie in the marked cells of one character's drawing."""
        mine: Mask = self.owner == owner
        mine[mine] = cells[self.row[mine], self.column[mine]]
        return mine
