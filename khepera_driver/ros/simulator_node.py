"""simulator_node: a simulated Khepera II on a pseudo-terminal, with a camera and /clock."""

import argparse
import sys
from pathlib import Path

import shapely
from rclpy.parameter import Parameter
from std_srvs.srv import Trigger

from gwo_scheduler.ros.common.floor_parameter import floor_parameter
from gwo_scheduler.ros.common.node_runner import ClosingNode, own_arguments, run_node
from gwo_scheduler.ros.common.parameters import (
    FLAG,
    flag_parameter,
    integer_parameter,
    number_parameter,
    parameter,
    table_parameters,
    text_parameter,
)
from khepera_driver.ros import simulator_parameters as tables
from khepera_driver.ros.driver_parameters import WHEEL_SLIP, baud_parameter
from khepera_driver.ros.truth_publisher import TruthPublisher
from khepera_driver.simulation.camera import Camera, CameraSettings
from khepera_driver.simulation.faults import Faults
from khepera_driver.simulation.flaws import Flaws
from khepera_driver.simulation.robot import SimulatedRobot
from khepera_driver.simulation.simulator import Simulator
from khepera_driver.size_and_limits import ROBOT_RADIUS

_SPEED_HELP = "Simulated seconds per real second. Above 1, run other nodes with use_sim_time."


class SimulatorNode(ClosingNode):
    def __init__(self, speed_option: float | None) -> None:
        # This node makes the clock, so it must not spend time on following it.
        overrides = [Parameter("use_sim_time", value=False)]
        if speed_option is not None:
            overrides.append(Parameter("speed", value=speed_option))
        super().__init__("simulator", parameter_overrides=overrides)
        speed = number_parameter(self, "speed", 1.0, _SPEED_HELP, 0.1, 1000)
        seed = integer_parameter(self, "seed", 0, "Seeds all chance.", -(2**63), 2**63 - 1)
        port = text_parameter(
            self, "port", "", "A symbolic link to make to the pseudo-terminal. Empty for any."
        )
        self._robot = robot = self._build_robot(seed)
        self._camera = Camera(
            table_parameters(self, CameraSettings(), tables.CAMERA, "camera.", self._set_camera),
            seed,
        )
        self._truth = TruthPublisher(self, robot.body, self._camera, real_time=speed == 1)
        self._obstacle_count = 0
        description = "Round obstacles that are not in the floor file."
        self._place(parameter(self, "obstacles", [], description, tables.DISCS, self._rearrange))
        description = "The gripper finds a part at each station."
        self._stock(parameter(self, "stocked", True, description, FLAG, self._stock))
        self.create_service(Trigger, "reset_robot", self._on_reset)
        self.create_service(Trigger, "drop_part", self._on_drop)

        self._simulator = simulator = Simulator(
            robot, port=Path(port) if port else None, speed=speed, on_tick=self._truth.publish
        )
        self.create_timer(0.5, simulator.raise_failure)
        self.get_logger().info(
            f"Simulating a Khepera II on {simulator.device}, linked from {simulator.port}"
        )

    def close(self) -> None:
        self._simulator.close()

    def _build_robot(self, seed: int) -> SimulatedRobot:
        slipping = table_parameters(self, Flaws(), {"wheel_slip": WHEEL_SLIP})
        baud = baud_parameter(self, 0, "The mode wheel's rate. 0 matches whatever the host sets.")
        description = "What both wheel counters start at."
        counter = integer_parameter(self, "counters", 0, description, -(2**31), 2**31 - 1)
        return SimulatedRobot(
            floor_parameter(self, ROBOT_RADIUS),
            seed=seed,
            flaws=table_parameters(self, slipping, tables.FLAWS, "flaws."),
            faults=table_parameters(self, Faults(), tables.FAULTS, "faults.", self._set_faults),
            baud=baud or None,
            gripper=flag_parameter(self, "gripper", False, "A gripper turret is fitted."),
            counters=(counter, counter),
        )

    def _set_faults(self, faults: Faults) -> None:
        self._robot.line.faults = faults

    def _set_camera(self, settings: CameraSettings) -> None:
        self._camera.settings = settings

    def _stock(self, stocked: bool) -> None:
        if self._robot.turret is not None:
            self._robot.turret.stocked = stocked

    def _rearrange(self, discs: list[tables.Disc]) -> None:
        with self._simulator.paused():
            self._place(discs)

    def _place(self, discs: list[tables.Disc]) -> None:
        body = self._robot.body
        for index in range(self._obstacle_count):
            body.remove_obstacle(str(index))
        for index, (x, y, radius) in enumerate(discs):
            outline = shapely.Point(x, y).buffer(radius, quad_segs=4).exterior
            body.add_obstacle(str(index), tuple(outline.coords[:-1]))
        self._obstacle_count = len(discs)
        self._truth.show_obstacles(discs)

    def _on_reset(self, _: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        with self._simulator.paused() as robot:
            robot.line.reset_robot()
        response.success = True
        return response

    def _on_drop(self, _: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        with self._simulator.paused() as robot:
            if robot.turret is not None and robot.turret.holding:
                robot.turret.holding, response.success = False, True
            else:
                response.message = "no part is held"
        return response


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="simulator_node",
        description="Simulate a Khepera II on a pseudo-terminal.",
        epilog="docs/simulator.md lists the parameters. Set one with --ros-args -p seed:=1",
    )
    parser.add_argument("--speed", type=float, metavar="X", help=_SPEED_HELP)
    options = parser.parse_args(own_arguments(sys.argv[1:]))
    return run_node(parser.prog, lambda: SimulatorNode(options.speed))
