"""`khepera calibrate`: measure the robot against its floor, and write the driver's parameters."""

import argparse
import math
import os
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from gwo_scheduler.documents.errors import InputError, printable
from gwo_scheduler.documents.files import require_writable, write_whole
from khepera_driver.calibration.errors import CalibrationError
from khepera_driver.protocol.khepera import DEFAULT_BAUD, Khepera
from khepera_driver.protocol.wire import BAUD_RATES

if TYPE_CHECKING:
    from khepera_driver.calibration.results import Calibration

# Ctrl-Z too, since the wheels would turn on while the program is suspended.
_ENDING_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT, signal.SIGTSTP)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("port", help="the robot's serial device, such as /dev/ttyUSB0")
    parser.add_argument(
        "--floor",
        type=Path,
        required=True,
        metavar="FILE",
        help="the floor, at whose home the robot stands; it will drive for about four minutes",
    )
    parser.add_argument(
        "--output",
        type=Path,
        default=Path("calibration.yaml"),
        metavar="FILE",
        help="the parameter file to write (default: %(default)s)",
    )
    parser.add_argument(
        "--baud",
        type=int,
        choices=BAUD_RATES,
        default=DEFAULT_BAUD,
        help="as the robot's mode wheel is set (default: %(default)s)",
    )


def run(arguments: argparse.Namespace) -> int:
    # The fits are small: more threads only make them slower, by far on a busy computer.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # These load SciPy and shapely, which `khepera probe` need not wait for.
    from gwo_scheduler.floor.floor_yaml import load_floor
    from khepera_driver.calibration.parameter_file import parameter_file
    from khepera_driver.calibration.tour import calibrate
    from khepera_driver.size_and_limits import ROBOT_RADIUS

    output: Path = arguments.output
    floor = load_floor(arguments.floor, ROBOT_RADIUS)
    for given in (arguments.floor, Path(arguments.port)):
        if output.exists() and given.exists() and output.samefile(given):
            raise InputError(f"{output}: is an input too; give --output another file")
    require_writable(output)
    connect = partial(Khepera, arguments.port, arguments.baud, guarded=True)
    try:
        with _signals_interrupting():
            found = calibrate(connect, floor, time, _tell)
    except InputError as error:
        raise InputError(f"{arguments.floor}: {error}") from None
    except CalibrationError as error:
        _tell(f"error: {error}")
        return 1
    write_whole(output, parameter_file(found).encode())
    print(*_summary(found), sep="\n")
    _tell(f"Wrote {output}. Give it to driver_node with --ros-args --params-file.")
    return 0


def _tell(text: str) -> None:
    print(printable(text), file=sys.stderr, flush=True)


@contextmanager
def _signals_interrupting() -> Iterator[None]:
    """The first signal raises KeyboardInterrupt. Later ones must not disturb the stopping."""

    def interrupt(*_: object) -> None:
        for number in _ENDING_SIGNALS:
            signal.signal(number, signal.SIG_IGN)
        raise KeyboardInterrupt

    handlers = {number: signal.signal(number, interrupt) for number in _ENDING_SIGNALS}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)


def _summary(calibration: "Calibration") -> Iterator[str]:
    wheels, infrared = calibration.drivetrain, calibration.infrared
    pulse, base = 1000 * wheels.pulse_length, 1000 * wheels.wheel_separation
    mismatch = wheels.wheel_ratio - 1
    yield f"pulse length    {pulse:.5f} +/- {pulse * wheels.pulse_length_error:.5f} mm"
    yield f"wheel base      {base:.2f} +/- {base * wheels.wheel_separation_error:.2f} mm"
    yield f"wheel mismatch  {mismatch:+.2%} +/- {wheels.wheel_ratio_error:.2%}, right over left"
    yield ""
    yield "sensor  floor  gain  angle"
    for sensor, floor in enumerate(infrared.floors):
        angle = math.degrees(infrared.angles[sensor])
        yield f"{sensor:6d} {floor:6.0f} {infrared.gains[sensor]:5.0f} {angle:6.1f}"
    yield f"   +/- {infrared.floor_error:6.0f} {infrared.gain_error:5.0%}"
