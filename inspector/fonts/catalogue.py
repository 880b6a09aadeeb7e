"""Finds a font by its built-in name or its file."""

from functools import cache
from pathlib import Path

from inspector.errors import InputError
from inspector.files.section import path_beside
from inspector.files.yaml_file import load_yaml
from inspector.fonts.font import Font
from inspector.fonts.font_file import FontFile

BUILTIN_NAMES = ("5x7", "5x5", "7x9", "stroke", "5x9", "6x9", "7x7", "7x12", "10x16")
"""The commonest first."""

_BUILTIN_FOLDER = Path(__file__).with_name("builtin")


def builtin_fonts() -> tuple[Font, ...]:
    """Every built-in font, the commonest first."""
    return tuple(_builtin(name) for name in BUILTIN_NAMES)


def font_path(name_or_path: str | Path, beside: Path | None = None) -> Path | None:
    """The file that a font is read from, or None for a built-in one.

    A relative path starts from the folder `beside`.
    """
    if str(name_or_path) in BUILTIN_NAMES:
        return None
    return path_beside(beside or Path(), str(name_or_path))


def load_font(name_or_path: str | Path, beside: Path | None = None) -> Font:
    """A built-in font, or the font in the file that `font_path` gives."""
    path = font_path(name_or_path, beside)
    if path is None:
        return _builtin(str(name_or_path))
    if not path.is_file():
        raise InputError(
            f"{path}: no such font file, and the built-in fonts are {', '.join(BUILTIN_NAMES)}"
        )
    return load_yaml(path, FontFile).font()


@cache
def _builtin(name: str) -> Font:
    return load_yaml(_BUILTIN_FOLDER / f"{name}.yaml", FontFile).font()
