import json

import pytest
from formats.samples import CELL, CLASSIC, FLEXIBLE, FROM_ZERO, IPPS, MATRIX

from gwo_scheduler import InputError, load_cell, load_schedule, save_schedule, solve
from shops import plans


@pytest.fixture
def load(tmp_path):
    def load(text, travel=None, encoding="utf-8", **options):
        (tmp_path / "shop").write_bytes(text.encode(encoding))
        if travel is not None:
            options["travel"] = tmp_path / "travel"
            options["travel"].write_bytes(travel.encode(encoding))
        return load_cell(tmp_path / "shop", **options)

    return load


def ways(part):
    return [[(o.machine, o.time) for o in operation.options] for operation in part.operations]


def test_a_cell_keeps_its_names_and_network(load):
    cell = load(CELL)
    [part] = cell.parts
    assert (cell.machines, part.name, cell.objective) == (("saw", "01"), "no", "travel")
    assert sorted(map(sorted, plans(part.network))) == [["a", "b"], ["a", "b", "c"]]
    assert set(part.precedences) == {("a", "b"), ("a", "c")}
    assert (cell.transport.time("saw", "01"), cell.transport.time("01", "saw")) == (2.5, 0)


def test_machines_count_from_0_or_1(load):
    expected = [[[("M1", 5)], [("M2", 4), ("M3", 6)]], [[("M3", 2.5)]]]
    for text, first in ((FLEXIBLE, 1), (FROM_ZERO, 0)):
        cell = load(text)
        assert [ways(part) for part in cell.parts] == expected
        assert (cell.transport, cell.objective) == (None, "makespan")
        assert f"counted from {first}" in cell.note


def test_the_matrix_is_inside_or_apart_and_its_diagonal_is_ignored(load):
    cell = load(FLEXIBLE + MATRIX)
    transport = cell.transport
    assert transport == load(FLEXIBLE, MATRIX).transport
    assert (transport.robots, transport.depot, cell.objective) == (2, "LU", "makespan")
    legs = [("LU", "M1"), ("M1", "LU"), ("M1", "M2"), ("M2", "M3"), ("M3", "M3")]
    assert [transport.time(*leg) for leg in legs] == [1, 4, 0, 9.5, 0]
    assert "Assumed 2 robots" in cell.note
    assert load(FLEXIBLE + MATRIX, robots=5).transport.robots == 5


def test_a_matrix_replaces_a_cells_own(load):
    assert load(CELL, "0 7\n8 0").transport.time("01", "saw") == 8
    assert load(CELL, "0 1 2\n3 0 4\n5 6 0").transport.time("LU", "01") == 2
    bare = CELL[: CELL.index("travel:")] + "depot: D\n" + CELL[CELL.index("parts:") :]
    cell = load(bare, "0 1 2\n3 0 4\n5 6 0")
    assert (cell.transport.time("01", "D"), cell.objective) == (5, "travel")
    assert "are D, saw, 01" in cell.note


def test_a_job_that_skips_a_machine_is_pointed_out(load):
    assert "J2 doesn't visit each machine once" in load(CLASSIC.replace(" 0 6", "")).note


@pytest.mark.parametrize("text", [CLASSIC, CLASSIC.partition("\n")[2]])
def test_a_job_shop_is_told_by_its_content(load, text):
    assert ways(load(text).parts[0]) == [[("M1", 5)], [("M3", 4)], [("M2", 3)]]


