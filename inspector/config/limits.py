"""How strictly a job judges."""

from pydantic import Field

from inspector.files.section import Section


class Limits(Section):
    """The thresholds between pass and reject."""

    min_quality: float = Field(0.5, ge=0.05, le=1)
    """Every character must be at least this whole and clean. 1 is a perfect print."""
    min_margin: float = Field(0.3, ge=0.01, le=1)
    """How clearly each character must be itself rather than its nearest look-alike. 0 is a toss-up,
    and 1 is unmistakable."""
    min_contrast: float = Field(15, ge=1, le=255)
    """Ink within this many grey levels (of 255) of its ground is faint."""
    max_stray_dots: float = Field(4, ge=0, le=100)
    """The most ink, in dots, that may lie in one place in the code without being a character."""
