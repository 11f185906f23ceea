"""What a kernel's machine code depends on. Numba's own cache would miss a change in a callee."""

import hashlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import llvmlite
import numba
import numpy as np

_DECORATOR = re.compile(rb"^@(bundle|inner|kernel|vector_kernel)\b|^def kernel\(", re.MULTILINE)
_SETTINGS = ("BOUNDSCHECK", "DEBUGINFO_DEFAULT", "LOOP_VECTORIZE", "OPT", "USING_SVML")


def sources_digest(search: Path) -> str:
    """Of the files under `search` that hold compiled code, or say how it is compiled."""
    digest = hashlib.sha256()
    for path in sorted(search.rglob("[!.]*.py")):
        source = path.read_bytes()
        if path.parent.name == "compiler" or _DECORATOR.search(source):
            digest.update(source)
    return digest.hexdigest()[:12]


def fingerprint(function: Any, signature: Any, processor: Any) -> bytes:
    """Covers the constants that compiling freezes, whichever file they come from."""
    versions = (sys.version, numba.__version__, llvmlite.__version__, np.__version__)
    settings = [getattr(numba.config, name, None) for name in _SETTINGS]
    facts = (versions, settings, processor, str(signature), list(_describe(function, set())))
    return hashlib.sha256(repr(facts).encode()).digest()


def _describe(value: Any, seen: set[Any]) -> Iterator[object]:
    value = getattr(value, "py_func", value)
    if isinstance(value, FunctionType):
        yield value.__module__, value.__qualname__
        if value not in seen:
            seen.add(value)
            cells = tuple(cell.cell_contents for cell in value.__closure__ or ())
            yield from _describe((value.__defaults__, cells), seen)
            yield from _describe_code(value.__code__, value.__globals__, seen)
    elif isinstance(value, tuple):
        yield [list(_describe(each, seen)) for each in value]
    elif isinstance(value, np.ndarray):
        yield value.dtype, value.shape, value.tobytes()
    else:
        # Other objects' text may hold an address, which no later process would match.
        yield value.__name__ if isinstance(value, ModuleType) or callable(value) else value


def _describe_code(code: CodeType, scope: dict[str, Any], seen: set[Any]) -> Iterator[object]:
    yield code.co_code, code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _describe_code(constant, scope, seen)
        else:
            yield constant
    used = [scope[name] for name in code.co_names if name in scope]
    for module in [each for each in used if isinstance(each, ModuleType) and each is not np]:
        used += [vars(module)[name] for name in code.co_names if name in vars(module)]
    yield from _describe(tuple(used), seen)
