"""The forms that people save each kind of file in. `FORMS` pairs kinds with their changes."""

import csv
import datetime
import re
import unicodedata

from formats.edits import (
    as_list,
    below_header,
    each_row,
    header,
    labelled,
    matrix,
    merge_parts,
    put,
    restyled,
    semicolons,
    swap,
    with_saved_result,
)
from formats.samples import (
    CELL,
    CLASSIC,
    FLEXIBLE,
    FLOOR,
    IPPS,
    MATRIX,
    ROUTING,
    SCHEDULE,
    TRAVEL,
    book_of,
    rezipped,
    rows_of,
    saved,
    text_of,
)

CLEAN = {
    "cell": CELL.replace("saw", "Säge"),
    "floor": FLOOR,
    "routing": ROUTING,
    "travel": TRAVEL,
    "matrix": MATRIX,
    "flexible": FLEXIBLE + MATRIX,
    "classic": CLASSIC,
    "ipps": IPPS,
    "schedule": SCHEDULE,
}
TEXT = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "two boms": lambda text: f"\ufeff{text}".encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 big-endian": lambda text: f"\ufeff{text}".encode("utf-16-be"),
    "utf-16 with no bom": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "cp1252": lambda text: text.encode("cp1252"),
    "one cp1252 letter": lambda text: text.encode().replace("ä".encode(), b"\xe4", 1),
    "separate accents": lambda text: unicodedata.normalize("NFD", text),
    "crlf": swap("\n", "\r\n"),
    "cr": swap("\n", "\r"),
    "mixed line ends": lambda text: text.replace("\n", "\r\n", 2),
    "no last line end": str.rstrip,
    "dos end mark": lambda text: f"{text}\x1a",
    "empty lines": lambda text: "\n\n" + text.replace("\n", "\n \n"),
    "trailing spaces": swap("\n", "  \n"),
    "no-break spaces": lambda text: text.replace(" ", "\xa0"),
}
COMMENTED = {"cp1251 comment": lambda text: "# Цех\n".encode("cp1251") + text.encode()}
TABLE = {
    "tabs": each_row(list, separator="\t"),
    "excel unicode text": lambda text: text_of(rows_of(text), "\t").encode("utf-16"),
    "semicolons": each_row(list, separator=";"),
    "semicolons and decimal commas": semicolons,
    "tabs and decimal commas": lambda text: semicolons(text).replace(";", "\t"),
    "quoted decimal commas": each_row(lambda row: [cell.replace(".", ",") for cell in row]),
    "sep line": lambda text: "sep=;\n" + semicolons(text),
    "markdown": lambda text: below_header("|---|---|")(
        each_row(lambda row: ["", *(f" {cell} " for cell in row), ""], separator="|")(text)
    ),
    "all quoted": each_row(list, quoting=csv.QUOTE_ALL),
    "title": lambda text: f"Line 3, week 12\n\n{text}",
    "title with commas": lambda text: f"Line 3, hall 2, rev. 4\nby A, B, C\n{semicolons(text)}",
    "export details": lambda text: f"Parts: housings\nFormat: CSV\n# Exported: 2024-01-02\n{text}",
    "empty rows": swap("\n", "\n,,,\n"),
    "spaces round cells": swap(",", " , "),
    "header in capitals": header(str.upper),
    "reversed columns": each_row(lambda row: row[::-1]),
    "empty first column": each_row(lambda row: ["", *row]),
    "empty last column": each_row(lambda row: [*row, ""]),
    "extra column": lambda text: text.replace("\n", ',"ok, checked\ntwice"\n'),
    "repeated header": below_header(""),
    "units row": below_header(",-,s,-"),
    "totals row": lambda text: f"{text}Total,12,,5\n",
    "xlsx": lambda text: saved(book_of(Sheet1=text)),
    "xlsx off its corner": restyled(lambda sheet: sheet.move_range("A1:F9", rows=3, cols=2)),
    "xlsx with a wrong size": lambda text: rezipped(
        saved(book_of(S=text)), lambda xml: re.sub(rb'ref="A1:\w+"', b'ref="A1:A1"', xml)
    ),
}
ROUTING_FORMS = {
    "other titles": header(lambda _: "Job,Op. No.,Work_Center,Tool ID,TAD,Processing time [s]"),
    "titles in one word": header(lambda _: "PartName,OpNo,ResourceID,Tool#,TADs,MachiningTime"),
    "durations in words": swap(",90", ",1 min 30 s", "1200", "0h20m", "2.5", "0m2.5s"),
    "durations from pandas": swap(",90", ",0 days 00:01:30", "2.5", "0 days 00:00:02.500000"),
    "words for blanks": swap("drill,,", "drill,None,n/a"),
    "subtotals": swap("01,10", "Gehäuse Total,,,,,96.5\nSubtotal,,,,,96.5\n01,10"),
    "names in other case": swap("Gehäuse,20", "GEHÄUSE,20", "01,20,Säge,T1,+z", "01,20,säge,t1,+Z"),
    "durations": swap(",90", ",0:01:30", "2.5", "00:00:02.5", "1200", "0:20:00"),
    "units in cells": swap(",90", ",90 s", "2.5", "2.5s"),
    "exponents": swap(",90", ",9.0E+01"),
    "thousands": swap("1200", '"1,200.00"'),
    "full-width digits": swap("90", "\uff19\uff10"),
    "whole numbers with a point": swap(",10,", ",10.0,", ",20,", ",20.0,"),
    "tads with commas": swap("+z -z", '"+z, -z"'),
    "guarded text": swap("+z -z", "'+z -z", "\n01", '\n="01"'),
    "dashes for blanks": swap("drill,,", "drill,-,-"),
    "names only once": swap("Gehäuse,10,F", ",,F", "Gehäuse,20", ",20", "01,20", ",20"),
    "parts as headings": swap(
        "Gehäuse,", ",", "01,10", "01\n,10", "01,20", ",20", "ds\n", "ds\nGehäuse\n"
    ),
    "a way added at the end": lambda text: (
        text.replace("Gehäuse,10,Fräse,T2,+z,4\n", "") + "Gehäuse,10,Fräse,T2,+z,4\n"
    ),
    "xlsx merged cells": restyled(merge_parts),
    "xlsx number as text": put("F4", " 90 "),
    "xlsx time of day": put("F4", datetime.time(0, 1, 30), "h:mm:ss"),
    "xlsx duration": put("F4", datetime.timedelta(seconds=90), "[mm]:ss"),
    "xlsx formula": with_saved_result,
}
TRAVEL_FORMS = {
    "blank diagonal": matrix(lambda i, j: i != j),
    "dashed diagonal": matrix(lambda i, j: i != j, "-"),
    "upper triangle": matrix(lambda i, j: i < j),
    "lower triangle": matrix(lambda i, j: i >= j),
    "crossed-out triangle": matrix(lambda i, j: i > j, "x"),
    "ragged triangle": lambda text: re.sub(",+\n", "\n", matrix(lambda i, j: i > j)(text)),
    "spaces": swap(",", "   "),
    "spaced upper triangle": lambda text: matrix(lambda i, j: i <= j)(text).replace(",", " "),
    "spaces and a wordy corner": swap(",", " ", "from", "from \\ to"),
    "blank corner": swap("from", ""),
    "to before from": swap("from", "To/From"),
    "no corner": swap("from,", ""),
    "names above only": each_row(lambda row: row[1:]),
    "names in other case": str.upper,
    "durations": swap("7.5", "0:00:07.5"),
    "a spare station": lambda text: text.replace("\n", ",2\n").replace(",2", ",oven", 1) + "oven,2",
    "a row per trip": as_list(lambda i, j: True),
    "a row per pair": as_list(lambda i, j: i < j),
}
STATIONS = ["LU", "M1", "M2", "M3"]
MATRIX_FORMS = {
    "commas": swap(" ", ","),
    "commas and spaces": swap(" ", ", "),
    "semicolons and decimal commas": swap(" ", ";", ".", ","),
    "spaces and decimal commas": swap(".", ","),
    "double tabs": swap(" ", "\t\t"),
    "blank diagonal": swap(" ", ",", "9,1", ",1", "-1", "", "8,0", "8,", "99", ""),
    "dashed diagonal": swap("9 1", "- 1", "-1", "-", "99", "-"),
    "title": lambda text: f"Layout of four stations\n{text}",
    "comments": swap("\n", " # row\n"),
    "names": labelled(STATIONS),
    "names between spaces": labelled(STATIONS, " ", None),
    "names in words": labelled(["L/U", "Machine 1", "Machine 2", "Machine 3"], "\t"),
    "numbers for names": labelled(["0", "1", "2", "3"], corner=""),
    "names in another order": lambda text: (
        text_of(rows_of(labelled(STATIONS)(text))[:1])
        + text_of(rows_of(labelled(STATIONS)(text))[:0:-1])
    ),
}
BENCHMARK = {
    "title": lambda text: f"instance 7\n+++++\n{text}",
    "tabs": swap(" ", "\t"),
    "indented": swap("\n", "\n  "),
}
JOB_SHOP = {"commas": swap(" ", ","), "semicolons": swap(" ", ";", "\n", ";;\n")}
FLEXIBLE_FORMS = {
    "decimal commas": swap(".", ","),
    "durations": swap("2.5", "0:00:02.5"),
    "a matrix with names": lambda _: FLEXIBLE + labelled(STATIONS)(MATRIX),
}
YAML = {
    "document marks": lambda text: f"---\n{text}...\n",
    "keys in other case": swap("format", "Format"),
    "comments": swap("\n", "  # note\n"),
    "quoted numbers": swap("format: 1", 'format: "1"'),
    "indented": lambda text: "  " + text.replace("\n", "\n  "),
}
CELL_FORMS = {
    "names in other case": swap("{Säge: 1}", "{SÄGE: 1}", "[a, {", "[A, {"),
    "durations": swap("2.5", "'0:00:02.5'", "{01: 2}", "{01: 0:00:02}"),
    "decimal comma": swap("[0, 2.5]", "\n      - 0\n      - 2,5"),
    "blank diagonal": swap("[0, 2.5]", "[~, 2.5]", "[0, 0]", "[0, '-']"),
    "merge key": swap("{Säge: 1}", "&a {Säge: 1}", "{Säge: 3,", "{<<: *a, Säge: 3,"),
}
FLOOR_FORMS = {"unit in capitals": swap("cm", "CM"), "minus sign": swap(": 0}", ": −0}")}
SCHEDULE_FORMS = {
    "keys in other case": swap('"start"', '"Start"'),
    "stray spaces": swap('"R1"', '" R1 "'),
    "escaped separate accent": swap("ä", "a\\u0308"),
    "extra key": swap('"end"', '"by": "me", "end"'),
}

FORMS = (
    (CLEAN, TEXT),
    ([kind for kind in CLEAN if kind != "schedule"], COMMENTED),
    (["routing", "travel"], TABLE),
    (["routing"], ROUTING_FORMS),
    (["travel"], TRAVEL_FORMS),
    (["matrix"], MATRIX_FORMS),
    (["flexible", "classic", "ipps"], BENCHMARK),
    (["flexible", "classic"], JOB_SHOP),
    (["flexible"], FLEXIBLE_FORMS),
    (["cell", "floor"], YAML),
    (["cell"], CELL_FORMS),
    (["floor"], FLOOR_FORMS),
    (["schedule"], SCHEDULE_FORMS),
)
