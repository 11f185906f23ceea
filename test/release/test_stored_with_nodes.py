"""Today's nodes take the release's calibration and run log, and its example machine still runs."""

import json
import shutil
import sys

import pytest
import yaml
from release.recorded import RELEASE
from release.visitor import Visitor

from gwo_scheduler.msg import MachineCommand, MachineReport
from support import Processes

LINES = (RELEASE / "run.jsonl").read_text().splitlines(keepends=True)
# After the order, the breakdown and the repair, with a few trips still to drive.
CUT = [n for n, line in enumerate(LINES) if json.loads(line)["event"] == "part_put_down"][-3]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("stored")


@pytest.fixture(scope="module")
def visitor(context, folder):
    (folder / "run.jsonl").write_text("".join(LINES[:CUT]) + LINES[CUT][:10])
    shutil.copy(RELEASE / "machine_node.py.txt", folder / "my_machine.py")
    with Processes(folder) as processes, Visitor(context, processes) as visitor:
        clock = ["-r", "/clock:=clock"]
        robot = {"port": folder / "port", "floor": RELEASE / "floor.yaml"}
        run = {"cell": RELEASE / "cell.yaml", "run_log": folder / "run.jsonl", "driver_timeout": 60}
        simulated = {"use_sim_time": True}
        visitor.start("scheduler_node", ros=clock, parameters=run | simulated)
        # The seed is that of the robot that was calibrated.
        visitor.start("simulator_node", ros=clock, parameters=robot | {"speed": 30, "seed": 5})
        calibration = ["--params-file", RELEASE / "calibration.yaml"]
        visitor.start("driver_node", ros=clock + calibration, parameters=robot | simulated)
        entry = "import my_machine; raise SystemExit(my_machine.main())"
        visitor.start(sys.executable, "-c", entry, parameters={"machine": "lathe"}, cwd=folder)
        yield visitor


def test_the_driver_takes_every_value_of_the_calibration(visitor):
    stored = yaml.safe_load((RELEASE / "calibration.yaml").read_text())["/**"]["ros__parameters"]
    assert visitor.parameters("driver", list(stored)) == stored


def test_a_copy_of_the_example_machine_answers_a_command(visitor):
    reports = []
    node = visitor.node
    node.create_subscription(MachineReport, "machine_reports", lambda m: reports.append(m), 10)
    commands = node.create_publisher(MachineCommand, "machine_commands", 10)
    command = MachineCommand(id="7", machine="lathe", part="axle", operation="turn", duration=0.1)
    timer = node.create_timer(0.1, lambda: commands.publish(command))
    report = visitor.wait(lambda: reports, "the machine's report")[0]
    node.destroy_timer(timer)
    assert (report.machine, report.id, report.state) == ("lathe", "7", MachineReport.DONE)


def test_a_run_that_was_cut_short_is_finished(visitor, folder):
    def events():
        *whole, _ = (folder / "run.jsonl").read_text().split("\n")
        return [json.loads(line) for line in whole]

    def work(events):
        started = (e["operation"] for e in events if e["event"] == "operation_started")
        return sorted(operation["part"] for operation in started)

    # The search may have to be compiled first.
    visitor.wait(lambda: events()[-1]["event"] == "ended", "the run to end", timeout=300)
    stored, resumed = [json.loads(line) for line in LINES], events()
    assert resumed[:CUT] == stored[:CUT]
    assert resumed[-1]["success"], resumed[-1]["message"]
    assert "restarted" in [event["event"] for event in resumed[CUT:]]
    assert work(resumed[CUT:]) == work(stored[CUT:])
