"""Upsets in a run of the lab cell, with each node in a process of its own."""

import math

import pytest
from action_msgs.msg import GoalStatus
from builtin_interfaces.msg import Time
from ros.cell_client import logged
from std_srvs.srv import Trigger

from benchmarks.live.trials import judge
from gwo_scheduler import load_cell
from gwo_scheduler.dispatch import events as ev
from gwo_scheduler.msg import MachineCommand, MachineReport, Order
from gwo_scheduler.ros.bringup import describe_nodes
from gwo_scheduler.ros.common.qos import EVERY_STEP
from gwo_scheduler.srv import AddParts
from khepera_driver.navigation.floor_yaml import load_floor

pytestmark = pytest.mark.usefixtures("compiled")

LAB = load_cell("lab")


class LiveCell:
    def __init__(self, processes, client):
        self.processes, self.client = processes, client
        self.log = processes.folder / "run.jsonl"
        self.commands = client.listen(MachineCommand, "machine_commands", EVERY_STEP)
        self._reports = client.node.create_publisher(MachineReport, "machine_reports", EVERY_STEP)

    def start(self, cell="lab", **parameters):
        own = {"run_log": str(self.log), **parameters}
        self._nodes = {n.executable: n for n in describe_nodes(cell, speed=15, scheduler=own)}
        return self.client.start_cell(self.processes, self._nodes.values())

    def start_node(self, name):
        return self.client.start_node(self.processes, name, self._nodes[name].parameters)

    def report(self, **fields):
        self.client.wait(self._reports.get_subscription_count, "machine_reports")
        self._reports.publish(MachineReport(**fields))

    def events(self, kind):
        return logged(self.log, kind)

    def wait_for(self, kind):
        return self.client.wait(lambda: self.events(kind), kind.__name__, timeout=120)[-1]

    def verdict(self, lost=()):
        found = judge(LAB, self.log, lost)
        assert found.faults == []
        assert self.client.collisions[-1].data == 0
        return found


@pytest.fixture
def cell(processes, client):
    return LiveCell(processes, client)


def test_a_breakdown_moves_the_work_and_names_the_part_that_needs_the_machine(cell, client):
    cell.start(repair_timeout=5)
    cell.report(machine="M3", state=MachineReport.DOWN)
    cell.report(machine="M6", state=MachineReport.DOWN)
    goal = client.request(parts=["P1", "P3"])
    broken = cell.wait_for(ev.OperationStarted).operation.machine
    cell.report(machine=broken, state=MachineReport.DOWN, stamp=Time(sec=2))
    cell.report(machine=broken, state=MachineReport.UP, stamp=Time(sec=1))
    status, result = goal.outcome()
    assert (status, result.unfinished) == (GoalStatus.STATUS_ABORTED, ["P1"])
    assert "P1 (operation keyway needs M3 or M6" in result.message
    assert cell.verdict(lost={"M3", "M6", broken}).unfinished == ["P1"]
    assert [event.machine for event in cell.events(ev.OperationInterrupted)] == [broken]
    assert not cell.events(ev.MachineUp)


def test_a_paused_run_stands_takes_an_order_and_goes_on(cell, client):
    cell.start()
    assert "no run is under way" in client.call(Trigger, "pause").message
    goal = client.request(parts=["P3"])
    cell.wait_for(ev.RobotLeft)
    assert client.call(Trigger, "pause").success
    client.wait_for_phase(goal, "paused")
    client.wait(client.is_at_rest, "the robot to stop")
    assert "unknown part 'P9'" in client.call(AddParts, "add_parts", parts=["P9"]).message
    assert client.call(AddParts, "add_parts", parts=["P3"]).names == ["P3#2"]
    cell.wait_for(ev.Replanned)
    assert client.is_at_rest()
    assert client.call(Trigger, "resume").success
    _, result = goal.outcome()
    assert (result.success, result.run_log) == (True, str(cell.log)), result.message
    assert {done.part for done in result.driven.operations} == {"P3", "P3#2"}
    assert cell.verdict().unfinished == []
    assert "P3#2 is added" in cell.log.with_name("run-1.html").read_text()


