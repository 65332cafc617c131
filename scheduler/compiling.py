"""The one way in which functions are compiled. Its options keep the first run's wait short."""

from collections.abc import Callable
from pickle import UnpicklingError
from typing import Any

from numba import njit, types


def compiled(*, inner: bool = False, allocates: bool = True, **options: Any) -> Callable[[Callable[..., Any]], Any]:
    """numba's `njit` with these options, cached on disk if there is anywhere to write.

    Only compiled code may call an `inner` function: it gets no wrapper for Python, which is often the larger part.
    One that `allocates` no array, and returns none, counts no references, and so compiles and runs quicker.
    """
    options |= {"no_cfunc_wrapper": True, "no_cpython_wrapper": inner, "_nrt": allocates}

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
