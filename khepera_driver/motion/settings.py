"""All that can be set about the driver."""

from dataclasses import dataclass, field

from gwo_scheduler.floor.robot import Limits
from khepera_driver.localisation.drivetrain import Drivetrain
from khepera_driver.localisation.infrared import Infrared
from khepera_driver.motion.gripping import GripperSettings
from khepera_driver.size_and_limits import KHEPERA


@dataclass(frozen=True)
class Settings:
    drivetrain: Drivetrain = field(default_factory=Drivetrain)
    limits: Limits = KHEPERA.limits
    infrared: Infrared = field(default_factory=Infrared)
    gripper: GripperSettings = field(default_factory=GripperSettings)
    clearance: float = KHEPERA.clearance
    cmd_vel_timeout: float = 0.5  # s
    max_uncertainty: float = 0.05  # m: a route ends when the 95% ellipse reaches further
    obstacle_wait: float = 3.0  # s before the robot goes round
    obstacle_memory: float = 30.0  # s for which later legs keep clear of what was seen
    infrared_localisation: bool = True  # correct the pose by the walls of the floor file
    obstacle_detection: bool = True
