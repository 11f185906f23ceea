"""gwo-scheduler demo: plans a cell, and drives the plan in the simulator."""

import argparse
import importlib
import sys
from pathlib import Path

from gwo_scheduler.cli.arguments import add_table_arguments
from gwo_scheduler.ros.common.ros_release import require_supported_ros

_ROS_MODULES = ("rclpy", "ament_index_python", "tf2_msgs.msg", "gwo_scheduler.action")
_ROS_ADVICE = """\
gwo-scheduler: the demo needs ROS 2 and this package's interfaces ({cause}).
In a checkout, this sets both up, with no ROS install needed:
    scripts/run gwo-scheduler demo
With ROS 2 Jazzy or Kilted, run `colcon build` and source install/setup.bash."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--cell",
        default="paper",
        metavar="FILE",
        help="a cell's YAML file, or a bundled cell's name (default: %(default)s)",
    )
    add_table_arguments(parser)
    parser.add_argument(
        "--speed",
        type=float,
        default=10.0,
        metavar="X",
        help="simulated seconds per real second (default: %(default)g)",
    )
    parser.add_argument(
        "--seed",
        type=int,
        default=0,
        metavar="N",
        help="seeds the search and the simulator's errors (default: %(default)s)",
    )
    parser.add_argument(
        "--report",
        type=Path,
        metavar="DIR",
        help="write report.html, run.json, Gantt charts and the driven track to this folder",
    )
    parser.add_argument(
        "--breakdown",
        action="append",
        default=[],
        metavar="MACHINE@S",
        help="fail a machine S seconds into the run: M6@12, or M6@12+30 for 30 s; may be repeated",
    )
    parser.add_argument(
        "--order",
        action="append",
        default=[],
        metavar="PART@S",
        help="order a part S seconds into the run: P2@20, or with any of these keys"
        " P2@20,name=rush,quantity=5,lot=2,due=90,weight=3; may be repeated",
    )
    parser.add_argument(
        "--no-request",
        action="store_true",
        help="send no goal, and serve other programs' goals until Ctrl-C",
    )


def run(arguments: argparse.Namespace) -> int:
    require_supported_ros()
    try:
        for module in _ROS_MODULES:
            importlib.import_module(module)
    except ImportError as error:
        print(_ROS_ADVICE.format(cause=str(error).partition("\n")[0]), file=sys.stderr)
        return 1
    from gwo_scheduler.ros.demo.run_demo import Demo
    from gwo_scheduler.ros.scheduler.table_options import TableOptions

    demo = Demo(
        arguments.cell,
        speed=arguments.speed,
        seed=arguments.seed,
        report=arguments.report,
        sends_goal=not arguments.no_request,
        breakdowns=arguments.breakdown,
        orders=arguments.order,
        tables=TableOptions(
            arguments.orders or "", ",".join(arguments.columns or ()), arguments.start or ""
        ),
    )
    return demo.run()
