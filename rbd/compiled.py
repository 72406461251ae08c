"""The few loops that NumPy makes several times too slow are compiled by Numba.

Numba's cache watches only the file that a function is in. So a compiled function may call only compiled
functions of its own file, and takes every constant of another file as an argument.

Numba is imported when the first of them is called: that takes longer than all of `rbd check`.
"""

import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache, wraps
from typing import Any, TypeVar, cast

from rbd.progress import watch_compiler

Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered, so that they use vector instructions. NaN and infinity keep their meaning.
_OPTIONS = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"reassoc", "contract", "arcp"},
    "no_cfunc_wrapper": True,
}

_waiting: dict[str, list[tuple[Callable[..., Any], dict[str, Any]]]] = {}
_lock = threading.Lock()


def compiled(function: Function) -> Function:
    return _deferred(function, _OPTIONS)


def compiled_in_place(function: Function) -> Function:
    """For one that makes no array, and so need not count references. With a tuple of arrays, that is half its time."""
    return _deferred(function, _OPTIONS | {"_nrt": False})


def _deferred(function: Function, options: dict[str, Any]) -> Function:
    _waiting.setdefault(function.__module__, []).append((function, options))

    @wraps(function)
    def call(*arguments: Any) -> Any:
        if function.__module__ in _waiting:
            _hand_over(function.__module__)
        return function.__globals__[function.__name__](*arguments)

    return cast(Function, call)


def _hand_over(module: str) -> None:
    """Puts Numba's functions in the place of all of a module's, so that they can call each other."""
    import numba

    with _lock:
        watch_compiler()
        called = {name for function, _ in _waiting.get(module, ()) for name in function.__code__.co_names}
        for function, options in _waiting.get(module, ()):
            # Inlining a helper drops the reference counting of its arrays. Inlining the rest only makes more code.
            dispatcher = numba.njit(**options, forceinline=function.__name__ in called)(function)
            with suppress(RuntimeError):  # no folder for the cache can be written to
                dispatcher._cache = _forgiving_cache()(function)
            function.__globals__[function.__name__] = dispatcher
        _waiting.pop(module, None)


@cache
def _forgiving_cache() -> Any:
    """What `cache=True` gives, except that a damaged file or a full disk only means compiling again."""
    from numba.core.caching import FunctionCache
    from numba.core.runtime import rtsys

    class ForgivingCache(FunctionCache):  # type: ignore[misc]
        def load_overload(self, signature: Any, context: Any) -> Any:
            try:
                # Numba's own would first load all of the compiler, which takes longer than an analysis.
                rtsys.initialize(context)
                return self._load_overload(signature, context)
            except Exception:  # a torn pickle fails in any way
                with suppress(OSError):
                    self.flush()
                return None

        def save_overload(self, signature: Any, compiled: Any) -> None:
            with suppress(Exception):
                super().save_overload(signature, compiled)

    return ForgivingCache
