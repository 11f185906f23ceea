"""Importing Numba, whatever lies beside it."""

import logging
import os
import subprocess
import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from gwo_scheduler.documents.libraries import BrokenLibraryError, importing

# Numba looks for these, though the kernels need neither. They are slow to import, and an old
# coverage or a broken SciPy would take Numba down with it.
_UNNEEDED = ("coverage", "scipy")


def load_numba() -> None:
    """Call this before importing Numba."""
    if failure := _failure_to_load():
        raise BrokenLibraryError(failure)


@cache  # A second try would meet a half-imported Numba, and name the wrong cause.
def _failure_to_load() -> str | None:
    variables = sorted(name for name in os.environ if name.startswith("NUMBA_"))
    suspects = [name for name in variables if name != "NUMBA_CACHE_DIR"]
    try:
        with importing("numba", suspects), _hiding_unneeded(), _brief_warnings():
            if {"NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES"}.intersection(variables):
                _require_usable_processor()
            from numba.core.registry import cpu_target

            cpu_target.target_context.refresh()  # imports the rest of it
    except BrokenLibraryError as error:
        return str(error)
    return None


def _require_usable_processor() -> None:
    """LLVM ends the whole process over a processor that it can't compile for, so another tries."""
    program = (
        f"import sys; sys.modules.update(dict.fromkeys({_UNNEEDED}));"
        "import numba; numba.njit(lambda x: x / 3)(1.0)"
    )
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    trial = subprocess.run([sys.executable, "-c", program], env=environment, capture_output=True)
    if trial.returncode:
        raise RuntimeError("it can't compile for the processor that is named")


@contextmanager
def _hiding_unneeded() -> Iterator[None]:
    """From this thread alone, as another may be importing SciPy."""
    thread = threading.get_ident()

    class Finder:
        def find_spec(self, name: str, *_: object) -> None:
            if threading.get_ident() == thread and name.partition(".")[0] in _UNNEEDED:
                raise ModuleNotFoundError(name)

    finder, coverage = Finder(), sys.modules.pop("coverage", None)
    # New lists, since other threads may be going through the present one.
    sys.meta_path = [finder, *sys.meta_path]
    try:
        yield
    finally:
        sys.meta_path = [each for each in sys.meta_path if each is not finder]
        if coverage:
            sys.modules["coverage"] = coverage


@contextmanager
def _brief_warnings() -> Iterator[None]:
    """Numba ignores a variable that it can't read, but puts a traceback in its warning."""
    usual = warnings.showwarning

    def show(message: Warning | str, *_: object, **__: object) -> None:
        logging.getLogger(__name__).warning("%s", str(message).partition("\n")[0])

    warnings.showwarning = show
    try:
        yield
    finally:
        warnings.showwarning = usual
