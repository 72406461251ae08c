"""The few loops that NumPy makes several times too slow are compiled by Numba.

Numba's cache watches only the file that a function is in. So a compiled function may call only compiled
functions of its own file, and takes every constant of another file as an argument.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered, so that they use vector instructions. NaN and infinity keep their meaning.
_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"reassoc", "contract", "arcp"}}


def compiled(function: Function) -> Function:
    # Inlining a helper lets the compiler drop the reference counting of the arrays passed to it.
    options = _OPTIONS | {"forceinline": True}
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # no folder for the cache can be written to
        return cast(Function, numba.njit(**options)(function))
