"""What routing and travel tables mean, and schedules as tables."""

import csv
from dataclasses import replace

import pytest
from formats.samples import FLOOR, ROUTING, TRAVEL, book_of, content_of, saved, text_of, write
from openpyxl import load_workbook

from gwo_scheduler import InputError, Result, Schedule, load_cell, save_schedule
from gwo_scheduler.model.part import Option
from gwo_scheduler.model.schedule import Metrics, ScheduledOperation, Trip
from shops import plans
from support import SHARED


@pytest.fixture
def load(tmp_path):
    def load(routing=ROUTING, travel=None):
        times = travel and write(tmp_path / "travel.csv", travel)
        return load_cell(write(tmp_path / "routing.csv", routing), travel=times)

    return load


def with_column(title, **values):
    rows = "".join(f'P,{name},M1,1,"{value}"\n' for name, value in values.items())
    return f"part,operation,machine,time,{title}\n{rows}"


def plans_of(cell):
    return sorted("".join(sorted(plan)) for plan in plans(cell.parts[0].network))


def test_tables_give_parts_ways_and_travel_times(load):
    cell = load(travel=TRAVEL.replace("drill,7.5", "drill,9"))
    housing, other = cell.parts
    assert (cell.machines, cell.objective) == (("Säge", "Fräse", "drill"), "travel")
    assert (housing.name, other.name, housing.precedences) == ("Gehäuse", "01", (("10", "20"),))
    assert [operation.options for operation in housing.operations] == [
        (Option("Säge", 2.5, "T1", ("+z", "-z")), Option("Fräse", 4, "T2", ("+z",))),
        (Option("drill", 90),),
    ]
    assert [operation.options[0].time for operation in other.operations] == [1.125, 1200]
    assert (cell.transport.time("Säge", "drill"), cell.transport.time("drill", "Säge")) == (7.5, 9)
    assert (cell.transport.robots, cell.depot) == (1, None)
    assert cell.note == "Read routing.csv: part, operation, machine, tool, tads, time = seconds."


def test_without_travel_times_parts_move_at_once(load):
    cell = load()
    assert (cell.transport, cell.objective) == (None, "makespan")
    assert "parts move at once" in cell.note


def test_a_station_named_depot_is_where_parts_start(load):
    cell = load("part,op,machine,time\nP,1,A,1\n", ",A,Depot,B\nA,,2,3\nDepot,,,4\nB,,,\n")
    assert (cell.depot, cell.machines, cell.transport.time("Depot", "A")) == ("Depot", ("A",), 2)
    assert "not in the cell: B" in cell.note


@pytest.mark.parametrize("travel", ["0 3\n4 0", ",2,10\n2,,3\n10,4,", "to,10,2\n10,0,4\n2,3,0"])
def test_machines_may_be_numbers(load, travel):
    cell = load("part,op,machine,time\nP,1,10,1\nP,2,2,1\n", travel)
    assert (cell.machines, cell.transport.times) == (("2", "10"), {"2": {"10": 3}, "10": {"2": 4}})


@pytest.mark.parametrize(
    ("title", "time", "seconds"),
    [
        ("minutes", "1.5", 90),
        ("Time (h)", "0.1", 360),
        ("time [mm:ss]", "1:30", 90),
        ("Run time (min/pc)", "2", 120),
        ("time (min per piece)", "2", 120),
    ],
)
@pytest.mark.parametrize("top", ["from (s)", "Travel times in seconds\nfrom"])
def test_stated_units_are_converted_to_seconds(load, title, time, seconds, top):
    cell = load(f"part,op,machine,{title}\nP,1,A,{time}\nP,2,B,0\n", f"{top},A,B\nA,0,7\nB,7,0")
    assert cell.parts[0].operations[0].options[0].time == seconds
    assert cell.transport.time("A", "B") == 7


def test_a_column_gives_each_rows_unit(load):
    routing = "part,op,machine,time,Unit\nP,1,A,5,Min.\nP,2,B,5,s\n"
    cell = load(routing, "from,to,time,time unit\nA,B,2,min\nB,A,2,sec\n")
    assert [operation.options[0].time for operation in cell.parts[0].operations] == [300, 5]
    assert cell.transport.times == {"A": {"B": 120}, "B": {"A": 2}}
    assert cell.note.endswith("time (by Unit).\nAll times were converted to seconds.")
    with pytest.raises(InputError, match="csv:2: time: unknown unit 'm'"):
        load(routing.replace("Min.", "m"))


