"""A simulated overhead camera, which reports the robot's pose late and with noise."""

import math
import random
from collections import deque
from dataclasses import dataclass

import numpy as np

from gwo_scheduler.floor.geometry import Pose, wrap_angle
from khepera_driver.localisation.external_pose import ExternalPose

_OUTLIER_REACH = (0.03, 0.3)  # m
_EARLY = 1e-6  # s: a clock that adds up its steps may fall just short of a due time


@dataclass(frozen=True)
class CameraSettings:
    rate: float = 2.0  # Hz; 0 for no camera
    position_noise: float = 0.003  # m: the standard deviation of x, and of y
    heading_noise: float = math.radians(2)
    delay: float = 0.2  # s
    outliers: float = 0.0  # the share of frames that show the robot somewhere else
    dropouts: float = 0.0  # the share that never arrive


class Camera:
    def __init__(self, settings: CameraSettings, seed: int) -> None:
        self.settings = settings  # may be replaced at any time
        self._random = random.Random(f"camera {seed}")
        self._due = 0.0
        self._on_the_way: deque[ExternalPose] = deque()

    def watch(self, true_pose: Pose, now: float) -> list[ExternalPose]:
        """Call at each step of the simulation. Returns the frames that arrive by `now`."""
        settings = self.settings
        if settings.rate and now + _EARLY >= self._due:
            self._due = (math.floor((now + _EARLY) * settings.rate) + 1) / settings.rate
            if self._random.random() >= settings.dropouts:
                self._on_the_way.append(self._frame(true_pose, now))
        arrived = []
        while self._on_the_way and self._on_the_way[0].stamp + settings.delay <= now + _EARLY:
            arrived.append(self._on_the_way.popleft())
        return arrived

    def _frame(self, pose: Pose, now: float) -> ExternalPose:
        chance, settings = self._random, self.settings
        if chance.random() < settings.outliers:
            elsewhere = Pose(pose.x, pose.y, chance.uniform(-math.pi, math.pi))
            pose = elsewhere.after_arc(chance.uniform(*_OUTLIER_REACH), 0.0)
        seen = Pose(
            chance.gauss(pose.x, settings.position_noise),
            chance.gauss(pose.y, settings.position_noise),
            wrap_angle(chance.gauss(pose.heading, settings.heading_noise)),
        )
        noise = (settings.position_noise, settings.position_noise, settings.heading_noise)
        return ExternalPose(seen, np.diag(np.square(noise)), now)
