"""A pose that was measured from outside the robot, as by an overhead camera."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from khepera_driver.navigation.geometry import Pose


@dataclass(frozen=True)
class ExternalPose:
    pose: Pose  # in the `map` frame
    covariance: NDArray[np.float64]  # 3 by 3: x, y and heading
    stamp: float  # when the robot was there, by the driver's clock
