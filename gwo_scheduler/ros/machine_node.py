"""machine_node: an example of a commanded machine, to copy for a real one.

It only lets an operation's time pass. A real machine starts its program in `_on_command`, and
calls `_finish` when that ends.
"""

import argparse
import sys

from rclpy.duration import Duration
from rclpy.time import Time

from gwo_scheduler.documents.errors import printable
from gwo_scheduler.msg import MachineCommand, MachineReport
from gwo_scheduler.ros.common.node_runner import ClosingNode, own_arguments, run_node
from gwo_scheduler.ros.common.parameters import text_parameter

_QUEUE = 100
_CHECK_PERIOD = 0.1  # s


class MachineNode(ClosingNode):
    def __init__(self) -> None:
        super().__init__("machine")
        self._name = text_parameter(self, "machine", "", "The machine to be. Empty for all.")
        self._working: dict[str, tuple[MachineCommand, Time]] = {}  # by id, with its end
        self._finished: dict[str, str] = {}  # each machine's last id
        self._reports = self.create_publisher(MachineReport, "machine_reports", _QUEUE)
        self.create_subscription(MachineCommand, "machine_commands", self._on_command, _QUEUE)
        self.create_timer(_CHECK_PERIOD, self._check)

    def _on_command(self, command: MachineCommand) -> None:
        if self._name not in ("", command.machine) or command.id in self._working:
            return
        if self._finished.get(command.machine) == command.id:
            self._finish(command)  # the scheduler missed the report: repeat that, not the work
            return
        work = f"{command.machine} does operation {command.operation} of {command.part}"
        self.get_logger().info(printable(work))
        end = self.get_clock().now() + Duration(seconds=command.duration)
        self._working[command.id] = (command, end)

    def _check(self) -> None:
        for command, end in list(self._working.values()):
            if self.get_clock().now() >= end:
                self._finish(command)

    def _finish(self, command: MachineCommand) -> None:
        self._working.pop(command.id, None)
        self._finished[command.machine] = command.id
        report = MachineReport(machine=command.machine, state=MachineReport.DONE, id=command.id)
        self._reports.publish(report)


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="machine_node",
        usage="%(prog)s [--ros-args -p machine:=NAME]",
        description="An example machine, for a scheduler with machines:=commanded.",
    )
    parser.parse_args(own_arguments(sys.argv[1:]))
    return run_node(parser.prog, MachineNode)
