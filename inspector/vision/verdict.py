"""What the vision code says of one frame."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from inspector.vision.later import Deferrable

Point = tuple[float, float]


class Reason(StrEnum):
    """Why a product is rejected."""

    NO_PRINT = "no_print"
    WRONG_CHARACTER = "wrong_character"
    MISSING_CHARACTER = "missing_character"
    EXTRA_CHARACTER = "extra_character"
    MISSING_LINE = "missing_line"
    LOST_ROWS = "lost_rows"
    BROKEN_CHARACTER = "broken_character"
    OPENED_LOOP = "opened_loop"
    FILLED_LOOP = "filled_loop"
    BLOT = "blot"
    SMEAR = "smear"
    DOUBLE_PRINT = "double_print"
    SCATTERED_DOTS = "scattered_dots"
    FAINT = "faint"
    CUT_OFF = "cut_off"
    NO_BARCODE = "no_barcode"
    UNREADABLE_BARCODE = "unreadable_barcode"
    WRONG_BARCODE = "wrong_barcode"


@dataclass(frozen=True)
class Finding:
    """One reason to reject, with the sentence that tells a person about it."""

    reason: Reason
    sentence: str
    limit: str | None = None
    """The key of `Limits` that raised it. None where no threshold governs it."""
    zone: str = ""
    """The zone that it was found in. A plain job's has no name."""
    printed: str = ""
    """The sound character that stands where another should, if that is what was found."""


class CharacterVerdict(NamedTuple):
    """One expected character. `line` and `index` count from 0, and `index` counts spaces."""

    line: int
    index: int  # type: ignore[assignment]  # It hides `tuple.index`.
    expected: str
    quality: float
    corners: tuple[Point, ...]
    findings: tuple[Finding, ...] = ()
    missing_dots: tuple[Point, ...] = ()
    extra_dots: tuple[Point, ...] = ()

    @property
    def reasons(self) -> tuple[Reason, ...]:
        return tuple(dict.fromkeys(finding.reason for finding in self.findings))


@dataclass(frozen=True)
class Measures:
    """The state of the print and of the picture, whatever the verdict."""

    row_loss: tuple[float, ...]
    """For each row of the font, top first, the share of its dots that are missing."""
    dot_size_px: float
    """The mean diameter of a dot."""
    scatter: float
    """The root mean square distance of dots from their places, in pitches."""
    satellites: float
    """Specks of stray ink for each character."""
    pitch_across_px: float
    pitch_down_px: float
    angle_deg: float
    slant_deg: float
    wave: float
    """The root mean square distance of characters from a straight baseline, in pitches."""
    contrast: float
    """Grey levels between the ink and its ground."""
    ground: float
    """The grey level of the ground."""
    sharpness: float
    """The steepness of the ink's edges, as a share of its contrast for each pixel."""
    centre_x_px: float
    centre_y_px: float


@dataclass(frozen=True)
class Verdict:
    """A frame passes when nothing was found against it.

    No gate needs its characters or measures, so those are made when they are first read.
    """

    text: str
    """The code that was judged, with `|` between lines."""
    quality: float
    findings: tuple[Finding, ...]
    """Everything found against the code and its characters, the most telling first."""
    characters: Deferrable[tuple[CharacterVerdict, ...]] = Deferrable(())  # noqa: RUF009
    stray_dots: tuple[Point, ...] = ()
    measures: Deferrable[Measures | None] = Deferrable(None)  # noqa: RUF009
    """None where no code was found to measure."""
    readings: Mapping[str, float] = field(default_factory=dict)
    """Under each key of `Limits`, the worst value that was measured against it."""
    read: str = ""
    """What `text` leaves open: the same with each sound wildcard filled in, and with what a barcode
    holds. Empty where there is neither."""
    symbol: tuple[Point, ...] = ()
    """The four corners of a barcode zone's symbol, if one was found."""
    zones: Mapping[str, "Verdict"] = field(default_factory=dict)
    """The verdict of each named zone, in the job's order."""

    @property
    def failed_zones(self) -> tuple[str, ...]:
        return tuple(name for name, verdict in self.zones.items() if not verdict.passed)

    @property
    def passed(self) -> bool:
        return not self.findings

    @property
    def reasons(self) -> tuple[Reason, ...]:
        return tuple(dict.fromkeys(finding.reason for finding in self.findings))
