"""An xlsx workbook's sheets as text. Its size is checked before openpyxl unpacks anything."""

import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterator
from itertools import repeat
from pathlib import Path
from typing import Any

from gwo_scheduler.documents.errors import InputError, LimitError
from gwo_scheduler.documents.files import MAX_BYTES
from gwo_scheduler.documents.sheets.sheet import MAX_CELLS, MAX_ROWS, NO_RESULT, Row, Sheet
from gwo_scheduler.documents.sheets.xlsx_cells import MergedCells, cell_text
from gwo_scheduler.documents.text_encoding import tidy

MAX_UNPACKED_BYTES = 50_000_000

_XML_LIMITS = {
    "elements": 1_200_000,  # a cell takes two or three
    "other elements": 300_000,  # in styles and the like, which cost more to read
    "attributes": 2_500_000,
    "sheets": 500,
}
_LONGEST_TAG = 250_000  # the XML parser's time grows with the square of this
_BULK = re.compile(r"worksheets/|sharedStrings|calcChain|pivotCache|drawings/")
_MAX_ROWS_WITH_EMPTY = 3 * 1_048_576  # formatting can reach a sheet's last row
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")
_SAVE_AS = "save it as .xlsx or as CSV"


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_workbook(data: bytes, path: Path) -> tuple[list[Sheet], list[str]]:
    """The sheets that are neither hidden nor empty, and the names of the hidden ones."""
    if not data.startswith(b"PK"):
        raise InputError(f"{path}: is an old .xls workbook, or has a password; {_SAVE_AS}")
    try:
        has_formulas = _inspect(data, path)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            return _SheetReader(path).sheets(_transitional(data), has_formulas)
    except InputError:
        raise
    except Exception as error:  # openpyxl has no error of its own for a damaged file
        cause = str(error).partition("\n")[0][:100] or type(error).__name__
        raise InputError(f"{path}: is a damaged workbook ({cause}); {_SAVE_AS}") from None


def _inspect(data: bytes, path: Path) -> bool:
    """Refuses a workbook that is too large once unpacked. Tells whether it may hold formulas."""
    too_large = "; copy the tables to a new workbook, or save them as CSV"
    counts: Counter[str] = Counter()
    has_formulas = False
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if not any(name.endswith("workbook.xml") for name in archive.namelist()):
            raise InputError(f"{path}: is not an .xlsx workbook; {_SAVE_AS}")
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
            limit = MAX_UNPACKED_BYTES // 10**6
            raise LimitError(f"{path}: unpacks to more than the limit of {limit} MB{too_large}")
        for name, xml in _xml_parts(archive):
            if b"<!ENTITY" in xml:
                raise LimitError(f"{path}: defines XML entities, which can expand without limit")
            starts = range(0, len(xml) - _LONGEST_TAG, _LONGEST_TAG)
            if any(xml.find(b"<", at, at + _LONGEST_TAG) < 0 for at in starts):
                raise LimitError(f"{path}: has an overlong entry in {name}{too_large}")
            elements = xml.count(b"<") - xml.count(b"</")
            counts["elements"] += elements
            counts["other elements"] += 0 if _BULK.search(name) else elements
            counts["attributes"] += xml.count(b"=")
            counts["sheets"] += xml.count(b"sheetId=") if name.endswith("workbook.xml") else 0
            has_formulas = has_formulas or bool(re.search(rb"<(\w+:)?f[ >]", xml))
    if any(counts[kind] > most for kind, most in _XML_LIMITS.items()):
        raise LimitError(f"{path}: has too many cells, styles or sheets{too_large}")
    return has_formulas


def _xml_parts(archive: zipfile.ZipFile) -> Iterator[tuple[str, bytes]]:
    """Not pictures and the like. Without its zeros, UTF-16 can be searched as UTF-8 is."""
    for part in archive.infolist():
        with archive.open(part) as stream:
            content = stream.read(part.file_size).replace(b"\0", b"")
        if re.match(rb"[\s\xef\xbb\xbf\xfe\xff]*<", content):
            yield part.filename, content


