"""Everything about one expected code that can be worked out before the frame arrives."""

from functools import cached_property, lru_cache

from inspector.config.job import Job
from inspector.errors import InputError
from inspector.fonts.font import Font
from inspector.message.code import SPACE, Code
from inspector.vision.portraits import taught_typeface
from inspector.vision.rivals import rivals_of
from inspector.vision.templates import LineTemplate, Span, Template, lines_of, render
from inspector.vision.typeface import Typeface

_SHAPES_FOR_FINDING = 2
"""Any plain shape of a character is enough to find it."""


def typefaces_for(job: Job) -> tuple[Typeface, ...]:
    seen = job.taught.fonts if job.taught else {}
    return tuple(
        taught_typeface(font, seen[font.name]) if font.name in seen else _typeface_of(font)
        for font in job.fonts
    )


@lru_cache(maxsize=32)
def _typeface_of(font: Font) -> Typeface:
    return Typeface(font)


class Plan:
    """A code in each typeface that might have printed it. The first is used to find it."""

    def __init__(self, code: Code, typefaces: tuple[Typeface, ...], spacing: Span | None) -> None:
        self._spacing = spacing
        self.code, self.text = code, str(code)
        needed = code.characters
        self.typefaces = tuple(each for each in typefaces if needed <= each.numbers.keys())
        if not self.typefaces:
            lacking = min(needed - typefaces[0].numbers.keys())
            raise InputError(
                f"the font {typefaces[0].font.name} has no '{lacking}' (U+{ord(lacking):04X})"
            )
        if not all(set(line) - {SPACE} for line in code.lines):
            raise InputError(f"a line of the text '{code}' is empty")
        self._lines: dict[Typeface, tuple[LineTemplate, ...]] = {}
        self._alone: dict[tuple[int, Typeface], Template] = {}

    @cached_property
    def whole(self) -> Template:
        return render(self.code, self.typefaces[0], self._spacing, _SHAPES_FOR_FINDING)

    def prepare(self) -> None:
        """Renders the templates and ranks the rivals of the likeliest typeface."""
        typeface = self.typefaces[0]
        for number in range(len(self.whole.lines)):
            line = self.alone(number, typeface).lines[0]
            for slot, shape in self.lines(typeface)[number].tries.tolist():
                rivals_of(typeface, shape, line.slots[slot].accepted)

    def lines(self, typeface: Typeface) -> tuple[LineTemplate, ...]:
        if typeface not in self._lines:
            self._lines[typeface] = lines_of(self.code, typeface, self._spacing)
        return self._lines[typeface]

    def alone(self, number: int, typeface: Typeface) -> Template:
        """One line, with every shape of its characters."""
        if (number, typeface) not in self._alone:
            code = Code((self.code.lines[number],))
            self._alone[number, typeface] = render(code, typeface, self._spacing)
        return self._alone[number, typeface]
