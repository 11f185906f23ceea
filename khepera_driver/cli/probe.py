"""`khepera probe`: find the robot's baud rate, and show what it is and what it senses."""

import argparse
from collections.abc import Iterator, Sequence

from khepera_driver.protocol.errors import NoRobotError
from khepera_driver.protocol.khepera import DEFAULT_BAUD, Khepera
from khepera_driver.protocol.wire import BAUD_RATES, SENSOR_NAMES


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("port", help="the robot's serial device, such as /dev/ttyUSB0")
    parser.add_argument("--baud", type=int, choices=BAUD_RATES, help="try only this rate")


def run(arguments: argparse.Namespace) -> int:
    usual_first = sorted(BAUD_RATES, key=lambda rate: rate != DEFAULT_BAUD)
    with _find_robot(arguments.port, [arguments.baud] if arguments.baud else usual_first) as robot:
        lines = list(_describe(robot))
    print(*lines, sep="\n")
    return 0


def _find_robot(port: str, rates: Sequence[int]) -> Khepera:
    for rate in rates:
        try:
            return Khepera(port, rate)
        except NoRobotError:
            continue
    raise NoRobotError(
        f"{port}: no Khepera answers at {', '.join(map(str, sorted(rates)))} baud; check the power,"
        " that the cable is not a null-modem one, and that the mode wheel is at a serial mode"
    )


def _describe(robot: Khepera) -> Iterator[str]:
    bios, protocol = robot.read_versions()
    yield f"Khepera at {robot.port.baud} baud: BIOS {bios}, protocol {protocol}"
    left, right = robot.read_counters()
    yield f"Counters: left {left}, right {right}"
    if gripper := robot.find_gripper():
        version, revision = gripper.read_versions()
        yield (
            f"Gripper: version {version}, revision {revision}; arm {gripper.read_arm_position()},"
            f" jaws {gripper.read_jaw_opening()}, light barrier {gripper.read_light_barrier()}"
        )
    else:
        yield "Gripper: none"
    yield ""
    yield "sensor         proximity  ambient"
    readings = zip(SENSOR_NAMES, robot.read_proximity(), robot.read_ambient_light(), strict=True)
    for index, (name, proximity, ambient) in enumerate(readings):
        yield f"{index} {name:<12} {proximity:9d} {ambient:8d}"
