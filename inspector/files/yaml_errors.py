"""Puts pydantic's complaints into an operator's words."""

import re
from collections.abc import Mapping
from typing import Any

from pydantic_core import ErrorDetails

from inspector.files.section import BadKeyError, did_you_mean
from inspector.files.yaml_tree import SECRET_KEY, Keys

_SHOWN_CHARACTERS = 40
_BOUNDS = {"ge": "at least", "gt": "more than", "le": "at most", "lt": "less than"}
_LIST = "expected a list: '[a, b]', or one '- item' a line"
_BLOCK = "expected 'key: value' lines here, with a space after each colon"
_SHAPES = {
    "tuple_type": _LIST,
    "list_type": _LIST,
    "dict_type": _BLOCK,
    "model_type": _BLOCK,
    "model_attributes_type": _BLOCK,
    "string_type": "expected text; put it in quotes if it holds ': ' or starts with a bracket",
}


def locate(error: ErrorDetails, tree: Any) -> Keys:
    """The keys that lead to the error, without the names that pydantic gives a union's members."""
    context = error.get("ctx", {})
    steps, keys = error["loc"], []
    for step in steps:
        if _holds(tree, step):
            keys.append(step)
            tree = tree[step]
    if error["type"] == "missing" and isinstance(steps[-1], str):
        keys.append(steps[-1])
    elif "discriminator" in context:
        keys.append(context["discriminator"].strip("'"))
    elif isinstance(cause := context.get("error"), BadKeyError):
        keys.extend(cause.keys)
    return tuple(keys)


def explain(error: ErrorDetails) -> str:
    """What is wrong, and what to write instead."""
    kind, given, context = error["type"], error["input"], error.get("ctx", {})
    if kind == "value_error":
        return str(context["error"])
    if kind in ("missing", "union_tag_not_found"):
        return "the list is too short" if isinstance(given, list) else "this key is required"
    if given is None or context.get("tag") == "None":
        return "no value; give one, or remove the key"
    if kind in ("literal_error", "enum"):
        return _not_a_choice(given, context["expected"])
    if kind == "union_tag_invalid":
        return _not_a_choice(context["tag"], context["expected_tags"])
    return _SHAPES.get(kind) or _bad_value(kind, given, context) or _in_pydantics_words(error)


def _bad_value(kind: str, given: Any, context: Mapping[str, Any]) -> str:
    for bound, words in _BOUNDS.items():
        if bound in context:
            return f"{_shown(given)} is out of range; it must be {words} {context[bound]:g}"
    if kind in ("float_parsing", "int_parsing"):
        return _not_a_number(str(given), whole=kind == "int_parsing")
    if kind == "bool_parsing":
        return f"{_shown(given)} is neither true nor false"
    if kind == "too_long" and isinstance(given, list):
        comma = "; write decimals with a point" if any(str(x).isdigit() for x in given) else ""
        return f"{len(given)} items, where at most {context['max_length']} are allowed{comma}"
    return ""


def _not_a_number(given: str, *, whole: bool) -> str:
    problem = f"{_shown(given)} is not a {'whole number' if whole else 'number'}"
    if re.fullmatch(r"[-+]?[1-9]\d{0,2}(,\d{3})+", given):
        decimal = "" if whole or given.count(",") > 1 else f", or {given.replace(',', '.')}"
        return f"{problem}; write {given.replace(',', '')}{decimal}, with no comma"
    if not whole and re.fullmatch(r"[-+]?\d*,\d+", given):
        return f"{problem}; write {given.replace(',', '.')}, with a decimal point"
    if re.fullmatch(r"[-+]?[\d.]+ ?[^\d.,]+", given):
        return f"{problem}; leave out the unit"
    return problem


def _not_a_choice(given: Any, expected: str) -> str:
    advice = did_you_mean(str(given), re.findall(r"'([^']*)'", expected))
    return f"{_shown(given)} is not allowed; {advice or f'choose {expected}'}"


def _in_pydantics_words(error: ErrorDetails) -> str:
    return error["msg"][0].lower() + error["msg"][1:]


def _shown(value: Any) -> str:
    text = str(value)
    secret = SECRET_KEY.search(text)  # A slip can run its line into the value above.
    end = min(_SHOWN_CHARACTERS, secret.end() if secret else len(text))
    return repr(text if len(text) <= end else f"{text[:end]}...")


def _holds(tree: Any, step: str | int) -> bool:
    if isinstance(tree, list):
        return isinstance(step, int) and step < len(tree)
    return isinstance(tree, dict) and step in tree
