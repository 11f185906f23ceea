"""Kernels on disk. Whatever is wrong with one, it is compiled anew and saved over the damage.

A kernel's code is in a `.nbc` file. The `.nbi` beside it holds a checksum of that code with
the kernel's fingerprint, so nothing is loaded that was changed or made for something else.
"""

import hashlib
import os
import pickle
import shutil
import uuid
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, compiler, serialize

from gwo_scheduler.search.compiler.fingerprint import fingerprint, sources_digest


class KernelCache(caching.NullCache):
    """Takes the place of a dispatcher's own cache."""

    def __init__(self, function: Callable[..., Any], folder: Path) -> None:
        self._function, self._folder = function, folder

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(Exception):
            key, index, data = self._entry(signature, context)
            if index.is_file() and data.is_file():  # reading a pipe would never end
                code = data.read_bytes()
                if index.read_bytes() == _checksum(key, code):
                    return compiler.CompileResult._rebuild(context, *pickle.loads(code))
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(Exception):
            if result.library.has_dynamic_globals:  # addresses that hold in this process alone
                return
            key, index, data = self._entry(signature, result.target_context)
            code = serialize.dumps(result._reduce())
            self._folder.mkdir(parents=True, exist_ok=True)
            _replace(data, code)
            _replace(index, _checksum(key, code))

    def _entry(self, signature: Any, context: Any) -> tuple[bytes, Path, Path]:
        key = fingerprint(self._function, signature, context.codegen().magic_tuple())
        name = f"{self._function.__name__}-{key.hex()[:16]}"
        return key, self._folder / f"{name}.nbi", self._folder / f"{name}.nbc"


def _checksum(key: bytes, code: bytes) -> bytes:
    return hashlib.sha256(key + code).hexdigest().encode()


def _replace(path: Path, content: bytes) -> None:
    draft = path.with_name(f"{uuid.uuid4().hex}.tmp")
    try:
        draft.write_bytes(content)
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


@cache
def cache_folder() -> Path | None:
    """The first that can be written, if any."""
    search = Path(__file__).parents[1]
    name = f"kernels-{sources_digest(search)}"
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    for base in (numba.config.CACHE_DIR, Path(user_cache, "gwo_scheduler"), search / "__pycache__"):
        if base and os.path.isabs(base):
            folder = Path(base, name)
            with suppress(OSError):
                folder.mkdir(parents=True, exist_ok=True)
                if os.access(folder, os.R_OK | os.W_OK | os.X_OK):
                    return folder
    return None
