"""scheduler_node: plans the loaded cell on request, and has the driver carry the plan out."""

import argparse
import gc
import os
import sys
import time

from rclpy.action import ActionClient
from rclpy.clock import Clock, ClockType

from gwo_scheduler.action import ScheduleRequest
from gwo_scheduler.dispatch.dispatcher import Dispatcher
from gwo_scheduler.dispatch.search_thread import SearchThread
from gwo_scheduler.documents.errors import printable
from gwo_scheduler.formats.cells.cell_floor import floor_of
from gwo_scheduler.ros.common.node_runner import ClosingNode, own_arguments, run_node
from gwo_scheduler.ros.common.parameters import text_parameter
from gwo_scheduler.ros.common.wrong_types import WrongTypes
from gwo_scheduler.ros.rviz.cell_view import CellView
from gwo_scheduler.ros.scheduler.machine_topics import MachineTopics
from gwo_scheduler.ros.scheduler.remote_vehicle import RemoteVehicle
from gwo_scheduler.ros.scheduler.run_parameters import run_log_parameter, run_options
from gwo_scheduler.ros.scheduler.schedule_server import ScheduleServer
from gwo_scheduler.ros.scheduler.services import serve_controls
from gwo_scheduler.ros.scheduler.table_options import TableOptions

# In real seconds, so that goals are served whatever /clock does.
_STEP_PERIOD = 0.05
_MARKER_PERIOD = 0.1
_CLOSING_LIMIT = 4.0


class SchedulerNode(ClosingNode):
    def __init__(self, searches: SearchThread) -> None:
        super().__init__("scheduler")
        tables = TableOptions(
            text_parameter(self, "order_table", "", "A table of orders, to replace the cell's."),
            text_parameter(self, "columns", "", "What the tables' columns hold: part=Artikel,..."),
            text_parameter(self, "start_date", "", "When the plan begins, to replace the cell's."),
        )
        cell = tables.load(
            text_parameter(self, "cell", "paper", "A cell's YAML file, or a bundled cell's name.")
        )
        floor = floor_of(cell)
        options, log_path = run_options(self, cell), run_log_parameter(self)
        self._vehicle = RemoteVehicle(self, self._step)
        dispatcher = Dispatcher(cell, floor, self._vehicle, searches, options, log_path)
        self._server = ScheduleServer(self, dispatcher)
        self._machines = MachineTopics(self, cell, self._server, options.commanded)
        serve_controls(self, cell, self._server)
        self._view = CellView(self, cell, floor, self._vehicle)
        WrongTypes(self)
        steady = Clock(clock_type=ClockType.STEADY_TIME)
        self.create_timer(_STEP_PERIOD, self._step, clock=steady)
        self.create_timer(_MARKER_PERIOD, self._show, clock=steady)
        orders = [incident.order for incident in options.incidents if incident.order]
        searches.warm_up(cell, any(order.due is not None for order in orders))
        for line in f"Serving cell {cell.name!r}. {cell.note}".strip().splitlines():
            self.get_logger().info(printable(line))
        self.get_logger().info(printable(f"Runs are logged to {log_path}"))
        # As a goal like any other, the resumed run can be watched and cancelled.
        self._must_resume = dispatcher.was_cut_short()
        if self._must_resume:
            self._self_client = ActionClient(self, ScheduleRequest, "schedule")

    def close(self) -> None:
        self._server.close()
        deadline = time.monotonic() + _CLOSING_LIMIT
        while self._server.busy and time.monotonic() < deadline:
            self.executor.spin_once(timeout_sec=_STEP_PERIOD)

    def _step(self) -> None:
        if self._must_resume and self._self_client.server_is_ready():
            self._must_resume = False
            self._self_client.send_goal_async(ScheduleRequest.Goal(resume=True))
        self._server.step()
        self._machines.step()
        self._view.follow(self._server.latest_state)

    def _show(self) -> None:
        self._view.show(self._server.latest_state)


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="scheduler_node",
        usage="%(prog)s [--ros-args -p cell:=FILE -p run_log:=FILE -p NAME:=VALUE ...]",
        description="Serve the action `schedule`: plan a cell, and drive the plan.",
    )
    parser.parse_args(own_arguments(sys.argv[1:]))
    gc.set_threshold(100_000)  # or loading Numba is slowed by collecting among its objects
    searches = SearchThread()
    status = run_node(parser.prog, lambda: SchedulerNode(searches))
    if searches.busy:
        # A compilation can't be interrupted, and Python would wait for its thread.
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(status)
    return status
