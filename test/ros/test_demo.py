"""`gwo-scheduler demo`, as a user runs it."""

import json
import os
import re
import signal
import sys
from pathlib import Path

import pytest
import rclpy
from ros.cell_client import CellClient

from gwo_scheduler.documents.bundled import config_folder, find_cell
from gwo_scheduler.formats.cells.load_cell import load_cell
from gwo_scheduler.formats.schedules.schedule_json import load_schedule
from gwo_scheduler.model.checker.check import check
from support import wait_until

# Each simulated second costs the nodes' time, so all but the paper's cell are small.
SMALL_LAB = f"""
format: 1
objective: makespan
floor: {json.dumps(str(config_folder() / "floors/lab.yaml"))}
robot: {{gripper: true}}
machines: [M1, M3, M6]
depot: store
parts:
  P1: {{operations: {{turn: {{M1: 2}}}}}}
  P2: {{operations: {{face: {{M3: 11, M6: 6}}}}}}
"""
LIGHT = ("--cell", "small.yaml", "--speed", 2)


@pytest.fixture
def demo(processes, tmp_path):
    (tmp_path / "small.yaml").write_text(SMALL_LAB)

    def start(*options, **variables):
        inherited = {k: v for k, v in os.environ.items() if k != "ROS_DOMAIN_ID"}
        environment = inherited | {"TMPDIR": str(tmp_path)} | variables
        return processes.start("gwo-scheduler", "demo", *options, env=environment, cwd=tmp_path)

    return start


def wait_for_text(process, text):
    wait_until(lambda: text in process.output or process.poll() is not None, repr(text))
    assert text in process.output


def nodes_of(process):
    """The ids of its children by program."""
    children = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
    commands = {int(child): Path(f"/proc/{child}/cmdline").read_text() for child in children}
    return {re.search(r"\w+_node", command)[0]: child for child, command in commands.items()}


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


def test_the_demo_drives_the_papers_cell_and_reports(compiled, demo, tmp_path):
    process = demo("--speed", 20, "--report", "new/report")
    wait_for_text(process, "The robot carries")
    nodes = nodes_of(process)
    assert process.wait(120) == 0
    assert set(nodes) == {"scheduler_node", "driver_node", "simulator_node"}
    assert not any(map(is_running, nodes.values()))
    assert "Planned: travel 33" in process.output
    assert Path(re.search("The run log is (.*)", process.output)[1]).is_file()

    report = tmp_path / "new" / "report"
    run = json.loads((report / "run.json").read_text())
    assert (run["format"], run["planned"]["value"], run["collisions"]) == (1, 33, 0)
    # Travel here includes the nodes' delays, times 20; test_paper_run.py holds it in virtual time.
    assert run["driven"]["metrics"]["makespan"] == pytest.approx(83.4, rel=0.15)
    for name in ("planned", "driven"):
        (tmp_path / name).write_text(json.dumps(run[name]))
        schedule = load_schedule(tmp_path / name)
        assert check(load_cell("paper"), schedule, driven=name == "driven") == []
    trips = run["planned"]["trips"]
    assert [stop["station"] for stop in run["stops"]] == [
        trips[0]["from"],
        *(t["to"] for t in trips),
    ]
    assert all(0 < stop["error_mm"] < 10 for stop in run["stops"])
    for picture in ("gantt.png", "gantt-driven.png", "track.png"):
        assert (report / picture).read_bytes().startswith(b"\x89PNG")


def test_the_demo_rehearses_a_breakdown_and_an_order(compiled, demo, tmp_path):
    incidents = ("--breakdown", "M6@12", "--order", "P2@20")
    process = demo("--cell", "small.yaml", "--speed", 15, "--report", ".", *incidents)
    assert process.wait(400) == 0
    run = json.loads((tmp_path / "run.json").read_text())
    times = {event["text"].partition(":")[0]: event["time"] for event in run["events"]}
    assert (times["M6 is down"], times["P2#2 is added"]) == (12, 20)
    planned, done = run["planned"]["operations"], run["driven"]["operations"]
    assert any(work["end"] > 12 for work in planned if work["machine"] == "M6")
    assert all(work["end"] <= 12 for work in done if work["machine"] == "M6")
    assert min(work["start"] for work in done if work["part"] == "P2#2") > 20
    (tmp_path / "driven").write_text(json.dumps(run["driven"]))
    cell = load_cell(tmp_path / "small.yaml").with_parts(["P1", "P2", "P2"])
    assert check(cell, load_schedule(tmp_path / "driven"), driven=True) == []
    assert "M6 is down" in (tmp_path / "report.html").read_text()


