"""`gwo-scheduler validate`, and that everything else which reads a cell says the same."""

import re
from pathlib import Path

import pytest
from formats.edits import swap
from formats.samples import FLOOR, ROUTING, TRAVEL, book_of, saved, write

from gwo_scheduler import InputError, load_cell
from gwo_scheduler.documents.bundled import bundled_cells, config_folder

FAULTY_CELL = """format: 1
objectiv: makespan
machines: [Säge, Fräse, drill]
floor: floor.yaml
robots: 1
robots: 2
robot: {clearence: 0.03, max_linear_speed: 0}
travel:
  to: [Säge, Fräse, drill]
  from:
    Säge: [0, 4, 7]
    Fräse: [4, 0, ~]
    drill: [7, -3, 0]
parts:
  lid:
  shaft:
    operations:
      cut: {dril: 1}
      turn: {drill: -2}
      wash: {drill: .inf}
  ring:
    operations: {bore: {drill: nan}, ream: {drill: 1}}
    after: {bore: ream, ream: [bore, boer]}
"""
FAULTY_FLOOR = swap(
    "at: [16, 30]",
    "at: [50, 27]",
    "obstacles:\n",
    "obstacles:\n  wall: {centre: [70, 30], size: [1, 60]}\n",
)(FLOOR)
CELL_FAULTS = [
    "cell.yaml:2: unknown key 'objectiv'; did you mean 'objective'",
    "cell.yaml:6: 'robots' is given twice, first on line 5",
    "cell.yaml:7: robot: unknown key 'clearence'; did you mean 'clearance'",
    "cell.yaml:7: robot.max_linear_speed: must be at least 0.01",
    "cell.yaml:12: .*the travel time from Fräse to drill is missing",
    "cell.yaml:13: .*must be at least 0, not -3",
    "cell.yaml:15: parts.lid: the part has no operation",
    "cell.yaml:18: .*unknown machine 'dril'; did you mean 'drill'",
    "cell.yaml:19: .*must be at least 0, not -2",
    "cell.yaml:20: .*expected a number such as 2.5, not '.inf'",
    "cell.yaml:22: .*expected a number such as 2.5, not 'nan'",
    "cell.yaml:23: .*unknown operation 'boer'; did you mean 'bore'",
    "cell.yaml:23: .*the order is a cycle: bore before ream before bore",
]
FLOOR_FAULTS = [
    "floor.yaml:7: stations.Säge.stop: .*would overlap obstacles.post",
    "floor.yaml:10: stations.Fräse.stop: can't be reached from home",
]
FAULTY_ROUTING = """part,operation,machine,secnds,after
shaft,cut,dril,1,
shaft,turn,drill,-2,cutt
lid,,,,
ring,bore,Säge,1e999,ream
ring,ream,Fräse,1,bore
"""
FAULTY_TRAVEL = TRAVEL.replace("4,0,3", "4,0,").replace("7.5,3", "7.5,soon")
TABLE_FAULTS = [
    ("routing", "D1", "unknown column 'secnds'; did you mean 'seconds'"),
    ("routing", "C2", "unknown machine 'dril', .*did you mean 'drill'"),
    ("routing", "D3", "must be at least 0, not -2"),
    ("routing", "E3", "unknown operation 'cutt'; did you mean 'cut'"),
    ("routing", "A4", "'lid' has no operation"),
    ("routing", "D5", "expected a finite number"),
    ("routing", "E5", "the order is a cycle"),
    ("travel", "A3", "the travel time from Fräse to drill is missing"),
    ("travel", "C4", "drill to Fräse: expected a number"),
]


@pytest.fixture
def files(command):
    def files(**contents):
        for name, content in contents.items():
            write(Path(name.replace("_", ".")), content)

    files(cell_yaml=FAULTY_CELL, floor_yaml=FAULTY_FLOOR)
    files(routing_csv=FAULTY_ROUTING, travel_csv=FAULTY_TRAVEL)
    return files


def assert_just(faults, outcome):
    status, out, err = outcome
    assert (status, out) == (2, "")
    assert [fault for fault in faults if not re.search(f"(?m)^error: .*{fault}", err)] == []
    assert len(err.splitlines()) == len(faults), err


def test_every_fault_of_a_cell_and_its_floor_is_listed_once(command, files):
    assert_just(CELL_FAULTS + FLOOR_FAULTS, command("validate cell.yaml"))
    assert_just(FLOOR_FAULTS, command("validate floor.yaml"))


