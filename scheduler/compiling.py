"""The one way in which functions are compiled. Its options keep the first run's wait short.

It reaches into numba, so pyproject.toml caps that version, and tests/test_compiling.py tests each assumption.
"""

import gc
from collections.abc import Callable
from pickle import UnpicklingError
from typing import Any

from llvmlite import binding
from numba import njit, types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


def compiled(*, inner: bool = False, allocates: bool = True, **options: Any) -> Callable[[Callable[..., Any]], Any]:
    """numba's `njit` with these options, cached on disk if there is anywhere to write.

    Only compiled code may call an `inner` function: it gets no wrapper for Python, and no machine code of its own.
    One that `allocates` no array, and returns none, counts no references, and so compiles and runs quicker.
    """
    options |= {"no_cfunc_wrapper": True, "no_cpython_wrapper": inner, "_nrt": allocates}
    options |= {"pipeline_class": _InnerCompiler if inner else _OuterCompiler}

    def decorate(function: Callable[..., Any]) -> Any:
        try:
            dispatcher = njit(cache=True, **options)(function)
        except RuntimeError:  # the installation and the home folder are both read-only
            dispatcher = njit(**options)(function)
        if dispatcher is not function:  # as it is with NUMBA_DISABLE_JIT
            _ignore_constants(dispatcher)
            _forget_what_is_stale(dispatcher._cache)
        return dispatcher

    return decorate


class _OptimisedWhole(JITCodeLibrary):
    """The passes over the whole module repeat those over each of its functions."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout


class _LinkedOnly(_OptimisedWhole):
    """Each caller gets its own copy of what it calls, and optimises that. Doing so at every level is wasted."""

    def _optimize_final_module(self) -> None:
        self._shared_module = self._final_module.clone()  # what callers link
        for function in self._shared_module.functions:
            if not function.is_declaration and function.linkage == binding.Linkage.external:
                function.linkage = binding.Linkage.linkonce_odr
        # numba still needs the global variables in memory.
        stub = [str(variable) for variable in self._final_module.global_variables if "NumbaEnv" in variable.name]
        name, self._final_module = self._final_module.name, binding.parse_assembly("\n".join(stub))
        self._final_module.name = name


class _OuterCompiler(Compiler):
    library: type[JITCodeLibrary] = _OptimisedWhole

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = self.library(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        was_collecting = gc.isenabled()
        gc.disable()  # the compiler makes a great many objects, and keeps most
        try:
            return super().compile_extra(function)
        finally:
            if was_collecting:
                gc.enable()


class _InnerCompiler(_OuterCompiler):
    library = _LinkedOnly


def _forget_what_is_stale(cache: Any) -> None:
    """An earlier version's cache may name classes that are gone, and numba unpickles it before it looks at its age."""
    load = cache.load_overload

    def load_or_forget(*arguments: Any) -> Any:
        try:
            return load(*arguments)
        except (ImportError, AttributeError, TypeError, EOFError, UnpicklingError):
            cache.flush()
            return None

    cache.load_overload = load_or_forget


def _ignore_constants(dispatcher: Any) -> None:
    """Left to itself, numba compiles a function again for each constant that a caller passes it."""
    template = dispatcher.get_call_template
    dispatcher.get_call_template = lambda arguments, keywords: template(
        tuple(map(types.unliteral, arguments)), keywords
    )
