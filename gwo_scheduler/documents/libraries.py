"""A library that is missing or broken costs one line, which names the remedy."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from gwo_scheduler.documents.errors import InputError


class BrokenLibraryError(InputError, ImportError):
    pass


@contextmanager
def importing(package: str, variables: Sequence[str] = ()) -> Iterator[None]:
    """`package` is its name for pip. `variables` are the environment's likely culprits."""
    try:
        yield
    except Exception as error:  # a mismatch between libraries can raise anything
        cause = str(error).strip().partition("\n")[0].rstrip(".") or type(error).__name__
        # Beside NumPy 1 there may be a ROS install, which NumPy 2 would break.
        has_numpy_1 = getattr(sys.modules.get("numpy"), "__version__", "").startswith("1.")
        packages = f'{package} "numpy<2"' if has_numpy_1 else package
        remedy = f"run `pip install --force-reinstall {packages}`"
        if variables:
            remedy = f"unset {', '.join(variables)}, or {remedy}"
        raise BrokenLibraryError(f"{package} can't be loaded ({cause}): {remedy}") from None
