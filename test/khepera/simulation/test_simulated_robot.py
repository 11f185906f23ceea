"""The simulated robot as a host meets it: its commands, its line, and `khepera probe` on it."""

import re
import subprocess
import sys

import pytest

from khepera_driver.cli.main import main
from khepera_driver.protocol.errors import LinkError, ReplyError
from khepera_driver.protocol.khepera import Khepera
from khepera_driver.simulation.faults import Faults
from khepera_driver.simulation.robot import SimulatedRobot
from khepera_driver.simulation.simulator import Simulator
from khepera_driver.simulation.virtual_time import VirtualTime
from support import ROOT, wait_until


@pytest.mark.parametrize(
    ("sent", "reply"),
    [
        (b"A,3800,800,100\nF,3000,20,4000\nJ,20,64,20,64\n", b"a\r\nf\r\nj\r\n"),
        (b"C,0,0\nK\n", b"c\r\nk,1,0,0,1,0,0\r\n"),
        (b"L,0,2\nP,255,-255\nI,0\n", b"l\r\np\r\ni,512\r\n"),
        (b"W,200,63\nR,63\n", b"w\r\nr,200\r\n"),
        (b"T,1,D,1\nT,1,E,240\nT,1,G\nT,1,H,0\n", b"t,1,d\r\nt,1,e\r\nt,1,g,0\r\nt,1,h,200\r\n"),
        (b"C,8388607,0\nL,2,0\nR,64\nT,1,D,2\n", 4 * b"z,Protocol error\r\n"),
    ],
)
def test_the_firmware_has_the_references_other_commands(sent, reply):
    assert SimulatedRobot(gripper=True).firmware.receive(sent) == reply


def test_a_move_follows_the_references_trapezoid_to_its_target():
    time = VirtualTime(SimulatedRobot())
    robot = time.connect()
    robot.move_to(4000, -100)
    time.advance(0.4)
    assert robot.read_speeds()[0] == pytest.approx(10, abs=1)
    time.advance(1)
    assert robot.read_speeds()[0] == 20
    assert [wheel.on_target for wheel in robot.read_motion()] == [False, True]
    time.advance(2.2)  # 0.8 s for each ramp and 1.2 s between, and then it settles
    assert all(wheel.on_target for wheel in robot.read_motion())
    assert robot.read_counters() == (4000, -100)
    robot.move_to(0, 0)
    time.advance(0.5)
    robot.stop()
    assert robot.restart()[0].startswith("ROM of minirobot KHEPERA")
    assert robot.read_counters() == (0, 0)


@pytest.mark.parametrize("baud", [9600, 115200])
def test_a_byte_takes_eleven_bits_of_virtual_time(baud):
    time = VirtualTime(SimulatedRobot(baud=baud, counters=(1000, 1000)))
    robot, began = time.connect(), time.now
    robot.read_counters()
    assert time.now - began == pytest.approx(len(b"H\nh,1000,1000\r\n") * 11 / baud + 0.001)


def test_faults_strike_their_share_and_follow_the_seed():
    def failures(seed):
        time = VirtualTime(SimulatedRobot(seed=seed))
        robot, failed = time.connect(), []
        robot.set_attempts(1)
        for number in range(1000):
            time.robot.line.faults = Faults(missing=0.1)
            try:
                robot.read_counters()
            except ReplyError:
                failed.append(number)
                time.robot.line.faults = Faults()
                robot.read_speeds()
        return failed

    assert 70 < len(failures(1)) < 130
    assert failures(1) == failures(1) != failures(2)


def test_the_pseudo_terminal_keeps_to_the_byte_rate_and_can_be_unplugged():
    with Simulator(SimulatedRobot(baud=9600)) as simulator:
        line = simulator.robot.line
        robot = Khepera(simulator.port, 9600)
        began = robot.port.now()
        for _ in range(10):
            robot.read_ambient_light()
        assert robot.port.now() - began > 10 * 37 * 11 / 9600
        robot.set_speeds(5, 5)

        line.faults = Faults(unplugged=True)
        with pytest.raises(LinkError, match="the line is lost"):
            wait_until(lambda: not robot.read_versions(), "the device to go")
        robot.close()
        assert simulator.robot.body.moving
        line.faults = Faults()
        wait_until(lambda: main(["probe", simulator.port, "--baud", "9600"]) == 0, "the device")
        assert not simulator.robot.body.moving


def test_the_manuals_pytest_example_passes(tmp_path):
    [example] = re.findall(r"```python\n(.*?)```", (ROOT / "docs/simulator.md").read_text(), re.S)
    (tmp_path / "test_example.py").write_text(example)
    run = subprocess.run(
        [sys.executable, "-m", "pytest", "-q"], cwd=tmp_path, capture_output=True, timeout=120
    )
    assert run.returncode == 0 and b"2 passed" in run.stdout, run.stdout.decode()


def test_probe_finds_the_rate_and_shows_versions_sensors_and_gripper(capsys):
    with Simulator(SimulatedRobot(baud=19200, gripper=True)) as simulator:
        assert main(["probe", simulator.port]) == 0
    shown = capsys.readouterr().out
    assert "Khepera at 19200 baud: BIOS 5.02, protocol 5.01" in shown
    assert "Gripper: version 1, revision 3" in shown
    assert len(re.findall(r"^\d \w+ +\d+ +452$", shown, re.M)) == 8


def test_probe_says_in_one_line_why_it_found_no_robot(capsys, tmp_path):
    with Simulator(SimulatedRobot(baud=19200)) as simulator:
        assert main(["probe", simulator.port, "--baud", "9600"]) == 1
    assert main(["probe", str(tmp_path / "absent")]) == 1
    wrong_rate, absent = capsys.readouterr().err.splitlines()
    assert f"{simulator.port}: no Khepera answers at 9600 baud" in wrong_rate
    assert "absent: no such port" in absent
