"""A topic that holds a state, for subscribers that join at any time."""

import threading
import time
from typing import Any

from rclpy.clock import Clock, ClockType
from rclpy.node import Node

from gwo_scheduler.ros.common.qos import LATCHED

_REPEAT_AFTER, _CHECK_PERIOD = 0.75, 0.25  # real seconds


class StatePublisher:
    """It is latched, and repeats itself too, as a latched message misses default subscribers."""

    def __init__(self, node: Node, kind: type, topic: str) -> None:
        self._publisher = node.create_publisher(kind, topic, LATCHED)
        self._latest: Any = None
        self._sent_at = 0.0
        self._lock = threading.RLock()  # so that a repeat can't overtake another thread's news
        node.create_timer(
            _CHECK_PERIOD, self._repeat, clock=Clock(clock_type=ClockType.STEADY_TIME)
        )

    @property
    def wants_motion(self) -> bool:
        """Whether a change that comes every moment is worth a message. Unwatched, it seldom is."""
        is_stale = time.monotonic() - self._sent_at > _REPEAT_AFTER
        return is_stale or self._publisher.get_subscription_count() > 0

    def publish(self, message: Any) -> None:
        with self._lock:
            self._latest, self._sent_at = message, time.monotonic()
            self._publisher.publish(message)

    def _repeat(self) -> None:
        with self._lock:
            is_due = self._latest is not None and time.monotonic() - self._sent_at > _REPEAT_AFTER
            if is_due and self._publisher.get_subscription_count():
                self.publish(self._latest)
