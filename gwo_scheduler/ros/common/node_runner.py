"""Starting a node, and ending it in good order on a signal or an error."""

import atexit
import gc
import signal
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from types import SimpleNamespace
from typing import Any

import rclpy
from rclpy.event_handler import EventHandler
from rclpy.executors import Executor, SingleThreadedExecutor
from rclpy.impl.implementation_singleton import rclpy_implementation
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions
from rclpy.waitable import Waitable

from gwo_scheduler.documents.errors import InputError, printable
from gwo_scheduler.ros.common.ros_release import require_supported_ros

_POLL_SECONDS = 0.05
_FAREWELL_SPINS = 10
_EVENT_PERIOD, _EVENT_WINDOW = 1.0, 2 * _POLL_SECONDS  # real seconds


class _Flag:
    """Not a threading.Event: a signal that interrupts another's handler would wait for its lock."""

    is_set = False

    def on_signal(self, *_: object) -> None:
        self.is_set = True


class ClosingNode(Node):
    """A node with work to end while it can still publish."""

    @property
    def waitables(self) -> Iterator[Waitable]:
        """Events such as a QoS mismatch keep until they are read, so they are looked for seldom.

        Each topic has its own, and the executor would go through them all for every message.
        """
        wants_events = time.monotonic() % _EVENT_PERIOD < _EVENT_WINDOW
        return (w for w in super().waitables if wants_events or not isinstance(w, EventHandler))

    def close(self) -> None:
        """Called once before the node is destroyed, whatever ended it."""

    def before_suspend(self) -> None:
        """Called before Ctrl-Z freezes the process."""


class _Executor(SingleThreadedExecutor):
    """rclpy's handlers wake the executor for the sake of its other threads. This one has none, and
    would only build its wait set once more for each message.
    """

    _guard: Any
    _NOBODY = SimpleNamespace(trigger=lambda: None)

    def _make_handler(self, *arguments: Any, **keywords: Any) -> Any:
        guard, self._guard = self._guard, self._NOBODY
        try:
            return super()._make_handler(*arguments, **keywords)
        finally:
            self._guard = guard


def run_node(program: str, create: Callable[[], ClosingNode]) -> int:
    """Spin a node on one thread until a signal asks it to stop, and return the exit status."""
    atexit.register(gc.freeze)  # a last collection would only delay the exit
    with _stop_signals() as stopping, ExitStack() as cleanup:
        try:
            _init_ros()
            cleanup.callback(rclpy.try_shutdown)
            node = create()
        except InputError as error:
            print(f"{program}: {printable(str(error))}", file=sys.stderr)
            return 2
        cleanup.callback(node.destroy_node)
        executor = _Executor()
        cleanup.callback(executor.shutdown)
        _spin(executor, node, stopping)
    return 0


def own_arguments(arguments: Iterable[str]) -> list[str]:
    """Those outside `--ros-args ... --`. rclpy's own filter raises if ROS's are malformed."""
    own = []
    for_ros = False
    for argument in arguments:
        if argument in ("--ros-args", "--"):
            for_ros = argument == "--ros-args"
        elif not for_ros:
            own.append(argument)
    return own


def _init_ros() -> None:
    require_supported_ros()
    try:
        # rclpy's own handlers would shut the context down before the node could say goodbye.
        rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    except (rclpy_implementation.RCLError, rclpy_implementation.UnknownROSArgsError) as error:
        raise InputError(f"ROS could not start: {' '.join(str(error).split())}") from None


def _spin(executor: Executor, node: ClosingNode, stopping: _Flag) -> None:
    suspending = _Flag()
    signal.signal(signal.SIGTSTP, suspending.on_signal)
    try:
        executor.add_node(node)
        while not stopping.is_set:
            executor.spin_once(timeout_sec=_POLL_SECONDS)
            if suspending.is_set:
                suspending.is_set = False
                node.before_suspend()
                _suspend()
    finally:
        node.close()
    # The results of goals that `close` ended are sent from the executor.
    for _ in range(_FAREWELL_SPINS):
        executor.spin_once(timeout_sec=0.01)


def _suspend() -> None:
    """Do what SIGTSTP does by default. Returns when the process is continued."""
    handler = signal.signal(signal.SIGTSTP, signal.SIG_DFL)
    signal.raise_signal(signal.SIGTSTP)
    signal.signal(signal.SIGTSTP, handler)


@contextmanager
def _stop_signals() -> Iterator[_Flag]:
    """Signals only set a flag, so that none can interrupt the stopping of the wheels."""
    stopping = _Flag()
    numbers = [signal.SIGINT, signal.SIGTERM, signal.SIGQUIT]
    if signal.getsignal(signal.SIGHUP) is not signal.SIG_IGN:  # respect nohup
        numbers.append(signal.SIGHUP)
    for number in numbers:
        signal.signal(number, stopping.on_signal)
    try:
        yield stopping
    finally:
        # A launcher repeats the terminal's Ctrl-C, which must not spoil the exit status.
        for number in numbers:
            signal.signal(number, signal.SIG_IGN)
