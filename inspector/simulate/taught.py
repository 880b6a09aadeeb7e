"""Gives the simulated printer the shapes of the printer that a job was taught from."""

from dataclasses import replace

import numpy as np

from inspector.config.job import Job
from inspector.config.taught import Portrait, grid_of
from inspector.fonts.font import Font, Glyph


def printers_font(job: Job) -> Font:
    """The job's first font. A taught character has one shape, since any other would be rejected."""
    font = job.fonts[0]
    seen = job.taught.fonts.get(font.name, {}) if job.taught else {}
    taught = {
        name: (_glyph(font, name, portrait),)
        for name, portrait in seen.items()
        if name in font.glyphs and len(portrait.drawing) == font.rows
    }
    return replace(font, glyphs={**font.glyphs, **taught}) if taught else font


def _glyph(font: Font, name: str, portrait: Portrait) -> Glyph:
    """The font's own where it has that drawing, so that solid strokes stay solid."""
    dots = grid_of(portrait.drawing)
    drawn = (glyph for glyph in font.glyphs[name] if np.array_equal(glyph.dots, dots))
    return next(drawn, None) or Glyph.from_dots(name, dots)
