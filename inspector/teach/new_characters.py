"""Draws the characters that no built-in font has, from the prints of a lesson.

The drawing is only a scaffold. Teaching then learns the character's picture, as it does any other.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import cv2
import numpy as np

from inspector.config.job import job_for_text
from inspector.config.search import Search
from inspector.errors import InputError
from inspector.fonts.catalogue import BUILTIN_NAMES, builtin_fonts, load_font
from inspector.fonts.font import MAX_COLUMNS, Font
from inspector.kernels.rendering import SAMPLES, Floats
from inspector.message.code import SPACE, Code
from inspector.teach.closest import able_to_print, misfit_of
from inspector.teach.lesson import Example, Reading, read_lesson, with_settings
from inspector.teach.vetting import refuse
from inspector.vision.geometry import HEIGHT
from inspector.vision.read.straighten import view_along
from inspector.vision.warm import compile_kernels

_FEWEST_KNOWN = 2
"""In a line, by which it is found and measured."""
_TRIAL_PRINTS = 3
_WIDEST, _END_GAP, _CLEARANCE = 2.2 * HEIGHT, 0.8 * HEIGHT, 0.8
"""In units: the room for one character, the blank that ends a line, and a neighbour's blur."""
_ROWS = slice(round((HEIGHT + 0.3) / 2 * SAMPLES), -round((HEIGHT + 0.3) / 2 * SAMPLES))
"""Those of the line itself, in a view that is twice as high."""
_INKED = 0.45
"""As a share of the line's darkness."""


def lacking_from(font: str | None, texts: Iterable[str]) -> str:
    """The characters of the texts that could be drawn for this font, or for any built-in one."""
    if font is not None and (font not in BUILTIN_NAMES or load_font(font).digest):
        return ""
    fonts = (load_font(font),) if font else builtin_fonts()
    foreign = {c for text in texts for c in text if not c.isascii() and c.isprintable()}
    return "".join(sorted(c for c in foreign if not any(c in each.glyphs for each in fonts)))


def font_file_with(new: str, examples: Sequence[Example], font: str | None, search: Search) -> str:
    """The text of a font file that extends the closest font with these characters."""
    compile_kernels()
    known = [replace(each, code=_without(new, each.code)) for each in examples]
    job = with_settings(job_for_text("0", font), search)
    drawn = able_to_print(known, replace(job, fonts=tuple(f for f in job.fonts if not f.digest)))
    # Each is tried alone, since the ink that no font explains may mislead a search among them all.
    job = min(
        (replace(job, fonts=(each,)) for each in drawn.fonts),
        key=lambda trial: misfit_of(read_lesson(known[:_TRIAL_PRINTS], trial)),
    )
    readings = read_lesson(known, job)
    pictures = defaultdict(list)
    for example, reading in zip(examples, readings, strict=True):
        for character, picture in _pictures(new, example.code, reading):
            pictures[character].append(picture)
    refuse(f"no print shows ink where the text has '{c}'" for c in new if c not in pictures)
    base = job.fonts[0]
    glyphs = "".join(
        f'  "{c}": |\n' + "".join(f"    {row}\n" for row in _drawing(pictures[c], base))
        for c in new
    )
    return (
        f'name: "{base.name}+"\nextends: "{base.name}"\nglyphs:  # drawn from the prints\n{glyphs}'
    )


def _without(new: str, code: Code) -> Code:
    """A space stands for each, except at the ends of a line."""
    lines = []
    for line in code.lines:
        places = _known_places(new, line)
        if len(places) < _FEWEST_KNOWN:
            raise InputError(
                f"'{code}' has a line with fewer than {_FEWEST_KNOWN} characters that a font has; "
                "draw the others in a font file"
            )
        own = range(places[0], places[-1] + 1)
        lines.append(tuple(line[at] if at in places else SPACE for at in own))
    return Code(tuple(lines))


def _known_places(new: str, line: Sequence[str]) -> list[int]:
    return [at for at, slot in enumerate(line) if slot not in {*new, SPACE}]


def _pictures(new: str, code: Code, reading: Reading) -> Iterator[tuple[str, Floats]]:
    """Each new character's ink, as (columns, rows) of the line's own height."""
    scene, ink = reading.inspection.scene, reading.inspection.ink
    for line in reading.inspection.lines:
        assert scene and ink
        match, slots = line.match, code.lines[line.number]
        reach = complex(len(slots) * _WIDEST, HEIGHT)
        view = view_along(scene, ink, match, np.ones(len(match.places), np.float32), reach)
        dark = view.ink[:, _ROWS] / np.median(match.fit.darkness)
        middles = np.abs(view.places[:, view.places.shape[1] // 2, None] - match.centres).argmin(0)
        halves = (match.templates.boxes[match.fit.shapes, 2] + _CLEARANCE) * SAMPLES
        starts, ends = np.rint([middles + halves, middles - halves]).astype(int).tolist()
        bounds = [-1, *_known_places(new, slots), len(slots)]
        for at, (before, after) in enumerate(pairwise(bounds)):
            if run := [slot for slot in slots[before + 1 : after] if slot != SPACE]:
                room = round((after - before - 1) * _WIDEST * SAMPLES)
                if before < 0:
                    own = _up_to_a_blank(dark[: ends[0]][::-1][:room])[::-1]
                elif after == len(slots):
                    own = _up_to_a_blank(dark[starts[-1] :][:room])
                else:
                    own = dark[starts[at - 1] : ends[at]]
                yield from zip(run, _parted(own, len(run)), strict=False)


def _inked(dark: Floats) -> np.ndarray:
    return np.flatnonzero(dark.max(axis=1) > _INKED)


def _up_to_a_blank(dark: Floats) -> Floats:
    inked = _inked(dark)
    breaks = inked[:-1][np.diff(inked) > _END_GAP * SAMPLES]
    return dark[: breaks[0] + 1] if len(breaks) else dark


def _trimmed(dark: Floats) -> Floats:
    inked = _inked(dark)
    return dark[inked[0] : inked[-1] + 1] if len(inked) else dark[:0]


def _parted(dark: Floats, count: int) -> list[Floats]:
    """Into so many characters of about one width, at the palest columns. None if it is blank."""
    step = len(dark := _trimmed(dark)) // count
    if step < SAMPLES:
        return []
    near = (np.arange(n * step - step // 4, n * step + step // 4 + 1) for n in range(1, count))
    cuts = [int(columns[dark[columns].sum(axis=1).argmin()]) for columns in near]
    parts = [_trimmed(part) for part in np.split(dark, cuts)]
    return parts if all(map(len, parts)) else []


def _drawing(pictures: Sequence[Floats], font: Font) -> list[str]:
    """The cells of the font's grid that most of the pictures have ink in."""
    width = np.median([len(each) for each in pictures]) / SAMPLES
    size = font.rows, int(np.clip(round(width * font.rows / HEIGHT), 1, MAX_COLUMNS))
    grids = [cv2.resize(each, size, interpolation=cv2.INTER_AREA) for each in pictures]
    grid = np.median(grids, axis=0).T
    levels = (grid * (255 / grid.max())).clip(0, 255).astype(np.uint8)
    least = cv2.threshold(levels, 0, 255, cv2.THRESH_OTSU)[0]
    return ["".join(".#"[bool(level > least)] for level in row) for row in levels]
