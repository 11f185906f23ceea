"""Keeps the user's Matplotlib settings, in files or the environment, from breaking a picture."""

import importlib
import logging
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

# The user's choice of fonts is harmless, so it holds.
_KEPT = (
    *("font.family", "font.sans-serif", "font.serif", "font.monospace"),
    *("svg.fonttype", "pdf.fonttype"),
    "backend",  # no figure of ours has one, and reading it would load one
)


def import_matplotlib() -> None:
    """The import itself reads the settings, and raises for some of them."""
    with _silenced():
        try:
            importlib.import_module("matplotlib")
        except ImportError:
            raise
        except Exception:
            _import_without_settings()


@contextmanager
def own_settings() -> Iterator[None]:
    """For all of a picture's making, since artists read the settings as they are made."""
    import matplotlib

    is_date = os.environ.get("SOURCE_DATE_EPOCH", "0").isdecimal()
    hidden = () if is_date else ("SOURCE_DATE_EPOCH",)
    usual = matplotlib.rcParamsDefault
    defaults = {key: usual[key] for key in usual if key not in _KEPT}
    with _silenced(), _unset(*hidden), matplotlib.rc_context(defaults):
        yield


def _import_without_settings() -> None:
    for name, module in list(sys.modules.items()):
        if name.startswith("matplotlib.") and str(getattr(module, "__file__", "")).endswith(".py"):
            del sys.modules[name]
    # A matplotlibrc in the current folder comes before any other.
    here = os.open(".", os.O_RDONLY)
    with tempfile.TemporaryDirectory() as folder, _unset("MPLBACKEND"):
        Path(folder, "matplotlibrc").touch()
        os.chdir(folder)
        try:
            importlib.import_module("matplotlib")
        finally:
            os.fchdir(here)
            os.close(here)


@contextmanager
def _unset(*variables: str) -> Iterator[None]:
    usual = {}
    for name in variables:
        with suppress(KeyError):
            usual[name] = os.environ.pop(name)
    try:
        yield
    finally:
        os.environ.update(usual)


@contextmanager
def _silenced() -> Iterator[None]:
    """Of its complaints about settings that we don't use, or a font that it falls back from."""
    logger = logging.getLogger("matplotlib")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        logger.setLevel(level)
