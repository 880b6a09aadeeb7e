"""Finds a font by its built-in name or its file."""

from functools import cache
from pathlib import Path

import yaml

from inspector.errors import InputError
from inspector.fonts.font import Font
from inspector.fonts.font_file import FontFile

BUILTIN_NAMES = ("5x7",)
"""The commonest first."""

_BUILTIN_FOLDER = Path(__file__).with_name("builtin")


def builtin_fonts() -> tuple[Font, ...]:
    """Every built-in font, the commonest first."""
    return tuple(_builtin(name) for name in BUILTIN_NAMES)


def font_path(name_or_path: str | Path, beside: Path | None = None) -> Path | None:
    """The file that a font is read from, or None for a built-in one.

    A relative path starts from `beside`: a folder, or the file that names the font.
    """
    if str(name_or_path) in BUILTIN_NAMES:
        return None
    if beside is None:
        return Path(name_or_path)
    return (beside if beside.is_dir() else beside.parent) / name_or_path


def load_font(name_or_path: str | Path, beside: Path | None = None) -> Font:
    """A built-in font, or the font in the file that `font_path` gives."""
    path = font_path(name_or_path, beside)
    if path is None:
        return _builtin(str(name_or_path))
    if not path.is_file():
        raise InputError(
            f"{path}: no such font file, and the built-in fonts are {', '.join(BUILTIN_NAMES)}"
        )
    return FontFile.model_validate(yaml.safe_load(path.read_bytes())).font()


@cache
def _builtin(name: str) -> Font:
    # Our own files need none of the slow care that a typed one gets.
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    document = yaml.load((_BUILTIN_FOLDER / f"{name}.yaml").read_bytes(), loader)
    return FontFile.model_validate(document).font()
