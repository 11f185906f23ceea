"""The machines as the scheduler sees them: their commands, set-ups and reports."""

import time
from dataclasses import replace
from functools import partial

from rclpy.node import Node

from gwo_scheduler.dispatch.events.kinds import OperationStarted, SetUpStarted
from gwo_scheduler.dispatch.run import Run
from gwo_scheduler.documents.errors import printable, suggest
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.set_ups import SetUps
from gwo_scheduler.msg import MachineCommand, MachineReport
from gwo_scheduler.ros.common.qos import EVERY_STEP
from gwo_scheduler.ros.scheduler.schedule_server import ScheduleServer

_REPEAT_PERIOD = 1.0  # real seconds


class MachineTopics:
    """What a machine last said of itself holds for later runs too."""

    def __init__(self, node: Node, cell: Cell, server: ScheduleServer, commanded: bool) -> None:
        self._node, self._machines, self._server = node, cell.machines, server
        self._commanded = commanded
        self._is_down: dict[str, bool] = {}
        self._stamps: dict[str, tuple[int, int]] = {}
        self._informed: Run | None = None
        self._sent_at: dict[str, float] = {}  # by command
        self._commands = node.create_publisher(MachineCommand, "machine_commands", EVERY_STEP)
        # Apart, since a machine that knows no set-ups would take one for its operation.
        self._set_ups = node.create_publisher(MachineCommand, "machine_set_ups", EVERY_STEP)
        node.create_subscription(MachineReport, "machine_reports", self._on_report, EVERY_STEP)

    def step(self) -> None:
        run = self._server.live_run
        if run is None:
            return
        if run is not self._informed:
            self._informed = run
            if self._is_down:
                self._server.tell(partial(_pass_on, self._is_down))
        if self._commanded:
            self._command(run)

    def _command(self, run: Run) -> None:
        now, sent_at = time.monotonic(), {}
        commands: list[OperationStarted | SetUpStarted] = [
            started for started in run.state.setting_up.values() if run.time < started.operation.end
        ]
        for started in [*commands, *run.state.running.values()]:
            sent_at[started.id] = self._sent_at.get(started.id, now - 2 * _REPEAT_PERIOD)
            if now - sent_at[started.id] > _REPEAT_PERIOD:
                sent_at[started.id] = now
                topic = self._set_ups if isinstance(started, SetUpStarted) else self._commands
                topic.publish(_message(started, run))
        self._sent_at = sent_at

    def _on_report(self, report: MachineReport) -> None:
        machine = report.machine
        if machine not in self._machines:
            name = machine[:100]
            self._ignore(f"unknown machine {name!r}; {suggest(name, self._machines)}")
        elif report.state == MachineReport.DONE:
            self._server.tell(lambda run: run.machines.finish(machine, report.id, run.time))
        elif report.state == MachineReport.FAILED:
            self._server.tell(lambda run: run.machines.fail(machine, report.id, run.time))
        elif report.state in (MachineReport.DOWN, MachineReport.UP):
            self._on_condition(report)
        else:
            self._ignore(f"unknown state {report.state}")
        self.step()

    def _on_condition(self, report: MachineReport) -> None:
        stamp = (report.stamp.sec, report.stamp.nanosec)
        if any(stamp):
            if stamp <= self._stamps.get(report.machine, (0, 0)):
                return
            self._stamps[report.machine] = stamp
        is_down = self._is_down[report.machine] = report.state == MachineReport.DOWN
        self._server.tell(partial(_pass_on, {report.machine: is_down}))

    def _ignore(self, reason: str) -> None:
        warning = printable(f"A machine report is ignored: {reason}")
        self._node.get_logger().warning(warning, throttle_duration_sec=5)


def _message(started: OperationStarted | SetUpStarted, run: Run) -> MachineCommand:
    work, cell = started.operation, run.cell
    lot = next(part for part in cell.parts if part.name == work.part)
    closed = cell.calendar(work.machine).closed_between(work.start, work.end)
    return MachineCommand(
        id=started.id,
        machine=work.machine,
        part=work.part,
        operation=work.operation,
        tool=work.tool or "",
        tad=work.tad or "",
        duration=round(work.end - work.start, 6),
        product=lot.product,
        pieces=lot.pieces,
        family=SetUps(replace(cell, parts=(lot,))).way(work).family or "",
        closed=[round(float(time - work.start), 6) for period in closed for time in period],
    )


def _pass_on(conditions: dict[str, bool], run: Run) -> None:
    for machine, is_down in conditions.items():
        if is_down:
            run.machines.break_down(machine, run.time, "it reported so")
        else:
            run.machines.repair(machine, run.time)