def test_every_fault_of_two_tables_is_listed_with_its_line(command, files):
    faults = [f"{name}.csv:{cell[1:]}: .*{cause}" for name, cell, cause in TABLE_FAULTS]
    assert_just(faults, command("validate routing.csv --travel travel.csv"))


def test_every_fault_of_a_workbook_is_listed_with_its_cell(command, files):
    files(cell_xlsx=saved(book_of(routing=FAULTY_ROUTING, travel=FAULTY_TRAVEL)))
    faults = [f"cell.xlsx#{name}:{cell}: .*{cause}" for name, cell, cause in TABLE_FAULTS]
    assert_just(faults, command("validate cell.xlsx"))


@pytest.mark.parametrize("cell", ["cell.yaml", "routing.csv --travel travel.csv"])
@pytest.mark.parametrize("line", ["solve {}", "compare {}", "pareto {}", "show {}", "check {} s"])
def test_other_commands_give_the_same_messages(command, files, cell, line):
    assert command(line.format(cell)) == command(f"validate {cell}")


def test_the_library_gives_the_same_messages(command, files):
    with pytest.raises(InputError) as raised:
        load_cell("cell.yaml")
    assert str(raised.value) + "\n" == command("validate cell.yaml")[2].replace("error: ", "")


def test_the_nodes_give_the_same_messages(command, files, processes):
    pytest.importorskip("rclpy")
    scheduler = processes.start("scheduler_node", "--ros-args", "-p", "cell:=cell.yaml")
    faults = command("validate cell.yaml")[2].replace("error: ", "").splitlines()
    assert scheduler.wait(120) == 2
    assert [fault for fault in faults if fault not in scheduler.output] == []


def test_a_machine_that_the_floor_lacks_is_blamed_on_its_row(command, files):
    files(
        cell_yaml="format: 1\nparts: routing.csv\nfloor: floor.yaml\n",
        routing_csv=ROUTING.replace("01,20,Säge", "01,20,Sage"),
    )
    misspelt = "routing.csv:6: unknown machine 'Sage', .*no station for; did you mean 'Säge'"
    assert_just([misspelt, *FLOOR_FAULTS], command("validate cell.yaml"))


def test_a_floor_that_lacks_stations_hinders_only_driving(command, files):
    files(
        cell_yaml="format: 1\nmachines: [Säge, Fräse, drill]\nparts: routing.csv\n"
        "travel: travel.csv\nfloor: floor.yaml\n",
        routing_csv=ROUTING,
        travel_csv=TRAVEL,
        floor_yaml=swap("drill:", "dril:", "Säge:", "oven:")(FLOOR),
    )
    faults = ["cell.yaml:5: .* lacks Säge$", "lacks drill; is its 'dril' meant to be 'drill'"]
    assert_just(faults, command("validate cell.yaml"))
    status, _, err = command("solve cell.yaml --iterations 1")
    assert status == 0
    assert all(re.search(f"(?m)^It can't be driven: .*{fault}", err) for fault in faults)


@pytest.mark.parametrize(
    ("machines", "doubted"),
    [
        (
            "lathe,lathe,lahte",
            "routing.csv:4: 'lahte' is a machine of its own; did you mean 'lathe'?",
        ),
        (
            "lathes,lathe,lathe",
            "routing.csv:2: 'lathes' is a machine of its own; did you mean 'lathe'?",
        ),
        ("CNC-1,CNC 1", "routing.csv:3: 'CNC 1' is a machine of its own; did you mean 'CNC-1'?"),
        ("mill 1,mill 2,mill 12,mill 1.2,mill A,mill B,drill,M1,M2", None),
    ],
)
def test_a_machine_that_looks_misspelt_is_pointed_out(command, files, machines, doubted):
    rows = "".join(f"P,{step},{name},1\n" for step, name in enumerate(machines.split(",")))
    files(routing_csv=f"part,operation,machine,time\n{rows}")
    status, out, _ = command("validate routing.csv")
    assert status == 0
    assert re.findall(".*did you mean.*", out) == [doubted] * bool(doubted)


def test_a_missing_version_or_routing_hides_no_other_fault(command, files):
    files(cell_yaml="parts: none.csv\ntravel: travel.csv\n")
    faults = [
        "'format' is missing",
        "yaml:1: parts: none.csv: can't",
        "travel.csv:3: ",
        "travel.csv:4: ",
    ]
    assert_just(faults, command("validate cell.yaml"))


