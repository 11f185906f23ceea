"""Poses measured from outside the robot, as by an overhead camera: late, wrong or absent."""

import math
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from gwo_scheduler.floor.geometry import Pose, wrap_angle
from khepera_driver.localisation.odometry import POSE, Matrix
from khepera_driver.localisation.pose_filter import SIZE, PoseFilter

_OLDEST = 3.0  # s
_CLOCK_SLACK = 0.25  # s that a stamp may be ahead of the cycle that takes it up
_TRAIL_LENGTH = 100  # control cycles, which is more than _OLDEST
_LONGEST_GAP = 1.0  # s between two cycles, across which the motion is taken to be steady
_MOST_WAITING = 20
_GATE = 16.27  # chi-squared with three degrees of freedom: one good pose in 1000 fails
_UNSTATED = np.diag(np.square([0.005, 0.005, math.radians(3)]))  # stands in for all zeros
_FINEST = np.diag(np.square([0.0002, 0.0002, math.radians(0.1)]))
_VAGUEST = 100.0  # m or rad: larger standard deviations all just mean "not measured"
_BLANK_HEADING = 0.5**2  # rad²: a source this vague measures the position alone
_DOUBTED_HEADING = 0.2**2  # rad²
_ODOMETRY_ERROR = 0.02  # as a share of the motion since a pose's stamp
# So many rejected poses in a row, over so long, that agree with each other overrule the filter.
_DISSENT_POSES = 4
_DISSENT_SECONDS = 1.5


@dataclass(frozen=True)
class ExternalPose:
    pose: Pose  # in the `map` frame
    covariance: Matrix  # 3 by 3: x, y and heading
    stamp: float  # when the robot was there, by the driver's clock


@dataclass
class _Dissent:
    first: ExternalPose
    trail_pose: Pose  # at the first one's stamp
    latest_stamp: float
    poses: int = 1


