"""launch/cell.launch.py under the real `ros2 launch`, which has no wheel."""

import os
import re
import signal

import pytest
from rcl_interfaces.srv import GetParameters
from ros.cell_client import logged
from ros.nav2_rig import Rig
from std_srvs.srv import Trigger

from benchmarks.live.trials import judge
from gwo_scheduler import load_cell
from gwo_scheduler.dispatch import events as ev
from support import wait_until

pytest.importorskip("launch_ros", reason="launch_ros comes only with a ROS install")

LAUNCH = ("ros2", "launch", "gwo_scheduler", "cell.launch.py")


def ros2(processes, *words):
    command = processes.start("ros2", *words)
    assert command.wait(300) == 0
    return command.output


def schedulers(launch):
    found = re.findall(r"\[scheduler_node-1\]: process started with pid \[(\d+)", launch.output)
    return [int(pid) for pid in found]


def test_the_readmes_goal_is_driven_and_ctrl_c_ends_the_next(compiled, processes, client):
    launch = processes.start(*LAUNCH, f"namespace:={client.namespace}", "speed:=10")
    goal = (f"/{client.namespace}/schedule", "gwo_scheduler/action/ScheduleRequest", "{}")
    assert "status: SUCCEEDED" in ros2(processes, "action", "send_goal", "--feedback", *goal)

    second = client.request()
    client.wait_for_phase(second, "driving")
    client.wait_until_moving()
    os.killpg(launch.pid, signal.SIGINT)  # as a terminal does
    assert not second.outcome()[1].success
    assert launch.wait(30) == 0
    assert launch.output.count("process has finished cleanly") == 3
    assert "Traceback" not in launch.output


def test_a_steered_run_with_commanded_machines_outlives_its_scheduler(compiled, processes, client):
    log, space = processes.folder / "my run.jsonl", f"/{client.namespace}"
    arguments = ("cell:=lab", "machines:=commanded", "speed:=10", f"run_log:={log}")
    launch = processes.start(*LAUNCH, f"namespace:={space}", *arguments)
    machine = client.start_node(processes, "machine_node", {"use_sim_time": True})
    goal = client.request(parts=["P3", "P2"])
    client.wait(lambda: logged(log, ev.RobotLeft), "the first trip")

    def call(service, kind, *request):
        return ros2(processes, "service", "call", f"{space}/{service}", kind, *request)

    assert client.call(Trigger, "pause").success  # sooner than a command could start
    assert "message='paused'" in call("pause", "std_srvs/srv/Trigger")
    client.wait_for_phase(goal, "paused")
    assert "['P3#2']" in call("add_parts", "gwo_scheduler/srv/AddParts", "{parts: [P3]}")
    assert "message='running'" in call("resume", "std_srvs/srv/Trigger")
    client.wait(lambda: logged(log, ev.OperationDone), "an operation")
    os.kill(schedulers(launch)[0], signal.SIGKILL)

    (end,) = client.wait(lambda: logged(log, ev.Ended), "the run's end", timeout=180)
    assert end.success
    assert len(logged(log, ev.Restarted)) == 1
    verdict = judge(load_cell("lab"), log, ())
    assert (verdict.faults, verdict.unfinished) == ([], [])
    assert machine.output.count("does operation") == len(logged(log, ev.OperationDone))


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


def test_nav2_replaces_the_khepera(compiled, processes, client, monkeypatch, tmp_path):
    rig = Rig(processes, client, monkeypatch, "jazzy")
    rig.start_nav2()
    settings = tmp_path / "cell.yaml"
    settings.write_text("/**: {ros__parameters: {leg_timeout: 77.0, standstill_timeout: 88.0}}")
    files = (f"nav2_parameters:={settings}", f"scheduler_parameters:={settings}")
    launch = processes.start(*LAUNCH, f"namespace:={client.namespace}", "backend:=nav2", *files)
    rig.wait_for_pose()
    _, result = client.request(parts=["P2"]).outcome()
    assert result.success, result.message
    assert "arrived" in rig.fates()
    reply = client.call(GetParameters, "nav2_driver/get_parameters", names=["leg_timeout"])
    assert reply.values[0].double_value == 77
    reply = client.call(GetParameters, "scheduler/get_parameters", names=["standstill_timeout"])
    assert reply.values[0].double_value == 88
    assert launch.output.count("process started") == 2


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
