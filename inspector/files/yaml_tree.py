"""Parses YAML into dicts, lists and text, and remembers the line of each.

No scalar is given a type here: `0123`, `12:01` and `NO` stay as typed until a model asks for a
number or a truth value.
"""

import re
from collections.abc import Iterator
from typing import Any

import yaml

MAX_DEPTH = 16
MAX_VALUES = 50_000
"""Counted with every alias written out, so that aliases cannot multiply a small file."""
SECRET_KEY = re.compile("token|password")
"""No complaint quotes what may follow one of these, since complaints are logged."""

Keys = tuple[str | int, ...]

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_NOTHING = ("", "~", "null")
_STANDARD_TAGS = {f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "bool")}
_QUOTE_IT = "put the value in quotes"
_TOO_DEEP = f"nested deeper than the limit of {MAX_DEPTH} levels"
# What the parser says, and what to do about it.
_ADVICE = {
    "nesting depth": _TOO_DEEP,
    "mapping values are not allowed": "check the indentation, or quote a value that holds ': '",
    "could not find expected ':'": "write 'key: value', with a space after the colon",
    "cannot start any token": "remove it, or put the value in quotes",
    "escape": "put a value that holds a backslash in single quotes",
    "quoted scalar": "a quote is not closed",
    "flow": "a bracket is not closed, or a value that starts with one needs quotes",
    "block": "check the indentation and the quotes",
}


class YamlError(Exception):
    """The text is not YAML that we accept. Lines count from 1."""

    def __init__(self, line: int, keys: Keys, message: str) -> None:
        super().__init__(message)
        self.line = line
        self.keys = keys


def parse(text: str) -> tuple[Any, dict[Keys, int]]:
    """The one document in the text, and the line on which each of its keys and items begins."""
    try:
        builder = _Builder(yaml.parse(text, _LOADER))
        return builder.document(), builder.lines
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(error, text.split("\n")) from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, text.find(chr(error.character))) + 1
        raise YamlError(line, (), f"remove the control character U+{error.character:04X}") from None


class _Builder:
    def __init__(self, events: Iterator[Any]) -> None:
        self.lines: dict[Keys, int] = {}
        self._events = events
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._values = 0

    def document(self) -> Any:
        tree = None
        for event in self._events:
            if isinstance(event, yaml.DocumentStartEvent):
                if tree is not None:
                    raise YamlError(_line(event), (), "remove this '---': a file is one document")
                tree = self._value(next(self._events), ()) or None
        return tree

    def _value(self, event: Any, keys: Keys) -> Any:
        self.lines.setdefault(keys, _line(event))
        if isinstance(event, yaml.AliasEvent):
            return self._alias(event, keys)
        before = self._values
        self._count(1, event)
        value = self._node(event, keys)
        if event.anchor:
            self._anchors[event.anchor] = value, self._values - before
        return value

    def _node(self, event: Any, keys: Keys) -> Any:
        if len(keys) > MAX_DEPTH:
            raise YamlError(_line(event), (), _TOO_DEEP)
        if event.tag and event.tag not in _STANDARD_TAGS:
            raise YamlError(_line(event), keys, f"YAML takes '!' for a tag; {_QUOTE_IT}")
        if isinstance(event, yaml.MappingStartEvent):
            return self._mapping(keys)
        if isinstance(event, yaml.SequenceStartEvent):
            return [self._value(item, (*keys, i)) for i, item in enumerate(self._children())]
        is_item = bool(keys) and isinstance(keys[-1], int)
        return None if event.value in _NOTHING and not (event.style or is_item) else event.value

    def _mapping(self, keys: Keys) -> dict[str, Any]:
        mapping: dict[str, Any] = {}
        for key in self._children():
            if not isinstance(key, yaml.ScalarEvent):
                raise YamlError(_line(key), keys, "a key must be plain text; put it in quotes")
            place = (*keys, key.value)
            if key.value in mapping:
                message = f"repeated key, first given on line {self.lines[place]}; keep one"
                raise YamlError(_line(key), place, message)
            self.lines[place] = _line(key)
            mapping[key.value] = self._value(next(self._events), place)
        return mapping

    def _children(self) -> Iterator[Any]:
        while not isinstance(event := next(self._events), yaml.CollectionEndEvent):
            yield event

    def _alias(self, event: Any, keys: Keys) -> Any:
        if event.anchor not in self._anchors:
            raise YamlError(_line(event), keys, f"YAML takes '*' for an alias; {_QUOTE_IT}")
        value, size = self._anchors[event.anchor]
        self._count(size, event)
        return value

    def _count(self, values: int, event: Any) -> None:
        self._values += values
        if self._values > MAX_VALUES:
            message = f"more than the limit of {MAX_VALUES} values, with aliases written out"
            raise YamlError(_line(event), (), message)


def _line(event: Any) -> int:
    return int(event.start_mark.line) + 1


def _syntax_error(error: yaml.MarkedYAMLError, lines: list[str]) -> YamlError:
    said = f"{error.problem} {error.context or ''}".strip()
    # The parser notices an unfinished thing late, so where it began is the line to mend.
    unfinished = any(thing in said for thing in ("simple key", "quoted scalar", "flow"))
    mark = error.context_mark if unfinished else error.problem_mark
    index = min(mark.line if mark else 0, len(lines) - 1)
    advice = next((advice for sign, advice in _ADVICE.items() if sign in said), _QUOTE_IT)
    if "\t" in lines[index]:
        said, advice = "a tab", "indent with spaces"
    quote = "" if any(map(SECRET_KEY.search, lines)) else f", at '{lines[index].strip()[:40]}'"
    return YamlError(index + 1, (), f"{said}{quote}; {advice}")
