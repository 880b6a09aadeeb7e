"""How every kernel is compiled: cached on disk, and free of the GIL."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, ParamSpec, TypeVar, cast

from numba import types
from numba.core.registry import CPUDispatcher

from inspector.kernels.kernel_cache import cache_for
from inspector.kernels.thrift import thriftily

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")

_OPTIONS: dict[str, Any] = {
    "nopython": True,
    "nogil": True,
    "fastmath": True,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
}
_fingerprints: dict[str, int] = {}


def kernel(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Compiles `function` on its first call, and keeps its signature for the type checker."""
    return cast(Callable[_Arguments, _Result], _Kernel(function))


def leaf(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """An inner part of a kernel, which may index and slice arrays but not make or return one.

    That spares it an atomic count of references for each slice, which can outweigh a short loop.
    Python cannot call it.
    """
    _fingerprint(function.__globals__)
    return cast(Callable[_Arguments, _Result], _Part(function, _nrt=False))


class _Part(CPUDispatcher):
    """A function as kernels call it."""

    def __init__(self, function: Callable[..., Any], **own: Any) -> None:
        super().__init__(function, targetoptions=_OPTIONS | own | {"no_cpython_wrapper": True})

    def get_call_template(self, args: Any, kws: Any) -> Any:
        """Or it would be compiled again for each constant that a kernel passes to it."""
        return super().get_call_template(tuple(map(types.unliteral, args)), kws)


class _Kernel(CPUDispatcher):
    """A function as Python calls it. The way in from Python can cost more to compile than it."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function, targetoptions=dict(_OPTIONS))
        self._cache = cache_for(function, _fingerprint(function.__globals__))
        self.part = _Part(function)

    @property
    def _numba_type_(self) -> Any:
        """What other kernels take it for."""
        return self.part._numba_type_

    def compile(self, sig: Any) -> Any:
        with thriftily():
            return super().compile(sig)


def _fingerprint(module: dict[str, Any]) -> int:
    """Of a module's source and this one's, and of the kernels and constants that it imports."""
    if module["__name__"] not in _fingerprints:
        borrowed = [
            value if name.isupper() and isinstance(value, float | int | tuple) else _origin(value)
            for name, value in module.items()
        ]
        source = Path(module["__file__"]).read_bytes() + Path(__file__).read_bytes()
        _fingerprints[module["__name__"]] = zlib.crc32(source + repr(borrowed).encode())
    return _fingerprints[module["__name__"]]


def _origin(value: object) -> int | None:
    return _fingerprints.get(getattr(value, "__module__", getattr(value, "__name__", "")))