def test_a_numbered_name_is_no_comment(load):
    cell = load("part,op,machine,time\n# 1,a,M,5\n# as of May, by hand\n#2\n,b,M,5\n")
    assert [(part.name, len(part.operations)) for part in cell.parts] == [("# 1", 1), ("#2", 1)]


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        (["", "A", "B", "B"], ["ab", "acd"]),
        (["A", "B", "a", "B"], ["ac", "bd"]),
        (["cut:1", "cut:2", "finish:1", "finish:2"], ["ac", "ad", "bc", "bd"]),
        (["A", "A/x", "A/y", "B"], ["ab", "ac", "d"]),
        (["R1", "R1", "R1", "R1"], ["abcd"]),
    ],
)
def test_a_column_gives_alternatives(load, labels, expected):
    cell = load(with_column("alternative", **dict(zip("abcd", labels, strict=True))))
    assert plans_of(cell) == expected
    assert cell.parts[0].precedences == (("a", "b"), ("b", "c"), ("c", "d"))


def test_a_column_gives_predecessors(load):
    def order(**values):
        return set(load(with_column("Predecessors", **values)).parts[0].precedences)

    assert order(a="", b="a", c="A", d="b, c") == {("a", "b"), ("a", "c"), ("b", "d"), ("c", "d")}
    assert order(a="", b="") == {("a", "b")}
    assert order(a="-", b="-") == set()


@pytest.mark.parametrize("separator", ",;\t")
def test_long_lists_of_predecessors_do_not_hide_the_separator(load, separator):
    rows = [("P", n, "M1", 5, " ".join(map(str, range(n)))) for n in range(20)]
    cell = load(text_of([("part", "op", "machine", "time", "after"), *rows], separator))
    assert len(cell.parts[0].precedences) == 190


def test_a_column_gives_releases(load):
    assert load(with_column("release", a="0:01:00", b="")).parts[0].release == 60


@pytest.mark.parametrize(
    ("routing", "note"),
    [
        (with_column("cost", a=3), "not read: cost"),
        (with_column("unit", a="pcs"), "not read: unit"),
        (ROUTING.replace("seconds", "time (Std)"), "'Std' is no known unit of time"),
        (ROUTING.replace("Gehäuse,20", "gehäuse,20"), "'gehäuse' was taken for 'Gehäuse'"),
        (ROUTING.replace("01,10", "01,30"), "as listed, not by number: 01 has 30, 20"),
    ],
)
def test_what_was_assumed_is_said(load, routing, note):
    assert note in load(routing).note


@pytest.mark.parametrize(
    ("routing", "message"),
    [
        (with_column("after", a="b", b="a"), "csv:2: after: the order is a cycle"),
        (with_column("after", cut="", b="cutt"), "csv:3: after: .*did you mean 'cut'"),
        (with_column("alternative", a="", b="A"), "csv:3: alternative: 'a' has no rival"),
        (with_column("route", a="A") + "P,a,M2,1,B", "csv:3: route: .*'A' in an earlier row"),
        (with_column("x", wash="", cut="") + "P,wash,M2,1,", "csv:4: .*'wash' comes again"),
        (ROUTING + "01,20,Säge,T1,+z,5", "csv:7: .*given twice for Säge, first in row 6"),
        (ROUTING + "lid,,,,,", "csv:7: part: 'lid' has no operation"),
        (ROUTING.replace("machine", "where"), "csv:1: the column 'machine' is missing"),
        (ROUTING.replace("seconds", "secnods"), "csv:1: .*did you mean 'seconds'"),
        (ROUTING.partition("\n")[0], "csv:1: .*no rows below its header"),
        (ROUTING.partition("\n")[2], "csv:1: found no header"),
        ("Pump shop\n\nWhat,How,Where,Long\n", "csv:3: .*--columns part=What,operation=How"),
        (ROUTING.replace("seconds", "time (kg/h)"), "'kg/h' is no plain unit of time"),
        (TRAVEL, "holds travel times; name the routing table first"),
        ("", "the file is empty"),
    ],
)
def test_a_fault_is_named_with_its_place(load, routing, message):
    with pytest.raises(InputError, match=message):
        load(routing)


def test_a_workbook_holds_both_tables_on_any_sheets(load, tmp_path):
    book = book_of(Notes="Rev 2", Tabelle2=TRAVEL, Old=ROUTING, Tabelle1=ROUTING)
    book["Old"].sheet_state = "hidden"
    cell = load_cell(write(tmp_path / "cell.xlsx", saved(book)))
    assert content_of(cell) == content_of(load(travel=TRAVEL))


def test_a_cell_says_when_its_workbooks_travel_times_are_not_read(tmp_path):
    write(tmp_path / "cell.xlsx", saved(book_of(Routing=ROUTING, Travel=TRAVEL)))
    text = "format: 1\nparts: cell.xlsx\n"
    assert "not read: Travel" in load_cell(write(tmp_path / "a.yaml", text)).note
    cell = load_cell(write(tmp_path / "b.yaml", text + "travel: cell.xlsx"))
    assert cell.transport and "not read" not in cell.note


