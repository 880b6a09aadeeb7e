"""Quotes lines of printed text, so that YAML takes `EXP: {DD/MM}` or `LOT #7` as typed."""

import json
import re

from inspector.files.yaml_tree import YamlError

_ITEM = re.compile(r"( *- +)(\S.*)")
_TOP_LEVEL_KEY = re.compile(r"[^\s#-]")
_LEFT_TO_YAML = re.compile(r"""["']|#(\s|$)|[|>][-+]?(\s+#.*)?$""")
_MEANS_MORE_TO_YAML = re.compile(r"^[-?:,\[\]{}#&*!|>%@`]|:(\s|$)|\s#|^(~|null)$")
_MAYBE_A_COMMENT = re.compile(r"\s#(\s|$)")


def quote_lines(text: str, key: str) -> str:
    """The same YAML, line for line, with the value or items of one top-level key made safe."""
    heading = re.compile(rf"({re.escape(key)} *:(?:\s+|$))(.*)")
    lines = text.split("\n")
    in_list = False
    for index, line in enumerate(lines):
        if match := heading.fullmatch(line):
            in_list = not match[2] or match[2].startswith("#")
            if in_list or match[2].startswith("["):
                continue
        elif _TOP_LEVEL_KEY.match(line):
            in_list = False
        elif in_list:
            match = _ITEM.fullmatch(line)
        if match:
            lines[index] = match[1] + _quoted(match[2].rstrip(), index + 1, key)
    return "\n".join(lines)


def _quoted(value: str, line: int, key: str) -> str:
    if _LEFT_TO_YAML.match(value) or not _MEANS_MORE_TO_YAML.search(value):
        return value
    if comment := _MAYBE_A_COMMENT.search(value):
        printed, rest = value[: comment.start()].rstrip(), value[comment.start() :]
        message = f'is the # printed? If so, write "{value}"; if not, write "{printed}"{rest}'
        raise YamlError(line, (key,), message)
    return json.dumps(value, ensure_ascii=False)