class ExternalFixes:
    """Compares each pose with where the robot was at its stamp, by going back along a trail."""

    def __init__(self, estimate: PoseFilter, is_possible: Callable[[Pose], bool]) -> None:
        self._is_possible = is_possible
        self._estimate = estimate
        self._waiting: deque[ExternalPose] = deque(maxlen=_MOST_WAITING)
        self._trail: deque[tuple[float, Pose]] = deque(maxlen=_TRAIL_LENGTH)
        self._here = Pose()  # on the trail, which is never corrected
        self._dissent: _Dissent | None = None
        self._last_seen: tuple[Pose, Pose] | None = None  # as reported, and on the trail
        self.accepted = 0
        self.rejected = 0
        self.overruled = 0  # how often the filter was found to be lost
        self.accepted_at: float | None = None
        self.problem: str | None = None  # why the latest pose was rejected

    def add(self, fix: ExternalPose) -> None:
        """Raises ValueError for one that makes no sense."""
        if not all(map(math.isfinite, (*fix.pose.position, fix.pose.heading, fix.stamp))):
            raise ValueError("the pose is not finite")
        covariance = checked_covariance(fix.covariance)
        covariance = covariance + _FINEST if covariance.any() else _UNSTATED
        self._waiting.append(ExternalPose(fix.pose, covariance, fix.stamp))

    def disputes(self, now: float) -> bool:
        """Whether the latest pose, if it is recent, put the robot somewhere else."""
        return self._dissent is not None and now - self._dissent.latest_stamp < _OLDEST

    def forget(self) -> None:
        """The robot has moved unseen, so earlier poses say nothing of it."""
        self._trail.clear()
        self._dissent = None

    def update(self, length: float, turn: float, now: float) -> None:
        """Call in each cycle with the arc that the robot has driven in it."""
        if length or turn:
            self._here = self._here.after_arc(length, turn)
        if self._trail and not 0 <= now - self._trail[-1][0] <= _LONGEST_GAP:
            self._trail.clear()
        self._trail.append((now, self._here))
        while self._waiting:
            self.problem = self._fuse(self._waiting.popleft(), now)
            if self.problem is None:
                self.accepted += 1
                self.accepted_at = now
            else:
                self.rejected += 1

    def _fuse(self, fix: ExternalPose, now: float) -> str | None:
        """Returns what was wrong with the pose, if it was not used."""
        if fix.stamp > now + _CLOCK_SLACK:
            return f"its stamp is {fix.stamp - now:.1f} s ahead; do the clocks agree?"
        if fix.stamp < now - _OLDEST:
            return f"its stamp is {now - fix.stamp:.1f} s old; do the clocks agree?"
        if fix.stamp < self._trail[0][0]:
            return "the robot's motion since its stamp is not known"
        then = self._trail_at(fix.stamp)
        if self._last_seen is None or fix.pose != self._last_seen[0]:
            self._last_seen = (fix.pose, then)
        elif not _fits(_difference(then, self._last_seen[1]), fix.covariance):
            return "it stays the same while the robot moves"

        estimate = self._estimate
        back = self._here.inverse().compose(then)
        expected = estimate.pose.compose(back)
        jacobian = np.zeros((3, SIZE))
        jacobian[:, POSE] = _lever(estimate.pose, expected)
        innovation = _difference(fix.pose, expected)
        noise = fix.covariance + _odometry_noise(back)
        if _fits(innovation, estimate.expected_spread(jacobian, noise)):
            estimate.correct(jacobian, innovation, noise)
        elif not self._is_possible(fix.pose):
            return "it is off the table or inside an obstacle"
        elif self._confirms_dissent(fix, then):
            self._overrule(fix.pose, noise, expected, back)
        else:
            miss, turn = 1000 * fix.pose.distance_to(expected), math.degrees(abs(innovation[2]))
            return f"it is {miss:.0f} mm and {turn:.0f} degrees from the estimate"
        self._dissent = None
        return None

    def _trail_at(self, stamp: float) -> Pose:
        later_time, later = self._trail[-1]
        if stamp >= later_time:
            return later
        for time, pose in reversed(self._trail):
            if time <= stamp:
                share = (stamp - time) / (later_time - time)
                x, y, turn = (share * _difference(later, pose)).tolist()
                return Pose(pose.x + x, pose.y + y, pose.heading + turn)
            later_time, later = time, pose
        return later

    def _confirms_dissent(self, fix: ExternalPose, then: Pose) -> bool:
        dissent = self._dissent
        if dissent is not None:
            start, spread = dissent.first.pose, dissent.first.covariance
            if spread[2, 2] > _BLANK_HEADING:
                start = Pose(start.x, start.y, self._heading_at(dissent.trail_pose))
                spread = _with_doubted_heading(spread)
            moved = dissent.trail_pose.inverse().compose(then)
            expected = start.compose(moved)
            lever = _lever(start, expected)
            spread = lever @ spread @ lever.T + fix.covariance + _odometry_noise(moved)
            if _fits(_difference(fix.pose, expected), spread):
                dissent.latest_stamp = fix.stamp
                dissent.poses += 1
                lasted = fix.stamp - dissent.first.stamp
                return dissent.poses >= _DISSENT_POSES and lasted >= _DISSENT_SECONDS
        self._dissent = _Dissent(fix, then, fix.stamp)
        return False

    def _heading_at(self, trail_pose: Pose) -> float:
        return self._estimate.pose.heading + trail_pose.heading - self._here.heading

    def _overrule(self, seen: Pose, noise: Matrix, expected: Pose, back: Pose) -> None:
        if noise[2, 2] > _BLANK_HEADING:
            seen, noise = Pose(seen.x, seen.y, expected.heading), _with_doubted_heading(noise)
        pose = seen.compose(back.inverse())
        lever = _lever(seen, pose)
        self._estimate.place(pose, lever @ noise @ lever.T)
        self.overruled += 1


def checked_covariance(covariance: Matrix) -> Matrix:
    """Made symmetric and fit to invert. Raises ValueError for a matrix that is no covariance."""
    if not np.isfinite(covariance).all():
        raise ValueError("the covariance is not finite")
    scale = _VAGUEST / np.maximum(np.sqrt(np.abs(covariance.diagonal())), _VAGUEST)
    symmetric: Matrix = (covariance / 2 + covariance.T / 2) * scale * scale[:, None]
    if np.linalg.eigvalsh(symmetric)[0] < -1e-10:
        raise ValueError("the covariance is not positive semi-definite")
    return symmetric


def _with_doubted_heading(covariance: Matrix) -> Matrix:
    doubted = np.diag([0, 0, _DOUBTED_HEADING])
    doubted[:2, :2] = covariance[:2, :2]
    return doubted


def _difference(pose: Pose, other: Pose) -> Matrix:
    return np.array([pose.x - other.x, pose.y - other.y, wrap_angle(pose.heading - other.heading)])


def _lever(pose: Pose, attached: Pose) -> Matrix:
    """How a pose that is rigidly attached to `pose` changes with it."""
    return np.array([[1, 0, pose.y - attached.y], [0, 1, attached.x - pose.x], [0, 0, 1]])


def _odometry_noise(motion: Pose) -> Matrix:
    length = math.hypot(motion.x, motion.y)
    moves = (length, length, abs(motion.heading) + length)
    return np.diag([(_ODOMETRY_ERROR * move) ** 2 for move in moves])


def _fits(innovation: Matrix, spread: Matrix) -> bool:
    with np.errstate(over="ignore", invalid="ignore"):  # a wild pose just fails
        return bool(innovation.dot(np.linalg.solve(spread, innovation)) < _GATE)