def test_a_sheet_can_be_chosen(tmp_path):
    slow = TRAVEL.replace("7.5", "20")
    book = book_of(May=ROUTING, June=ROUTING.replace("01", "lid"), Fast=TRAVEL, Slow=slow)
    path = write(tmp_path / "cell.xlsx", saved(book))
    cell = load_cell(f"{path}#june", travel=f"{path}#Slow")
    assert (cell.parts[1].name, cell.transport.time("Säge", "drill")) == ("lid", 20)
    with pytest.raises(InputError, match="Fast, Slow each hold travel times"):
        load_cell(f"{path}#June")
    with pytest.raises(InputError, match="unknown sheet 'Jun'; did you mean 'June'"):
        load_cell(f"{path}#Jun")


def test_a_cell_in_yaml_points_to_tables_and_a_floor(load, tmp_path):
    tables = load(travel=TRAVEL)
    write(tmp_path / "both.xlsx", saved(book_of(A=ROUTING, B=TRAVEL)))
    write(tmp_path / "floor.yaml", FLOOR)
    (tmp_path / "sub").mkdir()

    def pointing(keys):
        return load_cell(write(tmp_path / "sub/cell.yaml", f"format: 1\n{keys}"))

    for keys in (
        "parts: ../routing.csv\ntravel: ..\\travel.csv",
        "parts: ../both.xlsx\ntravel: ../both.xlsx",
    ):
        assert content_of(pointing(keys)) == content_of(tables)
    driven = pointing("parts: ../routing.csv\nfloor: ../floor.yaml")
    assert driven.parts == tables.parts
    assert driven.transport.time("Säge", "Fräse") > 1
    with pytest.raises(InputError, match=r"routing.csv:4: machine: .*did you mean 'drills'"):
        pointing("parts: ../routing.csv\nmachines: [Säge, Fräse, drills]")


def test_the_papers_cell_survives_a_trip_through_tables(load):
    paper = load_cell("paper")
    rows = [
        (part.name, operation.name, way.machine, way.tool, " ".join(way.tads), way.time)
        for part in paper.parts
        for operation in part.operations
        for way in operation.options
    ]
    times = [(a, b, time) for a, row in paper.transport.times.items() for b, time in row.items()]
    cell = load(
        text_of([("part", "operation", "machine", "tool", "tads", "seconds"), *rows]),
        text_of([("from", "to", "time"), *times]),
    )
    assert [part.operations for part in cell.parts] == [part.operations for part in paper.parts]
    assert (cell.machines, cell.transport) == (paper.machines, paper.transport)


@pytest.mark.skipif(not (SHARED / "paper").is_dir(), reason="needs the paper's tables")
def test_the_papers_own_tables_match_the_bundled_cell():
    cell = load_cell(SHARED / "paper/operations.csv", travel=SHARED / "paper/travel.csv")
    paper = load_cell("paper")
    ways = [
        [(part.name, o.name, set(o.options)) for part in each.parts for o in part.operations]
        for each in (cell, paper)
    ]
    assert ways[0] == ways[1]
    assert cell.transport == paper.transport


RESULT = Result(
    Schedule(
        (ScheduledOperation("=A1", "01", "Fräse;@x", "T\x1b", "+z", 0, 2.5),),
        (Trip("R1", None, "Fräse", "#N/A", 2.5, 1234567.25),),
    ),
    "makespan",
    Metrics(2.5, 0, 4),
)


@pytest.mark.parametrize(("name", "separator"), [("plan.csv", ","), ("plan.TSV", "\t")])
def test_names_stay_text_in_a_csv_file(tmp_path, name, separator):
    save_schedule(RESULT, tmp_path / name)
    with (tmp_path / name).open(encoding="utf-8-sig", newline="") as stream:
        operation, trip = csv.DictReader(stream, delimiter=separator)
    assert "|".join(operation.values()) == "operation|0|2.5|'=A1|01|Fräse;'@x|T\\x1b|'+z|||"
    assert [trip[key] for key in ("kind", "part", "from", "end")] == [
        "trip",
        "",
        "Fräse",
        "1234567.25",
    ]


def test_names_stay_text_in_a_workbook(tmp_path):
    save_schedule(replace(RESULT, status="optimal"), tmp_path / "plan.xlsx")
    book = load_workbook(tmp_path / "plan.xlsx")
    row = book["operations"][2]
    assert [cell.value for cell in row] == [0, 2.5, "=A1", "01", "Fräse;@x", "T\\x1b", "+z"]
    assert [cell.data_type for cell in (*row, book["trips"]["F2"])] == [*"nnssssss"]
    assert {"format": 1, "status": "optimal"}.items() <= dict(book["summary"].values).items()
