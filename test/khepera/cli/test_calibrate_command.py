"""The command `khepera calibrate`, and the driver's reading of the file that it writes."""

import signal

import pytest
import yaml
from khepera.observer import Observer, new_namespace, start
from khepera.virtual_calibration import FLOORS, Workbench
from rcl_interfaces.srv import GetParameters

from khepera_driver.cli import calibrate
from khepera_driver.cli.main import main
from khepera_driver.simulation.robot import SimulatedRobot
from khepera_driver.simulation.simulator import Simulator
from support import ROOT, wait_until

LAB = str(ROOT / "config/floors/lab.yaml")


@pytest.fixture
def bench(monkeypatch, tmp_path):
    """The command's robot and clock are virtual, as the tour takes minutes."""
    bench = Workbench(FLOORS["lab"], seed=5)
    monkeypatch.setattr(calibrate, "Khepera", lambda port, baud, **_: bench.time.connect(baud))
    monkeypatch.setattr(calibrate, "time", bench)
    monkeypatch.chdir(tmp_path)
    return bench


def test_the_driver_takes_every_value_of_the_file(bench, processes, context, tmp_path, capsys):
    assert main(["calibrate", "port", "--floor", LAB]) == 0
    assert "wheel mismatch" in capsys.readouterr().out
    file = tmp_path / "calibration.yaml"
    written = yaml.safe_load(file.read_text())["/**"]["ros__parameters"]
    true_ratio = bench.robot.body.drivetrain.wheel_ratio
    assert written["wheel_ratio"] == pytest.approx(true_ratio, abs=0.001)

    with Observer(context, new_namespace()) as ros:
        options = ("--ros-args", "--params-file", file, "--")
        driver = start(processes, "driver_node", ros.namespace, *options, port=tmp_path / "port")
        ros.wait(lambda: "no such port" in driver.output, "the driver to accept its parameters")
        values = ros.call(GetParameters, "driver/get_parameters", names=list(written)).values
    taken = [list(v.double_array_value) or v.double_value or v.integer_value for v in values]
    assert taken == list(written.values())


def test_a_failure_is_told_and_keeps_the_old_file(bench, tmp_path, capsys):
    (tmp_path / "calibration.yaml").write_text("old")
    bench.at(4.0, bench.robot.line.reset_robot)
    assert main(["calibrate", "port", "--floor", LAB]) == 1
    assert "error: the robot's counters were lost" in capsys.readouterr().err
    assert (tmp_path / "calibration.yaml").read_text() == "old"


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM, signal.SIGTSTP])
def test_a_signal_stops_the_wheels_and_keeps_the_old_file(processes, tmp_path, ending):
    output = tmp_path / "robot.yaml"
    output.write_text("old")
    with Simulator(SimulatedRobot(FLOORS["lab"])) as simulator:
        body = simulator.robot.body
        command = ["khepera", "calibrate", simulator.port, "--floor", LAB, "--output", output]
        process = processes.start(*command)
        wait_until(lambda: body.moving, "the robot to turn")
        process.send_signal(ending)
        assert process.wait(60) == 130
        assert not body.moving
    assert output.read_text() == "old"
    assert "Traceback" not in process.output


def test_the_wheels_stop_even_if_it_is_killed(processes, tmp_path):
    with Simulator(SimulatedRobot(FLOORS["lab"])) as simulator:
        body = simulator.robot.body
        command = ["khepera", "calibrate", simulator.port, "--floor", LAB]
        process = processes.start(*command, cwd=tmp_path)
        wait_until(lambda: body.moving, "the robot to turn")
        process.kill()
        wait_until(lambda: not body.moving, "the wheels to stop")


@pytest.mark.parametrize(
    ("options", "status", "message"),
    [
        (["--output", "no/folder.yaml"], 2, "no/folder.yaml: can't be written"),
        (["--output", "floor.yaml"], 2, "floor.yaml: is an input too"),
        (["--floor", "none.yaml"], 2, "none.yaml: can't be read"),
        (["--floor", "bare.yaml"], 2, "bare.yaml: calibration needs"),
        ([], 1, "no such port"),
    ],
)
def test_the_files_are_checked_before_the_port(
    tmp_path, monkeypatch, capsys, options, status, message
):
    monkeypatch.chdir(tmp_path)
    lab = (ROOT / "config/floors/lab.yaml").read_text()
    (tmp_path / "floor.yaml").write_text(lab)
    (tmp_path / "bare.yaml").write_text(lab[: lab.index("  M1:")])
    assert main(["calibrate", "no-port", "--floor", "floor.yaml", *options]) == status
    assert message in capsys.readouterr().err
    assert sorted(path.name for path in tmp_path.iterdir()) == ["bare.yaml", "floor.yaml"]
