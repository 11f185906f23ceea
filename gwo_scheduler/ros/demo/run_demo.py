"""The course of the demo: start the nodes, follow the goals, and end the nodes."""

import math
import secrets
import signal
import time
from collections.abc import Callable
from contextlib import ExitStack, closing
from pathlib import Path
from types import FrameType

from gwo_scheduler.dispatch.events.kinds import RobotReached
from gwo_scheduler.dispatch.events.run_log import read_runs
from gwo_scheduler.dispatch.options import read_incidents
from gwo_scheduler.dispatch.plan_as_route import require_drivable
from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.formats.cells.cell_floor import floor_of
from gwo_scheduler.ros.bringup import Value, describe_nodes
from gwo_scheduler.ros.demo.dds_domain import isolate
from gwo_scheduler.ros.demo.demo_node import DemoNode
from gwo_scheduler.ros.demo.node_process import NodeProcess
from gwo_scheduler.ros.demo.printing import Narrator, complain, say, summarise
from gwo_scheduler.ros.demo.report_files import REPORT_FILES, prepare_report, write_report
from gwo_scheduler.ros.scheduler.table_options import TableOptions

_SEEDS = range(-(2**31), 2**31)  # a goal's seed is an int32
_POLL_PERIOD = 0.05  # s
_PATIENCE = 60.0  # s, for what takes a second or two on an idle machine

_INVITATION = """\
Waiting for goals; Ctrl-C ends the demo. In another terminal:
    export ROS_DOMAIN_ID={domain} ROS_AUTOMATIC_DISCOVERY_RANGE=LOCALHOST
    ros2 action send_goal --feedback /schedule gwo_scheduler/action/ScheduleRequest "{{}}\""""


class _Ended(Exception):
    def __init__(self, reason: str, status: int = 1) -> None:
        super().__init__(reason)
        self.status = status


class Demo:
    def __init__(
        self,
        cell: str,
        *,
        speed: float,
        seed: int,
        report: Path | None,
        sends_goal: bool,
        breakdowns: list[str],
        orders: list[str],
        tables: TableOptions | None = None,
    ) -> None:
        """Bad input raises InputError here, before anything has started."""
        if seed not in _SEEDS:
            raise InputError(f"seed: expected a number from {_SEEDS[0]} to {_SEEDS[-1]}")
        self._cell = (tables or TableOptions()).load(cell)
        read_incidents(self._cell, breakdowns, orders)
        rehearsed: dict[str, Value] = {"breakdowns": breakdowns or "", "orders": orders or ""}
        self._descriptions = describe_nodes(
            cell, speed=speed, seed=seed, scheduler=rehearsed, tables=tables
        )
        self._floor = floor_of(self._cell)
        if sends_goal:
            require_drivable(self._cell, self._floor)
        self._domain = isolate()
        if report:
            prepare_report(report)
        self._speed, self._seed, self._report, self._sends_goal = speed, seed, report, sends_goal
        self._nodes: list[NodeProcess] = []
        self._signal: int | None = None

    def run(self) -> int:
        with ExitStack() as cleanup:
            self._defer_signals(cleanup)
            try:
                demo_node = self._start(cleanup)
                if self._sends_goal:
                    demo_node.request(self._seed)
                    return self._follow_goal(demo_node)
                say(_INVITATION.format(domain=self._domain))
                while True:
                    self._follow_goal(demo_node)
            except _Ended as end:
                complain(str(end))
                return end.status

    def _defer_signals(self, cleanup: ExitStack) -> None:
        """A signal is only noted, so that a second Ctrl-C can't cut the nodes' ending short."""

        def note(number: int, _: FrameType | None) -> None:
            self._signal = self._signal or number

        numbers = [signal.SIGINT, signal.SIGTERM]
        if signal.getsignal(signal.SIGHUP) is not signal.SIG_IGN:  # respect nohup
            numbers.append(signal.SIGHUP)
        for number in numbers:
            cleanup.callback(signal.signal, number, signal.signal(number, note))

    def _start(self, cleanup: ExitStack) -> DemoNode:
        cell = self._cell
        say(f"Cell {cell.name}: {len(cell.parts)} parts, {len(cell.machines)} machines")
        if cell.note:
            say(cell.note)
        # In a shared domain the demo's goal must never reach another cell, whose robot may be real.
        namespace = f"/demo_{secrets.token_hex(4)}" if self._sends_goal else "/"
        say(
            f"Starting the scheduler, the driver and the simulator at {self._speed:g} times "
            f"real time (ROS domain {self._domain}, namespace {namespace})"
        )
        # They end in the opposite order: the scheduler stops the robot while it still can.
        for description in reversed(self._descriptions):
            node = NodeProcess(description, namespace)
            self._nodes.append(cleanup.enter_context(closing(node)))
        demo_node = cleanup.enter_context(closing(DemoNode(namespace, Narrator().tell)))
        self._wait(demo_node, lambda: demo_node.ready, "the nodes to start", _PATIENCE)
        return demo_node

    def _follow_goal(self, demo_node: DemoNode) -> int:
        self._wait(demo_node, lambda: bool(demo_node.outcomes), "a goal's result", math.inf)
        outcome = demo_node.outcomes.popleft()
        if not (outcome.run_log and self._floor):
            (say if outcome.success else complain)(outcome.message)
            return 0 if outcome.success else 1
        # A next goal may have begun its run already.
        runs = read_runs(Path(outcome.run_log))
        history = next((run for run in reversed(runs) if run.state.ending), runs[-1])
        arrivals = [event for event in history.events if isinstance(event, RobotReached)]
        recorder, last = demo_node.recorder, max((each.stamp for each in arrivals), default=0.0)
        self._wait(demo_node, lambda: recorder.time > last, "the robot's true pose", _PATIENCE)
        track = recorder.take(arrivals, self._floor, history.state.began.run)
        summarise(history.summary(), track)
        say(f"The run log is {outcome.run_log}")
        if self._report:
            write_report(self._report, self._cell, history, track)
            say(f"Wrote {', '.join(REPORT_FILES)} to {self._report}")
        faults = track.faults if outcome.success else [outcome.message]
        if faults:
            complain("; ".join(faults))
            return 1
        say(f"Done: {outcome.message}")
        return 0

    def _wait(
        self, demo_node: DemoNode, condition: Callable[[], bool], what: str, seconds: float
    ) -> None:
        deadline = time.monotonic() + seconds
        while not condition():
            demo_node.spin(_POLL_PERIOD)
            if self._signal:
                raise _Ended(f"ended by {signal.Signals(self._signal).name}", 128 + self._signal)
            for node in self._nodes:
                _watch(node)
            if time.monotonic() > deadline:
                raise _Ended(f"gave up waiting for {what} after {seconds:g} s")


def _watch(node: NodeProcess) -> None:
    status = node.status
    for line in node.new_lines():
        # Feedback and results tell the rest, and the driver may start ahead of the simulator.
        if not line.startswith(("[INFO]", "[WARN] Goal aborted", "[WARN] Waiting for the robot")):
            complain(f"{node.name}: {line}")
    if status is not None:
        how = f"was killed by signal {-status}" if status < 0 else f"exited with status {status}"
        raise _Ended(f"{node.name} {how}")
