"""Spares numba the work that nothing would use, which is a third of a first start.

It optimises every function and makes its machine code, and does both again in each caller, which
takes a copy. Here only a function that Python calls is finished so.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, cast

import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target


@contextmanager
def thriftily() -> Iterator[None]:
    """Applies to what is compiled meanwhile, and so to no other program's use of numba."""
    codegen = cast(Any, cpu_target.target_context).codegen()
    with global_compiler_lock:
        set_env, collecting = codegen.set_env, gc.isenabled()

        def set_env_if_loaded(name: str, env: object) -> None:
            if codegen._engine.get_global_value_address(name):
                set_env(name, env)

        codegen._library_class, codegen.set_env = _Library, set_env_if_loaded
        gc.disable()  # It would sweep numba's many lasting objects again and again.
        try:
            yield
        finally:
            del codegen._library_class, codegen.set_env
            if collecting:
                gc.enable()


class _Library(JITCodeLibrary):
    """One function, with all that it calls."""

    def _optimize_functions(self, ll_module: Any) -> None:
        """numba also sets up these passes for each of the many functions that are only declared."""
        if numba.version_info.short < (0, 68):  # Its passes are set up in another way.
            super()._optimize_functions(ll_module)  # type: ignore[no-untyped-call]
            return
        ll_module.data_layout = self._codegen._data_layout
        for function in ll_module.functions:
            if not function.is_declaration and not _is_a_way_in(function):
                passes, builder = self._codegen._function_pass_manager()
                passes.run(function, builder)

    def _optimize_final_module(self) -> None:
        if self._is_called_by_python:
            super()._optimize_final_module()  # type: ignore[no-untyped-call]

    def _finalize_final_module(self) -> None:
        is_from_the_cache = self._shared_module is not None
        if is_from_the_cache or self._is_called_by_python:
            super()._finalize_final_module()  # type: ignore[no-untyped-call]
        else:
            self._finalized = True

    @property
    def _is_called_by_python(self) -> bool:
        return any(map(_is_a_way_in, self._final_module.functions))


def _is_a_way_in(function: Any) -> bool:
    """Whether it is the wrapper by which Python calls another."""
    return bool(function.name.startswith("_ZN7cpython"))