def test_no_request_serves_and_reports_others_goals(compiled, demo, tmp_path):
    odd = "$\\x$ <b>"
    text = find_cell("paper").read_text().replace("../", f"{config_folder()}/")
    short = f"  '{odd}': {{operations: {{cut: {{M3: 1}}, drill: {{M8: 1}}}}}}\n"
    (tmp_path / "a: b.yaml").write_text(text.replace("  P2:", f"{short}  P2:"))
    process = demo("--no-request", "--cell", "a: b.yaml", "--speed", 4, "--report", ".")
    wait_for_text(process, "Waiting for goals")
    domain = re.search(r"ROS_DOMAIN_ID=(\d+)", process.output)[1]

    second = demo(*LIGHT, ROS_DOMAIN_ID=domain)
    wait_for_text(second, "Driving")
    second.end()
    assert "Planned" not in process.output, "a demo's goal must stay within that demo"

    context = rclpy.Context()
    rclpy.init(context=context, domain_id=int(domain))
    with CellClient(context, "") as client:
        assert client.request(parts=[odd, odd]).outcome()[1].success
    context.shutdown()
    wait_for_text(process, "Done: every part is finished")
    assert f"{odd}#2 is finished" in process.output
    run = json.loads((tmp_path / "run.json").read_text())
    assert {done["part"] for done in run["driven"]["operations"]} == {odd, f"{odd}#2"}
    assert process.poll() is None


@pytest.mark.parametrize(
    ("number", "status", "options"),
    [
        (signal.SIGINT, 130, ()),
        (signal.SIGTERM, 143, LIGHT),
        (signal.SIGKILL, -9, LIGHT),
    ],
)
def test_a_signal_leaves_nothing_behind(compiled, demo, tmp_path, number, status, options):
    process = demo(*options)
    wait_for_text(process, "Driving")
    nodes = nodes_of(process)
    assert len(nodes) == 3
    assert list(tmp_path.glob("khepera-*"))
    os.killpg(process.pid, number)
    assert process.wait(30) == status
    wait_until(lambda: not any(map(is_running, nodes.values())), "the nodes to end")
    assert not list(tmp_path.glob("khepera-*"))
    assert "Traceback" not in process.output


def test_a_node_that_dies_ends_the_demo(demo):
    process = demo("--no-request", *LIGHT)
    wait_for_text(process, "Waiting for goals")
    nodes = nodes_of(process)
    os.kill(nodes["driver_node"], signal.SIGKILL)
    assert process.wait(30) == 1
    assert "driver_node was killed" in process.output
    assert not any(map(is_running, nodes.values()))


@pytest.mark.parametrize(
    ("options", "variables", "reason"),
    [
        (["--cell", "nowhere.yaml"], {}, "nowhere.yaml"),
        (["--cell", "floorless.yaml"], {}, "can be planned but not driven"),
        (["--cell", "fast.yaml"], {}, "fast.yaml: robot.max_linear_speed is 1, and a Khepera"),
        (["--speed", "nan"], {}, "speed: expected"),
        (["--breakdown", "M99@1"], {}, "unknown machine 'M99'"),
        (["--seed", 2**31], {}, "seed: expected"),
        (["--report", "floorless.yaml"], {}, "can't be made a folder"),
        ([], {"ROS_DOMAIN_ID": "lab"}, "ROS_DOMAIN_ID: expected"),
    ],
)
def test_bad_input_is_refused_before_anything_starts(demo, tmp_path, options, variables, reason):
    (tmp_path / "floorless.yaml").write_text(find_cell("paper").read_text().replace("floor:", "#"))
    fast = find_cell("lab").read_text().replace("gripper: true", "max_linear_speed: 1")
    (tmp_path / "fast.yaml").write_text(fast)
    process = demo(*options, **variables)
    assert process.wait(60) == 2
    assert reason in process.output
    assert "Starting" not in process.output


def test_without_ros_the_demo_says_how_to_get_it(processes):
    program = (
        "import sys; sys.modules['rclpy'] = None; sys.argv[1:] = ['demo']\n"
        "from gwo_scheduler.cli.main import main; sys.exit(main())"
    )
    process = processes.start(sys.executable, "-c", program)
    assert process.wait(60) == 1
    assert "scripts/run gwo-scheduler demo" in process.output
    assert "Traceback" not in process.output
