"""All that can be set about the driver."""

from dataclasses import dataclass, field

from khepera_driver.navigation.drivetrain import Drivetrain
from khepera_driver.navigation.gripping import GripperSettings
from khepera_driver.navigation.infrared import Infrared
from khepera_driver.navigation.manoeuvres import Limits

# The least and the most that a Khepera is driven with.
ROUTE_RANGES = {
    "max_linear_speed": (0.01, 0.2),
    "max_linear_acceleration": (0.05, 2.0),
    "max_angular_speed": (0.5, 6.0),
    "max_angular_acceleration": (2.0, 30.0),
    "clearance": (0.01, 1.0),
}


@dataclass(frozen=True)
class Settings:
    drivetrain: Drivetrain = field(default_factory=Drivetrain)
    limits: Limits = field(default_factory=Limits)
    infrared: Infrared = field(default_factory=Infrared)
    gripper: GripperSettings = field(default_factory=GripperSettings)
    clearance: float = 0.03  # m
    cmd_vel_timeout: float = 0.5  # s
    max_uncertainty: float = 0.05  # m: a route ends when the 95% ellipse reaches further
    obstacle_wait: float = 3.0  # s before the robot goes round
    obstacle_memory: float = 30.0  # s for which later legs keep clear of what was seen
    infrared_localisation: bool = True  # correct the pose by the walls of the floor file
    obstacle_detection: bool = True
