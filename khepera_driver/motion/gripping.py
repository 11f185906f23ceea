"""Picking a part up and putting it down, a little in each control cycle."""

import statistics
from collections import deque
from dataclasses import dataclass
from typing import Literal

from gwo_scheduler.floor.errors import RouteError
from khepera_driver.protocol.gripper import ARM_SECONDS, JAW_SECONDS, Gripper

Action = Literal["pick_up", "put_down"]

_BARRIER_READINGS = 3  # their median outvotes a changed digit


@dataclass(frozen=True)
class GripperSettings:
    arm_up: int = 180
    arm_down: int = 240
    part_threshold: int = 1  # the light barrier reads at least this with a part in the jaws


@dataclass(frozen=True)
class _Stage:
    seconds: float
    lowered: bool | None = None  # None leaves the arm, or the jaws, as they are
    closed: bool | None = None


_RAISE = _Stage(ARM_SECONDS, lowered=False)
_REGRIP = (_Stage(JAW_SECONDS, closed=True), _RAISE)
_FETCH = (
    _Stage(ARM_SECONDS, lowered=True, closed=False),
    _Stage(JAW_SECONDS, lowered=True, closed=True),
    _RAISE,
)
_DELIVER = (
    _Stage(ARM_SECONDS, lowered=True),
    _Stage(JAW_SECONDS, lowered=True, closed=False),
    _RAISE,
)


class Handling:
    """Each action starts from what the light barrier shows, so repeating one does no harm.

    A ReplyError may come from any call, which can then simply be made again.
    """

    def __init__(self, settings: GripperSettings) -> None:
        self._settings = settings
        self._action: Action | None = None
        self._stages: deque[_Stage] = deque()
        self._stage_began: float | None = None
        self._part_seen = False
        self._carrying = False
        self.arm_stowed = False  # known to have been sent up

    def step(self, gripper: Gripper, action: Action, now: float) -> bool:
        """Returns True when the action is done. Raises RouteError if it has failed."""
        if action != self._action:
            self._begin(action, self._sees_part(gripper))
        while self._stages:
            stage = self._stages[0]
            if self._stage_began is None or 0 <= now - self._stage_began < stage.seconds - 1e-6:
                # Sent in every cycle, as a request may be damaged on its way and still be valid.
                self._command(gripper, stage)
                if self._stage_began is None:
                    self._stage_began = now
                return False
            if stage.closed and not self._part_seen:
                self._part_seen = self._sees_part(gripper)
            self._stages.popleft()
            self._stage_began = None
        self._finish(action, self._sees_part(gripper))
        return True

    def abandon(self) -> None:
        """Sends nothing, so that an emergency stop starts no new movement."""
        self._action = None

    def stow_arm(self, gripper: Gripper) -> None:
        self._command(gripper, _RAISE)

    def _begin(self, action: Action, part_present: bool) -> None:
        dropped = self._carrying and not part_present
        self._carrying &= part_present
        if action == "pick_up":
            self._stages = deque(_REGRIP if part_present else _FETCH)
        elif dropped:
            raise RouteError("the part was dropped on the way")
        else:
            self._stages = deque(_DELIVER if part_present else [_RAISE])
        self._action, self._stage_began, self._part_seen = action, None, part_present

    def _finish(self, action: Action, part_present: bool) -> None:
        self._action = None
        self._carrying = action == "pick_up" and part_present
        if action == "put_down" and part_present:
            raise RouteError("the part is stuck in the jaws")
        if action == "pick_up" and not part_present:
            raise RouteError(
                "the part was dropped while lifting it"
                if self._part_seen
                else "there is no part to pick up"
            )

    def _command(self, gripper: Gripper, stage: _Stage) -> None:
        if stage.closed:
            gripper.close_jaws()
        elif stage.closed is not None:
            self._carrying = False
            gripper.open_jaws()
        if stage.lowered is not None:
            self.arm_stowed = False
            gripper.move_arm(self._settings.arm_down if stage.lowered else self._settings.arm_up)
            self.arm_stowed = not stage.lowered

    def _sees_part(self, gripper: Gripper) -> bool:
        readings = [gripper.read_light_barrier() for _ in range(_BARRIER_READINGS)]
        return statistics.median(readings) >= self._settings.part_threshold
