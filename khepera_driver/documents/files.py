"""The one place where users' files are decoded and written."""

import codecs
import os
import secrets
import stat
from pathlib import Path

from khepera_driver.documents.errors import InputError

MAX_BYTES = 20_000_000

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: Path) -> str:
    """The file's text, without a byte-order mark and with every line ended by LF."""
    try:
        with path.open("rb") as stream:
            data = stream.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: can't be read: {error.strerror}") from None
    if len(data) > MAX_BYTES:
        raise InputError(f"{path}: is larger than the limit of {MAX_BYTES // 10**6} MB")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{path}:{line}: is not {encoding.upper()} text; save the file as UTF-8"
        ) from None
    if "\0" in text:
        raise InputError(f"{path}: is not a text file; save it as UTF-8")
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def require_writable(path: Path) -> None:
    """Fail now if `write_whole` would fail later, before work is spent on the content."""
    if path.is_dir():
        raise InputError(f"{path}: can't be written: it is a folder")
    if _is_stream(path):
        return
    try:
        probe = _scratch_beside(path.resolve())
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError as error:
        raise InputError(f"{path}: can't be written: {error.strerror}") from None


def write_whole(path: Path, data: bytes) -> None:
    """Replace the file in one step, so that a failure leaves the old content."""
    try:
        if _is_stream(path):
            path.write_bytes(data)
            return
        target = path.resolve()
        scratch = _scratch_beside(target)
        try:
            scratch.write_bytes(data)
            if target.exists():
                scratch.chmod(stat.S_IMODE(target.stat().st_mode))
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: can't be written: {error.strerror}") from None


def _is_stream(path: Path) -> bool:
    """Pipes and devices such as /dev/stdout must be written to, never replaced."""
    return os.path.exists(path) and not os.path.isfile(path)


def _scratch_beside(path: Path) -> Path:
    return path.with_name(f".{secrets.token_hex(6)}.part")
