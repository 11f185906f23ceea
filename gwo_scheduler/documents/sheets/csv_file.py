"""Tables in text files: cells set off by tabs, semicolons, commas, bars or spaces."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from gwo_scheduler.documents.errors import InputError, LimitError
from gwo_scheduler.documents.numbers import is_number
from gwo_scheduler.documents.sheets.sheet import MAX_CELLS, MAX_ROWS, MAX_TITLE_ROWS, Row, Sheet

_SEPARATORS = ("\t", ";", ",", "|", " ")  # the first wins a tie
_DECLARED = re.compile(r'\s*"?sep=([^\w\n"])"?[;,\t ]*$', re.IGNORECASE | re.MULTILINE)
_STILL_JOINED = re.compile(r"[\t;,|]|^[\d.]+ +\d")
# How text is kept from being taken for a number or a formula: ="01" and '+z.
_GUARDED = re.compile(r"""="(.*)"|'([-+=@].*)""")
_SAMPLE_LENGTH = 100_000


def read_delimited(text: str, path: Path) -> Sheet:
    if declared := _DECLARED.match(text):
        separator = declared[1]
        text = "\n" * declared[0].count("\n") + text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda candidate: _fit(text, candidate))
    marks = text.count(separator) if separator != " " else _count_words(text)
    if marks > MAX_CELLS:
        raise LimitError(f"{path}: has more than {MAX_CELLS:,} cells")
    rows = list(islice(_rows(text, separator, path), MAX_ROWS + 1))
    if len(rows) > MAX_ROWS:
        raise LimitError(f"{path}: has more than {MAX_ROWS:,} rows")
    return Sheet(path, rows, separator=separator)


def read_head(text: str, path: Path) -> Sheet:
    """The first rows alone, to tell what kind of file this is."""
    try:
        return read_delimited(_sample(text).replace('"', ""), path)
    except InputError:
        return Sheet(path, [])


def _sample(text: str) -> str:
    lines = text.lstrip("\n")[:_SAMPLE_LENGTH].split("\n")
    return "\n".join(islice(filter(str.strip, lines), 2 * MAX_TITLE_ROWS))


def _count_words(text: str) -> int:
    return sum(1 for _ in islice(re.finditer(r"\S+", text), MAX_CELLS + 1))


def _fit(text: str, separator: str) -> int:
    """How many whole cells it gives. Names hold spaces, so for those only numbers count."""
    lines = _sample(text).split("\n")
    if separator == " ":
        return sum(_spaced_numbers(line) for line in lines if " " in line)
    rows = (next(csv.reader([line], delimiter=separator, skipinitialspace=True)) for line in lines)
    cells = (cell.strip() for row in rows if len(row) > 1 for cell in row)
    return sum(is_number(cell) or not _STILL_JOINED.search(cell) for cell in cells if cell)


def _spaced_numbers(line: str) -> int:
    """Not those of a list within a cell, such as the predecessors in `P,40,M1,5,10 20 30`."""
    words = _words(line)
    texts = [word for word in words if not is_number(word) and word.strip("-xX")]
    has_cells = re.search("[;,|]", "".join(texts)) or ("\t" in line and len(texts) > 1)
    return 0 if has_cells else sum(map(is_number, words))


def _words(line: str) -> list[str]:
    return [word.strip('"') for word in line.partition("#")[0].split()]


def _rows(text: str, separator: str, path: Path) -> Iterator[Row]:
    for number, cells in _split(text, separator, path):
        if any(cells) and not _is_comment(cells):
            yield Row(number, [_unguarded(cell) for cell in cells])


def _is_comment(cells: list[str]) -> bool:
    """`#12` and `# 12` are names."""
    marks = ("# ",) if any(cells[1:]) else ("#", "```")
    return cells[0].startswith(marks) and not cells[0][1:].strip().isdigit()


def _split(text: str, separator: str, path: Path) -> Iterator[tuple[int, list[str]]]:
    if separator == " ":
        yield from enumerate(map(_words, io.StringIO(text)), 1)
        return
    # A quote that is never closed takes in the rest of the file, and this last line with it.
    reader = csv.reader(io.StringIO(f"{text}\n\x1a"), delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if cells == ["\x1a"]:
                return
            if reader.line_num > number and _swallows_rows(cells, separator):
                break
            yield number, [cell.strip() for cell in cells]
            number = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"{path}:{number}: a cell has more than {csv.field_size_limit():,} characters,"
            " or a quote is not closed"
        ) from None
    raise InputError(f'{path}:{number}: a quote (") is not closed')


def _swallows_rows(cells: list[str], separator: str) -> bool:
    """Whether a quoted cell runs to the file's end, or holds a line as wide as its own row."""
    later_lines = (line for cell in cells for line in cell.split("\n")[1:])
    width = max(3, len(cells) - 1)
    return cells[-1].endswith("\x1a") or any(line.count(separator) >= width for line in later_lines)


def _unguarded(cell: str) -> str:
    guarded = _GUARDED.fullmatch(cell) if cell.startswith(("=", "'")) else None
    return guarded[1] or guarded[2] or "" if guarded else cell
