"""One run of a cell under upsets, judged from its log alone."""

import itertools
from collections.abc import Collection
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from benchmarks.live.robots import TimedRobot, VirtualRobot
from benchmarks.live.scheduler import Planner, VirtualScheduler
from benchmarks.live.upsets import Upsets
from gwo_scheduler.dispatch.events.run_log import read_runs
from gwo_scheduler.dispatch.events.state import State
from gwo_scheduler.dispatch.options import Options
from gwo_scheduler.dispatch.run import Run
from gwo_scheduler.dispatch.shop.lots import cell_of_run
from gwo_scheduler.floor.floor import Floor
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.checker.check import check
from gwo_scheduler.model.part import Branch, Part


@dataclass(frozen=True)
class Verdict:
    makespan: float
    unfinished: list[str]
    faults: list[str]


def upset_scheduler(
    cell: Cell,
    floor: Floor,
    robot: VirtualRobot,
    planner: Planner,
    upsets: Upsets,
    log: Path,
    run_type: type[Run] = Run,
    replan_margin: float = Options.replan_margin,
) -> VirtualScheduler:
    options = Options(commanded=True, replan_margin=replan_margin, incidents=upsets.incidents)
    scheduler = VirtualScheduler(cell, floor, robot, planner, options, log, run_type)
    scheduler.duration = cache(upsets.duration)
    if isinstance(robot, TimedRobot):
        legs = itertools.count()
        robot.slowness = lambda: upsets.slowness(next(legs))
    scheduler.order(seed=upsets.seed)
    scheduler.run_until(lambda: scheduler.request.run)
    return scheduler


def judge(cell: Cell, log: Path, lost: Collection[str], timed: bool = True) -> Verdict:
    """A part may be left unfinished only if it needs a machine that is `lost` for good."""
    history = read_runs(log)[-1]
    state, summary = history.state, history.summary()
    cell = cell_of_run(cell, state)
    faults = check(cell, state.driven, driven=True, unfinished=summary.unfinished, timed=timed)
    for part in cell.parts:
        if part.name in summary.unfinished and _can_be_finished(part, state, lost):
            faults.append(f"{part.name} could have been finished: {summary.message}")
    for down, done in itertools.product(summary.downtimes, state.completed):
        if down.machine == done.machine and down.start < done.end and done.start < down.end:
            faults.append(f"{done.machine} worked on {done.part} while it was down")
    if not summary.success and not summary.unfinished:
        faults.append(summary.message)
    return Verdict(summary.driven.metrics.makespan, list(summary.unfinished), faults)


def _can_be_finished(part: Part, state: State, lost: Collection[str]) -> bool:
    done = {work.operation for work in state.completed if work.part == part.name}
    possible = done | {
        operation.name
        for operation in part.operations
        if any(option.machine not in lost for option in operation.options)
    }

    def is_open(branch: Branch) -> bool:
        begun = (
            [b for b in arms if done & set(b.every_operation())] or arms for arms in branch.choices
        )
        return possible >= set(branch.operations) and all(any(map(is_open, arms)) for arms in begun)

    return is_open(part.network)
