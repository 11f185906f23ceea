"""Files as people save them give what the clean ones give."""

import csv
import datetime
import io
import re
import unicodedata
import zipfile

import pytest
from planning.samples import (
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
    content_of,
    rows_of,
    saved,
    text_of,
    write,
)

from gwo_scheduler import InputError, load_cell, load_schedule
from khepera_driver.navigation.floor_yaml import load_floor


@pytest.fixture
def read(tmp_path):
    def read(kind, content, **options):
        """What the content gives, beside clean files of the other kinds."""
        path = write(tmp_path / "file", content)
        routing, travel = write(tmp_path / "r", ROUTING), write(tmp_path / "t", TRAVEL)
        if kind in ("floor", "schedule"):
            return load_floor(path) if kind == "floor" else load_schedule(path)
        files = {
            "routing": (path, travel),
            "travel": (routing, path),
            "matrix": (write(tmp_path / "shop", FLEXIBLE), path),
        }
        file, times = files.get(kind, (path, None))
        return content_of(load_cell(file, travel=times, **options))

    return read


def forms(*kinds_and_changes):
    return pytest.mark.parametrize(
        ("kind", "change"),
        [
            pytest.param(kind, change, id=f"{kind}-{name}")
            for kinds, changes in kinds_and_changes
            for kind in kinds
            for name, change in changes.items()
        ],
    )


def swap(*pairs):
    def change(text):
        for old, new in zip(pairs[::2], pairs[1::2], strict=True):
            assert old in text
            text = text.replace(old, new)
        return text

    return change


def header(change):
    return lambda text: change(text.partition("\n")[0]) + "\n" + text.partition("\n")[2]


def below_header(line):
    return header(lambda titles: f"{titles}\n{line or titles}")


def semicolons(text):
    return text_of(rows_of(text), ";").replace(".", ",")


def each_row(change, **options):
    return lambda text: text_of(map(change, rows_of(text)), **options)


def matrix(keep, blank=""):
    def change(text):
        top, *rows = rows_of(text)
        for i, row in enumerate(rows):
            row[1:] = [time if keep(i, j) else blank for j, time in enumerate(row[1:])]
        return text_of([top, *rows])

    return change


def as_list(keep):
    def change(text):
        top, *rows = rows_of(text)
        cells = [(i, j) for i in range(len(rows)) for j in range(len(rows)) if keep(i, j)]
        trips = [[rows[i][0], top[j + 1], rows[i][j + 1]] for i, j in cells]
        return text_of([["From", "To", "Time (s)"], *trips])

    return change


def labelled(names, separator=",", corner="from"):
    def change(text):
        rows = [[name, *line.split()] for name, line in zip(names, text.split("\n"), strict=True)]
        return text_of([[corner, *names] if corner is not None else names, *rows], separator)

    return change


def restyled(change):
    def form(text):
        book = book_of(Sheet1=text)
        change(book.active)
        return saved(book)

    return form


def rezipped(data, change):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(stream, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)))
    return stream.getvalue()


def put(place, value, number_format="General"):
    def change(sheet):
        sheet[place], sheet[place].number_format = value, number_format

    return restyled(change)


def with_saved_result(text):
    data = put("F4", "=45*2")(text)
    return rezipped(data, lambda xml: re.sub(rb"</f><v ?(/>|></v>)", b"</f><v>90</v>", xml))


def merge_parts(sheet):
    for cells in ("A2:A4", "A5:A6", "B2:B3"):
        sheet.merge_cells(cells)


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