def test_a_value_that_names_no_file_is_blamed_on_its_line(command, files):
    files(cell_yaml="format: 1\nparts: ~\ntravel: .\n")
    faults = ["yaml:2: parts: is not a file's name", "yaml:3: travel: .*Is a directory"]
    assert_just(faults, command("validate cell.yaml"))


def test_the_nearest_name_is_found_among_thousands(command, files):
    operations = "".join(f"      step {number}: {{m: 1}}\n" for number in range(3000))
    files(
        cell_yaml="format: 1\nmachines: [m]\nparts:\n  p:\n    after: {tsep 2718: step 1414x}\n"
        f"    operations:\n{operations}"
    )
    assert_just(["mean 'step 2718'", "mean 'step 1414'"], command("validate cell.yaml"))


def test_the_list_ends_at_a_hundred_faults(command, files):
    files(routing_csv=ROUTING + "".join(f"P,{step},drill,,,-1\n" for step in range(500)))
    lines = command("validate routing.csv")[2].splitlines()
    assert (len(lines), lines[-1]) == (101, "error: reading stopped at 100 faults")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("papre", "papre: is neither a file nor a bundled cell; did you mean 'paper'"),
        ("cel.yaml", "cel.yaml: can't be read: .*did you mean 'cell.yaml'"),
        ("paper --encoding western", "unknown encoding 'western'"),
        ("floor.yaml --travel travel.csv", "this is a floor, where a cell should be"),
    ],
)
def test_a_wrong_argument_is_named(command, files, line, message):
    assert_just([message], command(f"validate {line}"))


def test_a_named_code_page_holds_for_the_floor_too(command, files):
    def in_russian(text):
        return text.replace("Säge", "Пила").replace("ä", "a").encode("cp1251")

    files(
        cell_yaml="format: 1\nparts: routing.csv\nfloor: floor.yaml\n",
        routing_csv=in_russian(ROUTING),
        floor_yaml=in_russian(FLOOR),
    )
    status, out, _ = command("validate cell.yaml --encoding cp1251")
    assert (status, "It can be driven on floor.yaml." in out) == (0, True)


@pytest.mark.parametrize("name", bundled_cells())
def test_a_copy_of_a_bundled_cell_is_valid_with_its_floor(command, name):
    write(Path("copy.yaml"), bundled_cells()[name].read_bytes())
    status, out, _ = command("validate copy.yaml")
    assert (status, f"It can be driven on {name}.yaml." in out) == (0, True)
    assert command(f"validate {name}")[1].startswith(f"{name} is valid: ")
    assert "is a valid floor" in command(f"validate {config_folder()}/floors/{name}.yaml")[1]


def test_a_robot_too_fast_for_a_khepera_needs_nav2(command):
    lab = bundled_cells()["lab"].read_text()
    write(Path("fast.yaml"), lab.replace("gripper: true", "max_linear_speed: 1"))
    status, out, _ = command("validate fast.yaml")
    assert (status, "only through Nav2: robot.max_linear_speed is 1" in out) == (0, True)


@pytest.mark.parametrize("file", ["cell.yaml", "floor.yaml"])
def test_a_stop_far_from_its_machine_is_warned_of(command, file):
    command("init")
    assert command(f"validate {file}")[2] == ""
    write(Path("floor.yaml"), Path("floor.yaml").read_text().replace("[130, 280]", "[260, 280]"))
    status, _, err = command(f"validate {file}")
    assert status == 0
    assert re.fullmatch(r"warning: .*floor.yaml:24: stations.saw.stop: is 200 mm from .*\n", err)


def test_options_give_columns_orders_and_the_start(command):
    write(Path("gamme.csv"), "Pièce,Gamme,Poste,Durée\naxe,scier,scie,2")
    write(Path("orders.csv"), "Pièce,Qty,Due\naxe,3,2026-03-02")
    status, out, err = command(
        "validate gamme.csv --orders orders.csv --start 2026-03-02 --columns unit=min"
        " --columns part=Pièce,operation=Gamme,machine=Poste,time=Durée"
    )
    assert status == 0, err
    assert "time = Durée (in min)" in out and "part = Pièce, quantity = Qty, due" in out
