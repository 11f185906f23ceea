"""launch/cell.launch.py under the real `ros2 launch`, which has no wheel."""

import signal

import pytest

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


def test_a_bad_argument_starts_nothing(processes):
    launch = processes.start(*LAUNCH, "speed:=fast")
    assert launch.wait(60) == 1
    assert "speed: expected a number, not 'fast'" in launch.output
    assert "process started" not in launch.output