def test_ipps_branches_may_join_one_by_one(load):
    [part] = load(IPPS).parts
    assert sorted(map(sorted, plans(part.network))) == [
        ["2", "5", "6"],
        ["3", "5", "6"],
        ["4", "6"],
    ]
    assert set(part.precedences) == {("2", "5"), ("3", "5")}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "the file is empty"),
        (CELL.replace("format: 1", "format: 2"), "shop:1: format: version 2 needs a newer"),
        (CELL.replace("{saw: 1}", "{sav: 1}"), "shop:12: .*did you mean 'saw'"),
        (CELL.replace("{saw: 1}", "{saw: -1}"), "shop:12: .*at least 0"),
        (CELL.replace("{saw: 1}", "{saw: .inf}"), "shop:12: .*expected a number"),
        (CELL.replace("      b:", "      a:"), "shop:13: .*given twice"),
        (CELL.replace("[0, 2.5]", "[0, 2,5]"), "shop:6: .*has 3 times"),
        (CELL.replace("[a, {", "[{"), "not in the plan: a"),
        (CELL + "    after: {a: b}\n", "shop:15: .*cycle"),
        (CELL + "robot: 2\n", "shop:15: robot: .*; did you mean 'robots'"),
        (CELL.replace("{saw: 1}", "{saw: 1,5}"), "with a point"),
        ("My cell\n" + CELL, "shop:1: .*put `#` before a title"),
        (CELL.replace("      b:", "\tb:"), "shop:13: .*indented with a tab"),
        (f"```yaml\n{CELL}```\n", "shop:1: .*code fence"),
        (CELL + "---\n" + CELL, "shop:16: a second document"),
        (CELL.replace("{saw: 1}", "{saw:1}"), "shop:12: .*needs a space after its colon"),
        (CELL.replace("{saw: 1}", "{saw: 1:30}"), "shop:12: .*write 0:01:30 or 1:30:00"),
        (CELL.replace("{saw: 1}", "{saw: 1 min}"), "shop:13: .*2 has no unit"),
        (CELL.replace("{saw: 1}", "\n        saw: 1,250"), "shop:13: .*write 1.25 or 1250"),
        (FROM_ZERO.replace("2 3", "1 4", 1), "shop:3: the 1 jobs of line 1 have ended"),
        (FLEXIBLE.replace("3 6", "3"), "shop:2: the line ends where a time should stand"),
        (FLEXIBLE.replace("3 6", "3 6 1"), "shop:2: unexpected '1'"),
        (FLEXIBLE.replace("2.5", "2x5"), "shop:3: a time: expected a number"),
        (FLEXIBLE.replace("1 1 5", "1 4 5"), "shop:2: a machine's number must be from 0 to 3"),
        (FLEXIBLE.replace("1 1 5", "1 0 5"), "only 3 machines"),
        (FLEXIBLE.replace("2 3 1.5", "3 3"), "ends after 2 of its 3 jobs"),
        (FLEXIBLE + MATRIX[:-3], "shop:7: .*3 times, not 4"),
        (FLEXIBLE + MATRIX.rpartition("\n")[0], "shop:6: .*3 rows of 4 times"),
        (FLEXIBLE + MATRIX.replace("9.5", "-2"), "shop:6: M2 to M3: must be at least 0"),
        (CLASSIC.replace("0 6", "0"), "shop:4: the line ends"),
        ("1 2\n1 1 0 5\n", "reads both as a job shop and as a flexible one"),
        (IPPS.replace("5 7\n", "5 7 1\n"), "cycle"),
        (IPPS.replace("(2,3,4)", "(2,3,4"), "shop:4: expected arcs"),
        (IPPS.replace("6 7\n", "6 9\n"), "shop:9: node 9 is not described"),
        (IPPS.replace("0 1 6", "0 1"), "shop:20: no arc leads to node 6"),
        (IPPS.replace("5 (2,3)", "5 (2,4)"), "shop:11: `out` has no arc from node 4"),
        (IPPS.replace("7 end\n", ""), "describes 7 of the 8 nodes"),
    ],
)
def test_a_fault_is_named_with_its_place(load, text, message):
    with pytest.raises(InputError, match=message):
        load(text)


def test_robots_need_travel_times(load):
    with pytest.raises(InputError, match="--travel"):
        load(FLEXIBLE, robots=2)
    with pytest.raises(InputError, match="from 1 to"):
        load(FLEXIBLE + MATRIX, robots=0)


def test_a_schedule_is_read_back_as_it_was_saved(load, tmp_path):
    result, path = solve(load(FLEXIBLE + MATRIX), iterations=1), tmp_path / "schedule.json"
    save_schedule(result, path)
    assert load_schedule(path) == result.schedule
    document = json.loads(path.read_text())
    document["trips"][1]["start"] = "soon"
    path.write_text(json.dumps(document))
    with pytest.raises(InputError, match=r"trips\[1\]: 'start' is \"soon\""):
        load_schedule(path)
