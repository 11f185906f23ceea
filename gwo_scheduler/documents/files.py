"""The one place where users' files are read and written."""

import contextlib
import os
import secrets
import stat
from collections.abc import Callable, Iterator
from pathlib import Path

from gwo_scheduler.documents.errors import InputError, nearest
from gwo_scheduler.documents.text_encoding import decode

MAX_BYTES = 20_000_000


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as stream:
            data = stream.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: can't be read: {error.strerror}{_neighbour(path)}") from None
    except ValueError:
        raise InputError(f"{str(path)!r} can't be a file's name here") from None
    if len(data) > MAX_BYTES:
        raise InputError(f"{path}: is larger than the limit of {MAX_BYTES // 10**6} MB")
    return data


def read_text(path: Path) -> str:
    """The file's text, without a byte-order mark and with every line ended by LF."""
    return decode(read_bytes(path), path)[0]


def _neighbour(path: Path) -> str:
    """A hint at the file that a misspelt name may mean."""
    try:
        names = [] if path.exists() else os.listdir(path.parent)
    except OSError:
        return ""
    close = nearest(path.name, names, likeness=0.8)
    return f"; did you mean {close!r}?" if close else ""


@contextlib.contextmanager
def writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: can't be written: {error.strerror}") from None


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: can't be made a folder: {error.strerror}") from None


def require_writable(path: Path) -> None:
    """Fail now if `write_whole` would fail later, before work is spent on the content."""
    if os.path.isdir(path):
        raise InputError(f"{path}: can't be written: it is a folder")
    if _is_stream(path):
        return
    with writing(path):
        _require_unprotected(path)
        probe = _scratch_beside(real_path(path))
        probe.touch(exist_ok=False)
        probe.unlink()


def write_whole(path: Path, data: bytes) -> None:
    """Replace the file in one step, so that a failure leaves the old content."""
    with writing(path):
        if _is_stream(path):
            path.write_bytes(data)
            return
        _require_unprotected(path)
        target = real_path(path)
        scratch = _scratch_beside(target)
        try:
            with scratch.open("xb") as stream:
                stream.write(data)
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                scratch.chmod(stat.S_IMODE(target.stat().st_mode))
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)


def write_each(*writers: Callable[[], object]) -> None:
    """One that fails costs none of the others. Raises InputError, with every failure in a line."""
    failures = []
    for write in writers:
        try:
            write()
        except InputError as error:
            failures.append(str(error))
    if failures:
        more = [f"and {len(failures) - 3} more"] * (len(failures) > 3)
        raise InputError("; ".join(failures[:3] + more))


def real_path(path: Path) -> Path:
    """Unlike `Path.resolve`, it leaves a loop of links for opening the file to report."""
    return Path(os.path.realpath(path))


def _require_unprotected(path: Path) -> None:
    """Replacing a file would get round its write protection."""
    with contextlib.suppress(FileNotFoundError):
        os.close(os.open(path, os.O_WRONLY))


def _is_stream(path: Path) -> bool:
    """Pipes and devices such as /dev/stdout must be written to, never replaced."""
    return os.path.exists(path) and not os.path.isfile(path)


def _scratch_beside(path: Path) -> Path:
    return path.with_name(f".{secrets.token_hex(6)}.part")
