"""The base of everything that is read from YAML."""

import os
from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from enum import Enum
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    SecretStr,
    SerializationInfo,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)
from pydantic.fields import FieldInfo

UNKNOWN_KEY = "unknown key"


class BadKeyError(ValueError):
    """Lets a section's validator blame one of its keys, so that the error gets that key's line."""

    def __init__(self, message: str, *keys: str | int) -> None:
        super().__init__(message)
        self.keys = keys


class Section(BaseModel):
    """Refuses unknown keys, never changes, and takes its help text from attribute docstrings."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        use_attribute_docstrings=True,
        allow_inf_nan=False,
        validate_default=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _read_as_typed(cls, given: Any) -> Any:
        if given is None:
            return {}
        if not isinstance(given, dict):
            return given
        names = {field.alias or name: name for name, field in cls.model_fields.items()}
        fields = {key: cls.model_fields[name] for key, name in names.items()}
        for key in given:
            if key not in fields:
                raise BadKeyError(f"{UNKNOWN_KEY}; {_advice(str(key), fields)}", key)
        return {
            key: _chosen(value, cls, names[key])
            for key, value in given.items()
            if value is not None or not _is_group(fields[key])
        }


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A question that names the nearest known word, or nothing if none is near."""
    by_lower_case = {name.lower(): name for name in known}
    nearest = get_close_matches(word.lower(), by_lower_case, n=1)
    return f"did you mean '{by_lower_case[nearest[0]]}'?" if nearest else ""


def path_beside(folder: Path, typed: str) -> Path:
    """Where a path that was typed in a file of this folder leads."""
    return folder / os.path.expanduser(typed.replace("\\", "/"))  # noqa: PTH111 (never raises)


def _advice(key: str, fields: dict[str, FieldInfo]) -> str:
    if key.isdigit():
        return "if this follows a decimal comma, write a point instead"
    for name, field in fields.items():
        if key in getattr(field.annotation, "model_fields", ()):
            return f"it belongs under '{name}:', indented"
    return did_you_mean(key, fields) or f"the keys here are {', '.join(fields)}"


def _is_group(field: FieldInfo) -> bool:
    """Whether the key heads a block, which may be left with every line commented out."""
    default = field.get_default(call_default_factory=True, validated_data={})
    return isinstance(default, BaseModel | dict | list) or default == ()


def _chosen(value: Any, section: type[BaseModel], name: str) -> Any:
    """YAML gives text, so `Dark` and `60` are matched to the choices "dark" and 60."""
    choices, tag = _choices(section, name)

    def match(typed: Any) -> Any:
        return choices.get(typed.lower(), typed) if isinstance(typed, str) else typed

    # A tag picks the block's class, so that class would come too late to match it.
    if tag and isinstance(value, dict) and tag in value:
        return value | {tag: match(value[tag])}
    return list(map(match, value)) if choices and isinstance(value, list) else match(value)


@cache
def _choices(section: type[BaseModel], name: str) -> tuple[dict[str, Any], str]:
    """A field's choices by their lower case, and the key that takes them if it is a block."""
    field = section.model_fields[name]
    parts = [field, *_parts(field.annotation)]
    tag = next((str(p.discriminator) for p in parts if getattr(p, "discriminator", None)), "")
    if tag:
        blocks = (part for part in parts if isinstance(part, type) and issubclass(part, BaseModel))
        parts = [block.model_fields[tag].annotation for block in blocks]
    choices = [each for part in parts if get_origin(part) is Literal for each in get_args(part)]
    enums = (part for part in parts if isinstance(part, type) and issubclass(part, Enum))
    choices += [each for enum in enums for each in enum]
    return {str(choice).lower(): choice for choice in choices}, tag


def _parts(annotation: Any) -> Iterator[Any]:
    yield annotation
    if get_origin(annotation) is not dict:
        for part in get_args(annotation):
            yield from _parts(part)


def _beside_the_file(value: Any, info: ValidationInfo) -> Any:
    if value == "":
        raise ValueError("the path is empty")
    if info.context and isinstance(value, str | Path):
        return path_beside(info.context["folder"], str(value))
    return value


FilePath = Annotated[Path, BeforeValidator(_beside_the_file)]
"""A path that is relative to the file that names it. It need not exist."""


def _marked(secret: SecretStr, info: SerializationInfo) -> str:
    return str(info.context["mark"](secret.get_secret_value()) if info.context else secret)


Secret = Annotated[SecretStr, PlainSerializer(_marked, when_used="json")]
"""A dump shows stars for it, or whatever the context's `mark` makes of it."""


def _none_twice(given: Any, validate: ValidatorFunctionWrapHandler) -> Any:
    valid = validate(given)
    if len(valid) < len(given):
        first: dict[Any, Any] = {}
        for typed, value in given.items():
            [key] = validate({typed: value})
            if first.setdefault(key, typed) != typed:
                raise BadKeyError(f"this is the same key as '{first[key]}'; keep one", typed)
    return valid


DISTINCT_KEYS = WrapValidator(_none_twice)
"""For a dict whose keys can be typed in several ways, as `1` and `01`."""


def _not_newer(version: int) -> int:
    if version > 1:
        raise ValueError(f"version {version} is newer than this program reads; upgrade it")
    return version


Version = Annotated[int, Field(ge=1), AfterValidator(_not_newer)]
"""The version of a file's format."""
