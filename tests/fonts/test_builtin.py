import string
from itertools import combinations, permutations

import numpy as np
import pytest

from inspector.fonts.catalogue import BUILTIN_NAMES, builtin_fonts, load_font
from inspector.grids.strokes import sample
from tests.grids.pictures import holes, pieces

CODE_CHARACTERS = string.digits + string.ascii_uppercase
PUNCTUATION = ".,:;-/<>()+*#%&=_'\"!?@$"
DOT_FONTS = [name for name in BUILTIN_NAMES if name != "stroke"]


def every_glyph(name):
    return [glyph for shapes in load_font(name).glyphs.values() for glyph in shapes]


def placements(glyph):
    """Its dots, at each shift across at which it could be mistaken for another."""
    cells = np.argwhere(glyph.dots).tolist()
    return [{(row, column + shift) for row, column in cells} for shift in (0, -2, -1, 1, 2)]


@pytest.mark.parametrize("name", BUILTIN_NAMES)
def test_a_font_has_every_usual_character_on_one_grid(name):
    font = load_font(name)
    assert font.name == name
    assert set(font.glyphs) == set(string.digits + string.ascii_letters + PUNCTUATION)
    for glyph in every_glyph(name):
        assert len(glyph.dots) == font.rows
        assert glyph.dots[:, 0].any()
        assert glyph.dots[:, -1].any()


@pytest.mark.parametrize("name", BUILTIN_NAMES)
def test_digits_and_capitals_are_whole_and_of_full_height(name):
    for glyph in every_glyph(name):
        if glyph.character in CODE_CHARACTERS:
            assert glyph.dots.any(axis=1).all(), glyph
            assert pieces(glyph.dots) == 1, glyph


@pytest.mark.parametrize("name", BUILTIN_NAMES)
def test_no_shape_is_one_dot_from_another_digit_or_capital(name):
    placed = {glyph: placements(glyph) for glyph in every_glyph(name)}
    for a, b in combinations(placed, 2):
        pair = {a.character, b.character}
        if len(pair) == 2 and pair & set(CODE_CHARACTERS):
            apart = min(len(placed[a][0] ^ cells) for cells in placed[b])
            assert apart > 1 or (apart == 0 and pair == {"0", "O"}), pair


@pytest.mark.parametrize("name", DOT_FONTS)
def test_no_shape_is_another_of_its_character_repeated_or_with_a_loop_broken(name):
    for character in CODE_CHARACTERS:
        for part, whole in permutations(load_font(name).glyphs[character], 2):
            if placements(part)[0] in placements(whole):
                pytest.fail(f"{character} is drawn twice")
            if any(placements(part)[0] < cells for cells in placements(whole)):
                # A zero without its slash is a zero still.
                kept = 1 if character == "0" else holes(whole.dots)
                assert holes(part.dots) == kept, character


def test_stroke_points_follow_the_centre_line_about_a_pitch_apart():
    for glyph in every_glyph("stroke"):
        line = np.vstack([sample(stroke, 0.05) for stroke in glyph.strokes])
        to_line = np.linalg.norm(glyph.points[:, None] - line, axis=2)
        between = np.linalg.norm(glyph.points[:, None] - glyph.points, axis=2)
        assert to_line.min(axis=1).max() < 0.05, glyph
        assert to_line.min(axis=0).max() < 1, glyph
        assert (between + np.eye(len(between))).min() > 0.5, glyph


def test_built_ins_are_loaded_once_and_cannot_be_changed():
    assert builtin_fonts()[0] is load_font("5x7")
    with pytest.raises(ValueError, match="read-only"):
        load_font("5x7").glyphs["1"][0].dots[0, 0] = True
