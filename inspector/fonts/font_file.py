"""The font file, and the font that it describes."""

from inspector.files.section import Section
from inspector.fonts.dot_drawing import read_dots
from inspector.fonts.font import Font, Glyph


class FontFile(Section):
    version: int = 1
    name: str
    glyphs: dict[str, str | list[str]]

    def font(self) -> Font:
        glyphs = {
            character: tuple(
                Glyph.from_dots(character, read_dots(drawing))
                for drawing in ([drawings] if isinstance(drawings, str) else drawings)
            )
            for character, drawings in self.glyphs.items()
            if character != " "
        }
        return Font(self.name, len(next(iter(glyphs.values()))[0].dots), glyphs)