def _transitional(data: bytes) -> bytes:
    """openpyxl knows Strict Open XML only by the namespaces of the usual kind."""
    usual = rb"http://schemas.openxmlformats.org/\1/2006/"
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if not _STRICT.search(_workbook_xml(archive)):
            return data
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w") as copy:
            for name, xml in _xml_parts(archive):
                copy.writestr(name, _STRICT.sub(usual, xml).replace(b' conformance="strict"', b""))
    return stream.getvalue()


def _workbook_xml(archive: zipfile.ZipFile) -> bytes:
    return archive.read(next(n for n in archive.namelist() if n.endswith("workbook.xml")))


class _SheetReader:
    """Counts what it reads, since a few bytes can stand for many empty cells or a long text."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._rows = self._rows_with_empty = self._cells = self._letters = 0
        self._is_uncalculated = False

    def sheets(self, data: bytes, has_formulas: bool) -> tuple[list[Sheet], list[str]]:
        from openpyxl import load_workbook

        values: Any = load_workbook(
            io.BytesIO(data), read_only=True, data_only=True, keep_links=False
        )
        formulas = None
        if has_formulas:
            formulas = load_workbook(io.BytesIO(data), read_only=True, keep_links=False)
        sheets = []
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            # A program that writes formulas asks for this, and saves 0 as each one's result.
            flag = re.search(rb"fullCalcOnLoad=.(1|true)", _workbook_xml(archive))
            self._is_uncalculated = bool(flag)
            for sheet in values.worksheets:
                if sheet.sheet_state == "visible":
                    # openpyxl tells of merged cells only when it loads a whole workbook.
                    merged = MergedCells(archive.read(sheet._worksheet_path))
                    sources = formulas[sheet.title] if formulas else None
                    rows = list(self._read(sheet, sources, merged))
                    sheets += [Sheet(self._path, rows, tidy(sheet.title))] if rows else []
        return sheets, [tidy(s.title) for s in values.worksheets if s.sheet_state != "visible"]

    def _read(self, values: Any, formulas: Any, merged: MergedCells) -> Iterator[Row]:
        for sheet in filter(None, [values, formulas]):
            sheet.reset_dimensions()  # the size that a file states is often wrong
        both = zip(values.rows, formulas.rows if formulas else repeat(()), strict=False)
        for number, (cells, sources) in enumerate(both, 1):
            self._rows_with_empty += 1
            if not cells and self._rows_with_empty <= _MAX_ROWS_WITH_EMPTY:
                continue
            texts = [cell_text(cell) for cell in cells]
            for column, source in enumerate(sources):
                if source.data_type == "f" and self._lacks_result(cells[column], texts[column]):
                    texts[column] = NO_RESULT
            inherited = merged.fill(number, texts) if any(texts) else frozenset()
            self._count(texts)
            if any(texts):
                yield Row(number, texts, inherited)

    def _lacks_result(self, cell: Any, text: str) -> bool:
        if not text:
            return bool(cell.data_type == "n")
        return self._is_uncalculated and bool(re.fullmatch(r"[0:.]+( \w+)?", text))

    def _count(self, texts: list[str]) -> None:
        self._rows += any(texts)
        self._cells += len(texts)
        self._letters += sum(map(len, texts))
        if self._rows > MAX_ROWS or self._rows_with_empty > _MAX_ROWS_WITH_EMPTY:
            raise LimitError(f"{self._path}: has more than {MAX_ROWS:,} rows")
        if self._cells > MAX_CELLS:
            raise LimitError(
                f"{self._path}: has more than {MAX_CELLS:,} cells, with the empty ones in between"
            )
        if self._letters > MAX_BYTES:
            raise LimitError(f"{self._path}: holds more than {MAX_BYTES // 10**6} MB of text")
