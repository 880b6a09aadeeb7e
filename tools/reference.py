"""Writes the JSON Schemas and the reference page from the models: `make reference`."""

import json
from pathlib import Path

from pydantic.json_schema import GenerateJsonSchema

from inspector.config.job import JobSettings
from inspector.config.station import StationSettings
from inspector.fonts.font_file import FontFile
from inspector.monitor.health.causes import CAUSES, DOWN, UP
from inspector.monitor.health.signs import ROW_LOSS_TOLERANCE, SIGNS

ROOT = Path(__file__).parents[1]
MODELS = {"job": JobSettings, "station": StationSettings, "font": FontFile}
INTRODUCTION = """\
# Reference

Every key of the job, station and font files, and what print health watches. `make reference` writes
this page from the code.

The JSON Schemas in [config/schema](../config/schema) give an editor completion and checking. With
the YAML language server, start a file with `# yaml-language-server: $schema=schema/job.json`, with
the path as seen from that file.
"""
_BOUNDS = {
    "minimum": "at least",
    "exclusiveMinimum": "over",
    "maximum": "at most",
    "exclusiveMaximum": "under",
}
_TYPES = {"integer": "whole number", "number": "number", "boolean": "`true` or `false`"}
_WAYS = {UP: " rising", DOWN: " falling"}
_FORMATS = {"path": "path", "ipvanynetwork": "address or network"}


class _AsTyped(GenerateJsonSchema):
    """An editor takes `0123` or `NO` for a number or a truth value, where we read text."""

    def str_schema(self, schema):
        return super().str_schema(schema) | {"type": ["string", "number", "boolean"]}

    def field_title_should_be_set(self, schema):
        return False


def schema_of(model):
    schema = model.model_json_schema(schema_generator=_AsTyped)
    return {"$schema": _AsTyped.schema_dialect, **schema}


def generated():
    """The text of each file, by its path."""
    schemas = {kind: schema_of(model) for kind, model in MODELS.items()}
    parts = [part for kind, schema in schemas.items() for part in _Page(kind, schema).parts()]
    return {
        ROOT / "docs/reference.md": "\n".join([INTRODUCTION, *parts, _print_health()]),
        **{
            ROOT / f"config/schema/{kind}.json": json.dumps(schema, indent=2) + "\n"
            for kind, schema in schemas.items()
        },
    }


def _print_health():
    lines = ["## Print health\n", "### Causes\n", "| Cause | Raised by | Advice |", "|---|---|---|"]
    for cause in CAUSES:
        signs = (f"`{sign}`{_WAYS.get(ways, '')}" for sign, ways in cause.signs.items())
        lines.append(f"| `{cause.name}` | {', '.join(signs)} | {cause.advice} |")
    lines += ["\n### Signs\n", "| Sign | Least change |", "|---|--:|"]
    lines += [f"| `{sign.name}` | {_least_change(sign)} |" for sign in SIGNS]
    lines.append(f"| `one_row`, `all_rows` | {ROW_LOSS_TOLERANCE:.1%} of a row's dots missing |\n")
    return "\n".join(lines)


def _least_change(sign):
    if sign.per is None:
        return f"{sign.tolerance:g} {sign.unit}"
    if sign.per == sign.name:
        return f"{sign.tolerance:.0%}"
    return f"{sign.tolerance:g} times `{sign.per}`"


class _Page:
    """One table for each block of keys, in the order in which they are first met."""

    def __init__(self, kind, schema):
        self._kind, self._schema = kind, schema
        self._titles = {}
        self._to_write = []

    def parts(self):
        yield f"## {self._kind.capitalize()} file\n\n{self._table(self._schema, '')}"
        for path, title, block in self._to_write:
            yield f"### {title}\n\n{self._table(block, f'{path}.')}"

    def _table(self, block, prefix):
        rows = [_one_line(block.get("description", "")), ""]
        rows += ["| Key | Value | Default | Meaning |", "|---|---|---|---|"]
        for key, field in block["properties"].items():
            default = "required" if key in block.get("required", ()) else _default(field)
            meaning = field.get("description") or self._target(field).get("description", "")
            cells = f"`{key}`", self._value(field, prefix + key), default, _one_line(meaning)
            rows.append("| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |")
        return "\n".join(rows) + "\n"

    def _target(self, field):
        name = field.get("$ref", "").rpartition("/")[2]
        return self._schema["$defs"][name] if name else field

    def _value(self, field, path):
        field = self._target(field)
        if options := field.get("anyOf") or field.get("oneOf"):
            given = (self._value(o, path) for o in options if o.get("type") != "null")
            return " or ".join(dict.fromkeys(given))
        if "properties" in field:
            return self._link(field, path)
        if "enum" in field or "const" in field:
            return ", ".join(f"`{choice}`" for choice in field.get("enum") or [field["const"]])
        if "prefixItems" in field:
            items = dict.fromkeys(self._value(item, path) for item in field["prefixItems"])
            return f"list of {len(field['prefixItems'])}: {', then '.join(items)}"
        if "items" in field:
            return f"list of {self._value(field['items'], path)}"
        if "additionalProperties" in field:
            return f"map to {self._value(field['additionalProperties'], path)}"
        return _scalar(field)

    def _link(self, block, path):
        tags = [field["const"] for field in block["properties"].values() if "const" in field]
        name = " ".join([path, *(f"({tag})" for tag in tags)])
        if block["title"] not in self._titles:
            self._titles[block["title"]] = name
            self._to_write.append((path, name, block))
        title = self._titles[block["title"]]
        anchor = "".join(c for c in title.replace(" ", "-") if c not in ".()")
        return f"[{tags[0] if tags else 'block'}](#{anchor})"


def _scalar(field):
    name = _FORMATS.get(field.get("format")) or _TYPES.get(str(field.get("type")), "text")
    if "minimum" in field and "maximum" in field:
        return f"{name} from {field['minimum']} to {field['maximum']}"
    bounds = " and ".join(f"{words} {field[key]}" for key, words in _BOUNDS.items() if key in field)
    return f"{name}, {bounds}" if bounds else name


def _default(field):
    default = field.get("default")
    if default is None or default == [] or isinstance(default, dict):
        return ""
    return "`" + json.dumps(default).replace('"', "") + "`"


def _one_line(text):
    return " ".join(text.split())


if __name__ == "__main__":
    for path, text in generated().items():
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, "utf-8")
