"""A simulated printer, and the commands that are taught from it."""

from dataclasses import replace

import numpy as np
from click.testing import CliRunner

from inspector.cli import main
from inspector.files.images import write_image
from inspector.fonts.catalogue import load_font
from inspector.fonts.font import Glyph
from inspector.message.code import Code
from inspector.simulate.prints import make_print
from inspector.simulate.setup import Setup

TEXT = "EXP 28/06|L8365"
FONT = load_font("5x7")


def inspector(*arguments):
    """Lets out any exception that a user would see as a traceback."""
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def font_with(character, *rows):
    dots = np.array([list(row) for row in rows]) == "#"
    return replace(FONT, glyphs={**FONT.glyphs, character: (Glyph.from_dots(character, dots),)})


def printed(path, text=TEXT, *, seed=0, font=FONT, fault=None, **setup):
    rng = np.random.default_rng(seed)
    made = make_print(Code.literal(text), font, rng, fault=fault, setup=Setup(**setup))
    write_image(path, made.pixels)
    return path


def lesson(folder, text=TEXT, *, count=3, name="good", **how):
    return [printed(folder / f"{name}-{n}.png", text, seed=n, **how) for n in range(count)]


def teach(job, *arguments, text=TEXT):
    return inspector("teach", *arguments, "--text", text, "--out", job)


def taught(job, *arguments, text=TEXT):
    result = teach(job, *arguments, text=text)
    assert result.exit_code == 0, result.output
    return result


def passes(job, image, text=TEXT):
    result = inspector("check", image, "--job", job, "--text", text)
    assert result.exit_code in (0, 1), result.output
    return result.exit_code == 0


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}