@forms(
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
def test_a_form_gives_what_the_clean_file_gives(read, kind, change):
    assert read(kind, change(CLEAN[kind])) == read(kind, CLEAN[kind])


@pytest.mark.parametrize(
    ("kind", "change", "message"),
    [
        ("routing", swap(",90", ",1:30"), "file:4: seconds: '1:30' could be minutes and seconds"),
        ("routing", put("F4", datetime.time(1, 30), "h:mm"), "file#Sheet1:F4: .*'1:30' could be"),
        ("routing", swap("1200", '"1,200"'), "file:6: .*write 1,2000 or 1200"),
        ("routing", lambda t: semicolons(t).replace("1200", "1.200"), "file:6: .*'1.200' could be"),
        ("routing", swap("2.5", "2,5"), "file:2: has 7 cells, but the header has 6"),
        ("routing", swap("\n", ",\n", "2.5,", "2,5"), "file:2: seconds: 2,5 is split by its comma"),
        ("routing", swap("seconds", "minutes"), "t:2: Säge to Fräse: 4 has no unit"),
        ("routing", swap(",90", ",2 min", "seconds", "time"), "file:2: time: 2.5 has no unit"),
        ("routing", swap("drill", "#REF!"), "file:4: machine: holds the error #REF!"),
        ("routing", swap(",90", ",ca. 90"), "file:4: seconds: expected a number"),
        ("routing", swap("Gehäuse,20", ",20"), "file:4: part: the name is missing"),
        ("routing", swap(",drill", ',"drill'), "file:4: a quote .* is not closed"),
        ("routing", swap(",drill", ',"drill', "-x", '"-x'), "file:4: a quote .* is not closed"),
        ("routing", swap("drill", "Säge/Fräse"), "file:4: machine: .* lists several"),
        ("routing", swap("tool", "time"), "file:1: both .* could be the time column"),
        ("routing", swap("tool", "step"), "file:1: both .* could be the operation column"),
        ("routing", swap("tool", "predecesors"), "file:1: .*did you mean 'predecessors'"),
        ("routing", put("F4", "=45*2"), "F4: seconds: the formula has no saved result"),
        ("routing", put("F4", datetime.date(2024, 5, 2), "d-mmm"), "F4: .*not '2024-05-02"),
        (
            "routing",
            lambda t: t.replace("ä", "").replace("01", "Вал").encode("cp1251"),
            "file:5: is neither UTF-8 nor .*--encoding",
        ),
        ("routing", lambda _: b"\xd0\xcf\x11\xe0" + bytes(99), "an old .xls workbook"),
        ("routing", lambda t: saved(book_of(S=t))[:900], "a damaged workbook"),
        ("routing", lambda t: saved(book_of(A=t, B=t)), "choose one, as in '.*file#A'"),
        ("travel", swap("4,0,3", "4,0,"), "file:3: the travel time from Fräse to drill is missing"),
        ("travel", swap("0,4,7.5", "0,4,7,5"), "file:2: has 5 cells"),
        ("travel", swap("\n", ",\n", "0,4,7.5,", "0,4,7,5"), "file:2: has 5 cells"),
        ("travel", swap("4,0,3", "4,3", ",", " "), "file:3: .*has 2 times, not 3"),
        ("travel", lambda _: "0 4 7\n4 0 3\n7 3 0", "file:1: the matrix has no names"),
        ("travel", put("C2", "=B3"), "C2: Säge to Fräse: the formula has no saved result"),
        ("schedule", swap('"end": 10', '"end": 10, "end": 9'), "'end' is given twice"),
        ("schedule", swap("10}]", "10},]"), "file:5: invalid JSON: remove the comma"),
    ],
)
def test_what_is_ambiguous_or_broken_is_named(read, kind, change, message):
    with pytest.raises(InputError, match=message):
        read(kind, change(CLEAN[kind]))


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Čaura", "cp1250"), ("Вал", "cp1251"), ("表ソ", "cp932"), ("齿轮", "gbk")],
)
def test_a_code_page_can_be_named(tmp_path, name, encoding):
    text = f"part,operation,machine,time\n{name},1,M1,5\n"
    path = write(tmp_path / "routing.csv", text.encode(encoding))
    assert load_cell(path, encoding=encoding).parts[0].name == name


@pytest.mark.parametrize(
    "triangle",
    [
        "0\n1 0\n2 4 0\n3 5 6 0",
        "0 1 2 3\n0 4 5\n0 6\n0",
        "1\n2 4\n3 5 6",
        "1 2 3\n  4 5\n    6",
        ",1,2,3\n,,4,5\n,,,6\n,,,",
        ",,,\n1,,,\n2,4,,\n3,5,6,",
        "\t1\t2\t3\n1\t\t4\t5\n2\t4\t\t6\n3\t5\t6\t",
    ],
)
def test_a_matrix_with_no_names_may_have_blanks(read, triangle):
    assert read("matrix", triangle) == read("matrix", "0 1 2 3\n1 0 4 5\n2 4 0 6\n3 5 6 0")


def test_an_assumed_code_page_is_shown_with_a_word(tmp_path):
    note = load_cell(write(tmp_path / "r.csv", ROUTING.encode("cp1252"))).note
    assert "read as Windows-1252, so line 2 has 'Gehäuse'" in note


@pytest.mark.parametrize("name", ["01", "no", "1e3", "null", "1.50", "0x1F", "2024-01-02", "1:30"])
def test_a_name_in_yaml_stays_as_it_is_written(read, name):
    cell = read("cell", CELL.replace("01", name).replace("no:", f"{name}:"))
    assert (cell.machines, cell.parts[0].name) == (("saw", name), name)
