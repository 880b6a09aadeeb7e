"""Fields of a dataclass whose values can be worked out when they are first read."""

from functools import partial
from typing import Any, Generic, TypeVar

_Value = TypeVar("_Value")


class Later(partial[_Value]):
    """A call that has been put off. It holds its arguments until then, so it is pickled as made."""

    def __reduce__(self) -> tuple[Any, ...]:
        return _itself, (self(),)


class Deferrable(Generic[_Value]):
    """A field that takes a value or a `Later`. Reading one such field works out all of them."""

    def __init__(self, default: _Value) -> None:
        self._default = default

    def __set_name__(self, _owner: type, name: str) -> None:
        self._name = name

    def __set__(self, instance: object, value: _Value | Later[_Value]) -> None:
        instance.__dict__[self._name] = value

    def __get__(self, instance: object, _owner: type) -> _Value:
        if instance is None:
            return self._default
        fields: dict[str, _Value] = instance.__dict__
        if isinstance(fields[self._name], Later):
            fields |= {name: own() for name, own in fields.items() if isinstance(own, Later)}
        return fields[self._name]


def _itself(value: _Value) -> _Value:
    return value
