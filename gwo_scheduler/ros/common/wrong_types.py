"""Publishers of the wrong type on a node's topics, whose messages ROS drops without a word."""

from collections.abc import Mapping

from rclpy.clock import Clock, ClockType
from rclpy.node import Node

_PERIOD = 1.0  # real seconds


class WrongTypes:
    """Warns in the log as each appears. `remedies` are by a subscription's own message type."""

    def __init__(self, node: Node, remedies: Mapping[type, str] | None = None) -> None:
        self.warnings: list[str] = []
        self._node, self._remedies = node, remedies or {}
        node.create_timer(_PERIOD, self._check, clock=Clock(clock_type=ClockType.STEADY_TIME))

    def _check(self) -> None:
        warnings = []
        for subscription in self._node.subscriptions:
            topic, kind = subscription.topic_name, subscription.msg_type
            own = f"{kind.__module__.partition('.')[0]}/msg/{kind.__name__}"
            offered = {each.topic_type for each in self._node.get_publishers_info_by_topic(topic)}
            for other in sorted(offered - {own}):
                warning = f"{topic} is ignored: it is published as {other}, but read as {own}"
                warnings.append(warning + self._remedies.get(kind, ""))
        for warning in warnings:
            if warning not in self.warnings:
                self._node.get_logger().warning(warning)
        self.warnings = warnings
