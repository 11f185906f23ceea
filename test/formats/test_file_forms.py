"""Files as people save them give what the clean ones give."""

import datetime

import pytest
from formats.edits import put, semicolons, swap
from formats.forms import CLEAN, FORMS
from formats.samples import (
    CELL,
    FLEXIBLE,
    ROUTING,
    TRAVEL,
    book_of,
    content_of,
    saved,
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


@pytest.mark.parametrize(
    ("kind", "change"),
    [
        pytest.param(kind, change, id=f"{kind}-{name}")
        for kinds, changes in FORMS
        for kind in kinds
        for name, change in changes.items()
    ],
)
def test_a_form_gives_what_the_clean_file_gives(read, kind, change):
    assert read(kind, change(CLEAN[kind])) == read(kind, CLEAN[kind])


@pytest.mark.parametrize(
    ("kind", "change", "message"),
    [
        ("routing", swap(",90", ",1:30"), "file:4: seconds: '1:30' could be minutes and seconds"),
        ("routing", put("F4", datetime.time(1, 30), "h:mm"), "file#Sheet1:F4: .*'1:30' could be"),
        ("routing", swap("1200", '"1,200"'), "file:6: .*write 1.2 or 1200"),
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
        ("routing", swap("drill", "Säge + Fräse"), "file:4: machine: .* machines together"),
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
        ("travel", swap("from", "to \\ from", "Fräse,4", "Fräse,9"), "file:1: .*transpose the"),
        ("travel", swap("from", ",,From\n", "Fräse,4", "Fräse,9"), "file:2: .*transpose the"),
        (
            "travel",
            lambda _: "from,to,metres\nSäge,drill,3",
            "file:1: the column 'time' is missing",
        ),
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