def test_a_commanded_machine_is_told_of_set_ups_lots_and_closed_times(cell, client, processes):
    file = processes.folder / "shop.yaml"
    file.write_text(
        f"{{format: 1, floor: '{LAB.floor}', machines: [M1], pausing: true,"
        " closed: {M1: [[1000, 1100]]},"
        " parts: {A: {operations: {turn: [{times: {M1: 500}, setup: 20, family: steel}]}}}}"
    )
    set_ups = client.listen(MachineCommand, "machine_set_ups", EVERY_STEP)
    cell.start(str(file), machines="commanded")
    goal = client.request(orders=[Order(part="A", name="first", quantity=2)])
    first = client.wait(lambda: cell.commands, "a command")[0]
    assert (set_ups[0].part, set_ups[0].family, set_ups[0].duration) == ("first", "steel", 20)
    assert (first.product, first.pieces, first.duration) == ("A", 2, pytest.approx(1100))
    assert first.closed[1] - first.closed[0] == pytest.approx(100)
    rush = Order(part="A", name="rush", due=0.0)
    assert client.call(AddParts, "add_parts", orders=[rush]).names == ["rush"]
    for part in ("first", "rush"):
        command = client.wait(lambda p=part: [c for c in cell.commands if c.part == p], part)[0]
        cell.report(machine="M1", state=MachineReport.DONE, id=command.id)
    _, result = goal.outcome()
    assert result.success, result.message
    assert result.driven.tardiness == result.driven.makespan


def test_commanded_machines_are_waited_for_whatever_else_is_reported(cell, client, processes):
    scheduler = cell.start(machines="commanded", machine_timeout=10_000)["scheduler_node"]
    goal = client.request(parts=["P3"])
    client.wait(lambda: len(cell.commands) > 1, "a repeated command")
    first = cell.commands[0]
    assert (first, first.part, first.operation) == (cell.commands[1], "P3", "turn")
    client.wait(lambda: goal.feedback[-1].time > 60, "the operation to be overdue")
    cell.report(machine=first.machine, state=MachineReport.DONE, id="another")
    cell.report(machine="M9", state=MachineReport.DONE, id=first.id)
    client.wait(lambda: "unknown machine 'M9'" in scheduler.output, "the warning")
    assert not cell.events(ev.OperationDone)

    machine = client.start_node(processes, "machine_node", {"use_sim_time": True})
    cell.wait_for(ev.OperationDone)
    cell.report(machine=first.machine, state=MachineReport.DONE, id=first.id)
    cell.report(machine=first.machine, state=MachineReport.FAILED, id=first.id)
    assert goal.outcome()[1].success
    assert cell.verdict().unfinished == []
    assert machine.output.count("does operation") == len(cell.events(ev.OperationDone)) == 2


def test_a_killed_scheduler_resumes_from_its_torn_log(cell, client):
    scheduler = cell.start()["scheduler_node"]
    client.request(parts=["P3", "P2"])
    cell.wait_for(ev.RobotLeft)
    scheduler.kill()
    scheduler.wait()
    stop = load_floor(LAB.floor).stations[cell.events(ev.RobotSent)[-1].station].pose

    def is_at_the_stop():
        place = client.true_poses[-1].pose.position
        return math.dist((place.x, place.y), stop.position) < 0.025

    client.wait(lambda: client.is_at_rest() and is_at_the_stop(), "the end of the leg")
    client.true_poses.clear()
    client.wait(lambda: len(client.true_poses) > 300, "time enough to leave")
    assert is_at_the_stop()

    with cell.log.open("ab") as stream:
        stream.write(b'{"event": "robot_rea')
    cell.start_node("scheduler_node")
    assert cell.wait_for(ev.Ended).success
    assert len(cell.events(ev.Restarted)) == 1
    assert cell.verdict().unfinished == []


def test_a_cancelled_run_is_resumed_on_request(cell, client):
    cell.start()
    assert "holds no run" in client.request(resume=True).outcome()[1].message
    goal = client.request(parts=["P3"])
    cell.wait_for(ev.RobotLeft)
    goal.handle.cancel_goal_async()
    assert goal.outcome()[1].unfinished == ["P3"]
    assert client.request(resume=True).outcome()[1].success
    assert cell.verdict().unfinished == []
