"""Tells the user how the driver is: on /diagnostics, and in the log when something changes."""

import time
from dataclasses import asdict, replace

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from geometry_msgs.msg import Twist, TwistStamped
from rclpy.node import Node
from std_msgs.msg import Header

from gwo_scheduler.ros.common.wrong_types import WrongTypes
from khepera_driver.motion.driver import Driver, Health

_PERIOD = 1.0  # real seconds
_FAULT_MEMORY = 5.0  # real seconds for which a fault that was ridden out stays a warning
_EXTERNAL_POSE_SILENCE = 5.0  # s

_OK, _WARN, _ERROR = DiagnosticStatus.OK, DiagnosticStatus.WARN, DiagnosticStatus.ERROR
_Verdict = tuple[bytes, str]
_CMD_VEL_REMEDY = "; set enable_stamped_cmd_vel to true for TwistStamped, and to false for Twist"


class Diagnostics:
    def __init__(self, node: Node, driver: Driver, port: str) -> None:
        self._node = node
        self._driver = driver
        self._port = port
        self._publisher = node.create_publisher(DiagnosticArray, "/diagnostics", 10)
        self._types = WrongTypes(node, dict.fromkeys([Twist, TwistStamped], _CMD_VEL_REMEDY))
        self._fault = driver.link_fault
        self._counts = replace(driver.link_health)
        self._relocations = 0
        self._calm_from = 0.0
        self._due = 0.0
        self._levels: list[bytes] = []

    def update(self) -> None:
        """Call often. It publishes once a second, and at once when a level changes."""
        now = self._node.get_clock().now()
        health = self._driver.health(now.nanoseconds / 1e9)
        self._log_link()
        self._log_pose(health)
        verdicts = [self._link_verdict(), _pose_verdict(health), _motion_verdict(health)]
        verdicts.append(self._topics_verdict())
        levels = [level for level, _ in verdicts]
        if levels == self._levels and time.monotonic() < self._due:
            return
        self._levels, self._due = levels, time.monotonic() + _PERIOD
        pose = asdict(health)
        motion = {key: pose.pop(key) for key in ("emergency_stopped", "waiting_for_obstacle")}
        link = {**asdict(self._counts), "gripper": self._driver.has_gripper}
        names = ("link", "pose", "motion", "topics")
        parts = zip(names, verdicts, (link, pose, motion, {}), strict=True)
        statuses = [
            DiagnosticStatus(
                name=f"{self._node.get_fully_qualified_name().lstrip('/')}: {name}",
                hardware_id=self._port,
                level=level,
                message=message,
                values=[KeyValue(key=key, value=_text(value)) for key, value in values.items()],
            )
            for name, (level, message), values in parts
        ]
        self._publisher.publish(DiagnosticArray(header=Header(stamp=now.to_msg()), status=statuses))

    def _log_link(self) -> None:
        logger, fault = self._node.get_logger(), self._driver.link_fault
        before, counts = self._counts, replace(self._driver.link_health)
        if fault is not None and fault != self._fault:
            logger.warning(f"Waiting for the robot: {fault}")
        elif fault is None and counts.connections != before.connections:
            gripper = ", with a gripper" if self._driver.has_gripper else ""
            logger.info(f"Connected to the robot on {self._port}{gripper}")
        if counts.resets != before.resets:
            logger.warning(f"The robot on {self._port} has restarted; check its supply")
        elif fault is None and counts.faults != before.faults:
            logger.warning(
                f"Riding out faults on {self._port}: {counts.faults} so far",
                throttle_duration_sec=30,
            )
        if (counts.faults, counts.resets) != (before.faults, before.resets):
            self._calm_from = time.monotonic() + _FAULT_MEMORY
        self._fault, self._counts = fault, counts

    def _log_pose(self, health: Health) -> None:
        if health.relocations != self._relocations:
            self._relocations = health.relocations
            self._node.get_logger().warning("The pose was wrong, and is now set by external_pose")

    def _topics_verdict(self) -> _Verdict:
        warnings = self._types.warnings
        return (_WARN, ". ".join(warnings)) if warnings else (_OK, "all of the right type")

    def _link_verdict(self) -> _Verdict:
        if self._fault is not None:
            return _ERROR, self._fault
        if time.monotonic() < self._calm_from:
            return _WARN, "riding out faults on the line"
        return _OK, "connected"


def _pose_verdict(health: Health) -> _Verdict:
    known = f"known to {1000 * health.uncertainty:.1f} mm"
    if health.too_unsure:
        return _ERROR, f"too unsure to drive a route: {known}"
    if health.external_pose_problem:
        return _WARN, f"the latest external pose was rejected: {health.external_pose_problem}"
    if (health.external_pose_age or 0.0) > _EXTERNAL_POSE_SILENCE:
        return _WARN, f"no external pose for {health.external_pose_age:.0f} s"
    return _OK, known


def _motion_verdict(health: Health) -> _Verdict:
    if health.emergency_stopped:
        return _ERROR, "the emergency stop is engaged"
    if health.waiting_for_obstacle:
        return _WARN, "waiting for an obstacle to leave"
    return _OK, "free to move"


def _text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.4g}"
    return "" if value is None else str(value)
