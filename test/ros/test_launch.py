"""launch/cell.launch.py under the real `ros2 launch`, which has no wheel."""

import os
import re
import signal

import pytest
from rcl_interfaces.srv import GetParameters
from ros.nav2_rig import Rig

from support import wait_until

pytest.importorskip("launch_ros", reason="launch_ros comes only with a ROS install")

LAUNCH = ("ros2", "launch", "gwo_scheduler", "cell.launch.py")


def test_the_launched_cell_drives_a_goal_and_ends_cleanly(compiled, processes, client):
    launch = processes.start(*LAUNCH, f"namespace:={client.namespace}", "speed:=20")
    _, result = client.request(parts=["P2"]).outcome()
    assert result.success, result.message
    launch.send_signal(signal.SIGINT)
    assert launch.wait(30) == 0
    assert launch.output.count("process has finished cleanly") == 3


def test_a_port_replaces_the_simulator(compiled, processes, client, tmp_path):
    port = tmp_path / "no-robot"
    launch = processes.start(*LAUNCH, f"namespace:={client.namespace}", f"port:={port}")
    assert str(port) in client.request().outcome()[1].message
    assert "simulator_node" not in launch.output


def test_a_calibration_reaches_the_driver(processes, client, tmp_path):
    calibration = tmp_path / "my robot.yaml"
    calibration.write_text("/**: {ros__parameters: {wheel_separation: 0.051}}")
    processes.start(*LAUNCH, f"namespace:={client.namespace}", f"calibration:={calibration}")
    reply = client.call(GetParameters, "driver/get_parameters", names=["wheel_separation"])
    assert reply.values[0].double_value == 0.051


def test_nav2_replaces_the_driver_and_the_simulator(processes, client, monkeypatch, tmp_path):
    rig = Rig(processes, client, monkeypatch, "jazzy")
    rig.start_nav2()
    settings = tmp_path / "nav2.yaml"
    settings.write_text("/**: {ros__parameters: {leg_timeout: 77.0}}")
    launch = processes.start(
        *LAUNCH, f"namespace:={client.namespace}", "backend:=nav2", f"nav2_parameters:={settings}"
    )
    rig.wait_for_pose()
    assert client.send("M1").outcome()[1].success
    reply = client.call(GetParameters, "nav2_driver/get_parameters", names=["leg_timeout"])
    assert reply.values[0].double_value == 77
    assert launch.output.count("process started") == 2


def schedulers(launch):
    found = re.findall(r"\[scheduler_node-1\]: process started with pid \[(\d+)", launch.output)
    return [int(pid) for pid in found]


def test_a_killed_scheduler_is_started_again_three_times(processes, client):
    launch = processes.start(*LAUNCH, f"namespace:={client.namespace}")
    for earlier in range(4):
        (pid,) = wait_until(lambda: schedulers(launch)[earlier:], "a scheduler")  # noqa: B023
        os.kill(pid, signal.SIGKILL)
    launch.wait(60)
    assert len(schedulers(launch)) == 4
    assert launch.output.count("process started") == 4 + 2


def test_a_scheduler_that_is_asked_to_end_ends_the_launch(processes, client):
    launch = processes.start(*LAUNCH, f"namespace:={client.namespace}")
    wait_until(lambda: "Serving cell" in launch.output, "the scheduler")
    os.kill(schedulers(launch)[0], signal.SIGTERM)
    assert launch.wait(60) == 0
    assert len(schedulers(launch)) == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["speed:=fast"], "speed: expected a number, not 'fast'"),
        (["calibration:=nowhere.yaml"], "nowhere.yaml"),
        (["backend:=nav2", "port:=robot"], "port: does not apply to the backend nav2"),
        (["machines:=manual"], "commanded"),
    ],
)
def test_a_bad_argument_starts_nothing(processes, arguments, message):
    launch = processes.start(*LAUNCH, *arguments)
    assert launch.wait(60) == 1
    assert message in launch.output
    assert "process started" not in launch.output
