"""From a file's bytes to its text."""

import codecs
import re
import unicodedata
from pathlib import Path

from gwo_scheduler.documents.errors import InputError, LimitError

MAX_LINES = 1_000_000

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ODD_SPACE = re.compile("[\xa0\u2007\u2009\u202f\u3000]")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060]")

# A byte that is not UTF-8 is first decoded as a lone surrogate.
_STRAY = re.compile("[\udc80-\udcff]")
_WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_STRAY_COMMENT = re.compile(r"(?:^| )# .*", re.MULTILINE)
# Western text has accented letters singly or in pairs, and few symbols. Other scripts come in runs.
_NOT_WESTERN = re.compile(
    r"[^\0-\x7f\xa0]{3}|[¡-¿][À-ÿ]|[À-ÿ][¡-¬¶\xb8¼-¿]|[\ufffdƒ†‡\u02c6‰\u02dc¤¦¨¬¯\xb8]"
)


def decode(data: bytes, path: Path, encoding: str | None = None) -> tuple[str, str]:
    """The text with every line ended by LF, and a note for the user if its code page was assumed.

    `encoding` holds for a file that neither has a byte-order mark nor is UTF-8.
    """
    note = ""
    if wide := _wide_encoding(data):
        text = _decode_as(wide, data, path)
    else:
        text = data.decode("utf-8", "surrogateescape")
    if "\0" in text:
        raise InputError(f"{path}: is not a text file; save it as UTF-8")
    if max(map(text.count, "\n\r")) > MAX_LINES:
        raise LimitError(f"{path}: has more than {MAX_LINES:,} lines")
    if not text.isascii() and _STRAY.search(text):
        if encoding:
            text = _decode_as(encoding, data, path)
        else:
            text, note = _decode_western(_with_plain_line_ends(text), path)
    return tidy(_with_plain_line_ends(text).rstrip("\x1a")), note


def tidy(text: str) -> str:
    """One spelling for each accent and space, and nothing that can't be seen."""
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", _ODD_SPACE.sub(" ", text)))


def require_encoding(name: str) -> None:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {name!r}; expected a name such as cp1250") from None


def _with_plain_line_ends(text: str) -> str:
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _wide_encoding(data: bytes) -> str | None:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    # Without a mark, UTF-16 shows by a zero in nearly every second byte.
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > len(data[:400]) / 4 and not min(even, odd):
        return "utf-16-be" if even else "utf-16-le"
    return None


def _decode_as(encoding: str, data: bytes, path: Path) -> str:
    try:
        return data.decode(encoding)
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"{path}:{line}: is not {encoding.upper()} text; save the file as UTF-8"
        ) from None


def _decode_western(text: str, path: Path) -> tuple[str, str]:
    """Windows-1252, where that gives likely words. Nothing in a file names its code page."""
    remedy = "save the file as UTF-8, or name its code page with --encoding"
    content = _STRAY_COMMENT.sub("", text)
    western = content.translate(_WESTERN)
    for odd in _NOT_WESTERN.finditer(western):
        if _STRAY.search(content, *odd.span()):
            line = content.count("\n", 0, odd.start()) + 1
            raise InputError(
                f"{path}:{line}: is neither UTF-8 nor Western European text; {remedy},"
                " such as cp1250 (Central European), cp1251 (Cyrillic), cp932, gbk or cp949"
            )
    note = f"{path} is not UTF-8, and was read as Windows-1252"
    if stray := _STRAY.search(content):
        at, line = stray.start(), content.count("\n", 0, stray.start()) + 1
        before = re.split(r"\W", western[max(0, at - 20) : at])[-1]
        after = re.split(r"\W", western[at + 1 : at + 20])[0]
        note += f", so line {line} has {before + western[at] + after!r}"
    return text.translate(_WESTERN), f"{note}. If that is wrong, {remedy}."
