"""Describes the Python names that the manual lists, as they are today."""

import builtins
import dataclasses
import inspect
import pkgutil
from contextlib import suppress

from release.recorded import RELEASE

_LIBRARY = """Cell InputError Progress Result Schedule check load_cell load_schedule save_gantt
    save_schedule solve"""
_DRIVER = """protocol.khepera:Khepera protocol.errors:LinkError simulation.simulator:Simulator
    simulation.robot:SimulatedRobot simulation.flaws:Flaws simulation.flaws:FLAWLESS
    simulation.faults:Faults navigation.floor_yaml:load_floor"""
_KHEPERA = """set_speeds read_speeds set_pwm read_counters set_counters move_to read_motion
    set_move_profile set_speed_pid set_position_pid read_proximity read_ambient_light read_analogue
    set_led toggle_led read_bus write_bus ask_turret find_gripper read_versions restart
    read_processes read_memory_use stop close"""
_GRIPPER = """open_jaws close_jaws move_arm read_arm_position read_jaw_opening read_light_barrier
    read_resistivity read_jumpers read_versions"""
# Keywords of `check` and `Simulator` that the manual leaves out.
_INTERNAL = ("driven", "unfinished", "timed", "on_tick")


def read():
    paths = [f"gwo_scheduler:{name}" for name in _LIBRARY.split()]
    paths += [f"khepera_driver.{name}" for name in _DRIVER.split()]
    names = {}
    for path in paths:
        with suppress(ImportError, AttributeError):  # the comparison reports it as gone
            names[path] = _describe(pkgutil.resolve_name(path))
    return {"names": names, "members": _library_members() | _robot_members()}


def describe_call(function):
    every = inspect.signature(function).parameters.values()
    parameters = [p for p in every if p.name not in _INTERNAL]
    named = [p for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
    return {
        "positional": [
            p.name + "/" * (p.kind is p.POSITIONAL_ONLY)
            for p in named
            if p.kind is not p.KEYWORD_ONLY
        ],
        "required": [p.name for p in named if p.default is p.empty],
        "defaults": {p.name: repr(p.default) for p in named if p.default is not p.empty},
    }


def _describe(thing):
    if inspect.isclass(thing) and issubclass(thing, Exception):
        bases = (base.__name__ for base in thing.__mro__)
        return {"caught as": {"choices": [name for name in bases if hasattr(builtins, name)]}}
    return describe_call(thing) if callable(thing) else dataclasses.asdict(thing)


def _members(thing, names):
    found = {name: getattr(thing, name) for name in names.split() if hasattr(thing, name)}
    return {name: describe_call(it) if callable(it) else "attribute" for name, it in found.items()}


def _library_members():
    """Of real objects, since the classes of most have no public name."""
    import gwo_scheduler as library

    cell = library.load_cell(RELEASE / "cell.yaml")
    schedule = library.load_schedule(RELEASE / "schedule.json")
    # A search would have to compile first.
    fields = {field.name for field in dataclasses.fields(library.Result)}
    result = "schedule objective value lower_bound status metrics evaluations seconds"
    return {
        "cell": _members(cell, "name note machines objective parts with_parts"),
        "cell.parts[0]": _members(cell.parts[0], "name"),
        "schedule": _members(schedule, "operations trips"),
        "schedule.operations[0]": _members(
            schedule.operations[0], "part operation machine tool tad start end"
        ),
        "schedule.trips[0]": _members(schedule.trips[0], "robot part origin destination start end"),
        "result": {n: "attribute" for n in result.split() if n in {*fields, *dir(library.Result)}},
        "progress": _members(
            library.Progress("searching"), "phase fraction best_value evaluations"
        ),
    }


def _robot_members():
    from khepera_driver.protocol.khepera import Khepera
    from khepera_driver.simulation.robot import SimulatedRobot
    from khepera_driver.simulation.simulator import Simulator

    robot = SimulatedRobot(gripper=True)
    with Simulator(robot) as simulator, Khepera(simulator.port) as khepera:
        return {
            "khepera": _members(khepera, _KHEPERA),
            "khepera.find_gripper()": _members(khepera.find_gripper(), _GRIPPER),
            "khepera.read_motion()[0]": _members(khepera.read_motion()[0], "on_target error mode"),
            "simulator": _members(simulator, "port robot paused close"),
            "robot.body": _members(robot.body, "pose speeds moving collisions"),
            "robot.body.pose": _members(robot.body.pose, "x y heading"),
            "robot.line": _members(robot.line, "faults reset_robot"),
        }
