"""Loads a YAML file into a model, or says which line is wrong and how to mend it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import reduce
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from inspector.errors import InputError
from inspector.files.section import UNKNOWN_KEY
from inspector.files.text import read_text
from inspector.files.yaml_errors import explain, locate
from inspector.files.yaml_tree import SECRET_KEY, Keys, YamlError, parse
from inspector.files.yaml_verbatim import quote_lines, quote_zone_lines

MAX_YAML_BYTES = 1 << 20
_MAX_ERRORS_SHOWN = 10
_QUOTE_SECRETS = "put a token or password in quotes, after a colon and a space"
_PRINTED_TEXT_KEYS = ("text", "lot_pattern")

Model = TypeVar("Model", bound=BaseModel)


@dataclass(frozen=True)
class Document:
    """A parsed file that still knows where each of its values stood."""

    path: Path
    source: str
    tree: Mapping[str, Any]
    lines: Mapping[Keys, int]
    options: tuple[str, ...] = ()
    """Top-level keys whose values came from the command line instead."""

    def with_option(self, key: str, value: str) -> "Document":
        return replace(self, tree={**self.tree, key: value}, options=(*self.options, key))

    def validate(self, model: type[Model]) -> Model:
        try:
            return model.model_validate(self.tree, context={"folder": self.path.absolute().parent})
        except ValidationError as invalid:
            raise InputError("\n".join(self._complaints(invalid))) from None

    def complaint(self, keys: Keys, message: str) -> str:
        """The message, after the file, line and key that it is about."""
        if keys and keys[0] in self.options:
            return f"--{keys[0]}: {message}"
        if not self.lines:
            return f"{_dotted(keys)}: {message} (in a job file)"
        known = next(keys[:n] for n in range(len(keys), -1, -1) if keys[:n] in self.lines)
        return _complaint(self.path, self.lines[known], keys, message)

    def _complaints(self, invalid: ValidationError) -> list[str]:
        found: dict[Keys, str] = {}
        for error in invalid.errors():
            keys = locate(error, self.tree)
            # A list whose items were refused is also called too short, which would only mislead.
            if error["type"] != "too_short" or not any(k[: len(keys)] == keys for k in found):
                found.setdefault(keys, self._complaint_about(keys, explain(error)))
            if len(found) == _MAX_ERRORS_SHOWN:
                break
        return list(found.values())

    def _complaint_about(self, keys: Keys, message: str) -> str:
        """Within braces, a comma or a missing space makes a key of part of a secret."""
        line = self.lines.get(keys) if message.startswith(UNKNOWN_KEY) else None
        if line and SECRET_KEY.search(self.source.split("\n")[line - 1]):
            return _complaint(self.path, line, keys[:-1], f"{message}; {_QUOTE_SECRETS}")
        return self.complaint(keys, message)


def load_yaml(path: Path, model: type[Model]) -> Model:
    return read_document(path).validate(model)


def read_document(path: Path) -> Document:
    return parse_document(path, read_text(path, MAX_YAML_BYTES))


def as_yaml(source: str) -> str:
    """What people type, as strict YAML. Only lines of printed text change their length."""
    spaced = source.replace("\N{NO-BREAK SPACE}", " ")  # As pasted from mail and web pages.
    return quote_zone_lines(reduce(quote_lines, _PRINTED_TEXT_KEYS, spaced))


def parse_document(path: Path, source: str) -> Document:
    try:
        tree, lines = parse(as_yaml(source))
    except YamlError as error:
        raise InputError(_complaint(path, error.line, error.keys, str(error))) from None
    if tree is None:
        raise InputError(f"{path}: the file is empty")
    if not isinstance(tree, dict):
        message = "expected 'key: value' lines, with a space after each colon"
        raise InputError(_complaint(path, lines[()], (), message))
    return Document(path, source, tree, lines)


def _complaint(path: Path, line: int, keys: Keys, message: str) -> str:
    return ": ".join(filter(None, (f"{path}, line {line}", _dotted(keys), message)))


def _dotted(keys: Keys) -> str:
    steps = (f" item {key + 1}" if isinstance(key, int) else f".{key}" for key in keys)
    return "".join(steps).removeprefix(".")
