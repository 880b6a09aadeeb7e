"""Reads a code whose text is not given. It serves set-up and explanation, and passes nothing."""

from collections.abc import Sequence
from dataclasses import dataclass

from inspector.config.search import Search
from inspector.files.images import Pixels
from inspector.fonts.catalogue import builtin_fonts
from inspector.fonts.font import Font
from inspector.message.code import LINE_BREAK
from inspector.vision.locate.candidates import locate
from inspector.vision.mirror import turned_over
from inspector.vision.read.block import best_line, block_about
from inspector.vision.read.seeds import digit_finders, seeds_in
from inspector.vision.read.wording import wording_of
from inspector.vision.scene import Scene
from inspector.vision.templates.taught import untaught
from inspector.vision.warm import compile_kernels

_LEAST_MERIT = 1.0
"""Less than one perfect digit's is no code."""


@dataclass(frozen=True)
class Transcript:
    """What a print seems to say."""

    text: str
    """With `|` between lines. It is empty where no code was found."""
    unsure: tuple[tuple[int, int], ...] = ()
    """The line and the index of each character that could be another. Both count from 0."""


def read_code(
    pixels: Pixels, search: Search | None = None, fonts: Sequence[Font] | None = None
) -> Transcript:
    """The block of lines that is most like a code. Without `fonts`, in any built-in one."""
    compile_kernels()
    typefaces = [untaught(font, frozenset()) for font in fonts or builtin_fonts()]
    search = search or Search()
    if search.mirrored:
        pixels, search = turned_over(pixels, search)
    scene = Scene(pixels, search)
    seeds = seeds_in(scene, locate(scene, search), digit_finders(typefaces), search)
    if not (line := best_line(scene, seeds, typefaces)) or line.merit < _LEAST_MERIT:
        return Transcript("")
    lines = [wording_of(each) for each in block_about(scene, line, typefaces)]
    unsure = tuple((number, at) for number, each in enumerate(lines) for at in each.unsure)
    return Transcript(LINE_BREAK.join(each.text for each in lines), unsure)
