"""The decorators that compiled code is written with."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numpy as np

from gwo_scheduler.search.compiler.loading import load_numba

load_numba()

# ruff: noqa: E402
from numba.core import event

from gwo_scheduler.search.compiler.bundles import register_bundle
from gwo_scheduler.search.compiler.kernel_cache import KernelCache, cache_folder
from gwo_scheduler.search.compiler.pipeline import inner_dispatcher, kernel_dispatcher

# Numba reads a record's fields as attributes, which NumPy's own types don't describe.
Record = Any
Records = Any

# Widens a field. Numba would make a float of a sum of signed and unsigned integers.
signed = cast(Callable[[Any], int], np.int64)

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Class = TypeVar("_Class", bound=type)

# Without Numba's runtime there is no reference counting, and code that allocates won't compile.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def bundle(named_tuple: _Class) -> _Class:
    """Marks a named tuple of arrays that Python hands to kernels. They then compile sooner."""
    register_bundle(named_tuple)
    return named_tuple


def inner(function: _Function) -> _Function:
    """Compiles a function that only compiled code calls."""
    options = {"no_cpython_wrapper": True, "forceinline": True, **_OPTIONS}
    return cast(_Function, inner_dispatcher(function, options))


def kernel(function: _Function) -> _Function:
    """Compiles a function that Python calls. It releases the GIL, and is cached on disk."""
    return _cached(function, vectorise=False)


def vector_kernel(function: _Function) -> _Function:
    """A kernel with long, plain loops, which are worth the time that vectorising them takes."""
    return _cached(function, vectorise=True)


def _cached(function: _Function, vectorise: bool) -> _Function:
    dispatcher = kernel_dispatcher(function, {"nogil": True, **_OPTIONS}, vectorise)
    if folder := cache_folder():
        dispatcher._cache = KernelCache(function, folder)
    return cast(_Function, dispatcher)


@contextmanager
def on_compiling(announce: Callable[[], object]) -> Iterator[None]:
    """Calls `announce` once if a kernel has to be compiled, rather than loaded from the cache."""

    class Listener(event.Listener):
        announced = False

        def on_start(self, _: object) -> None:
            if not self.announced:
                self.announced = True
                announce()

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield
