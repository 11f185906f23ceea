"""A small file of each format that is read, and ways to save it."""

import csv
import io
import zipfile
from dataclasses import replace

from openpyxl import Workbook

CELL = """format: 1
machines: [saw, 01]
travel:
  to: [saw, 01]
  from:
    saw: [0, 2.5]
    01: [0, 0]
parts:
  no:
    plan: [a, {any_order: [b, {either: [c, []]}]}]
    operations:
      a: {saw: 1}
      b: {01: 2}
      c: {saw: 3, 01: 4}
"""
FLEXIBLE = "2 3 1.5\n2 1 1 5 2 2 4 3 6\n1 1 3 2.5\n"
FROM_ZERO = "2 3\n2 1 0 5 2 1 4 2 6\n1 1 2 2.5\n"
MATRIX = "9 1 2 3\n4 -1 0 6\n7 8 0 9.5\n1 1 1 99"
CLASSIC = "# two jobs\n2 3\n0 5 2 4 1 3\n2 1 1 2 0 6\n"
IPPS = """1 2 8
out
0 1 6
1 (2,3,4)
2 5
3 5
4 7
5 7
6 7
in
5 (2,3)
7 (4,5)
info
0 start
1 supernode
2 1 1 3
3 2 1 4 2 5
4 1 2 9
5 1 2 1
6 1 1 2
7 end
"""
ROUTING = """part,operation,machine,tool,tads,seconds
Gehäuse,10,Säge,T1,+z -z,2.5
Gehäuse,10,Fräse,T2,+z,4
Gehäuse,20,drill,,,90
01,10,Fräse,T2,-x,1.125
01,20,Säge,T1,+z,1200
"""
TRAVEL = """from,Säge,Fräse,drill
Säge,0,4,7.5
Fräse,4,0,3
drill,7.5,3,0
"""
FLOOR = """format: 1
unit: cm
table: {centre: [50, 30], size: [100, 60]}
home: {at: [50, 10], heading: 90}
stations:
  Säge:
    stop: {at: [16, 30], heading: 180}
    machine: {centre: [6, 30], size: [8, 10]}
  Fräse:
    stop: {at: [84, 30], heading: 0}
    machine: {centre: [94, 30], size: [8, 10]}
  drill:
    stop: {at: [50, 44.5], heading: 90}
    machine: {centre: [50, 55], size: [10, 8]}
obstacles:
  post: {corners: [[48, 26], [52, 26], [50, 30]]}
"""
SCHEDULE = """{"format": 1,
 "operations": [
  {"part": "Gehäuse", "operation": "10", "machine": "Säge", "start": 0, "end": 2.5}],
 "trips": [
  {"robot": "R1", "part": null, "from": "Säge", "to": "drill", "start": 2.5, "end": 10}]}
"""


def rows_of(text):
    return list(csv.reader(io.StringIO(text)))


def text_of(rows, separator=",", **options):
    stream = io.StringIO()
    csv.writer(stream, delimiter=separator, lineterminator="\n", **options).writerows(rows)
    return stream.getvalue()


def book_of(**sheets):
    """Numbers are stored as numbers, as when they are typed into a spreadsheet."""
    book = Workbook()
    book.remove(book.active)
    for title, text in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows_of(text):
            is_number = [cell != "01" and cell.replace(".", "").isdigit() for cell in row]
            sheet.append(
                [float(c) if n else c or None for c, n in zip(row, is_number, strict=True)]
            )
    return book


def saved(book):
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def rezipped(data, change, ending=""):
    """The workbook with a change to each part whose name has that ending."""
    stream = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(data)) as old,
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name.endswith(ending) else old.read(name))
    return stream.getvalue()


def write(path, content):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def content_of(cell):
    """What a cell holds, whichever file it came from and whether that named its unit."""
    return replace(cell, name="", note="", time_unit="")
