"""The figures of docs/live.md."""

import argparse
import math
import tempfile
from collections import Counter
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.live.baselines import FirstComeFirstServed, OldOrder, WaitingRun
from benchmarks.live.robots import DrivenRobot, TimedRobot, VirtualRobot
from benchmarks.live.scheduler import Planner, VirtualScheduler
from benchmarks.live.shop_runs import shop_cell, shop_planner, shop_run
from benchmarks.live.trials import Verdict, judge, upset_scheduler
from benchmarks.live.upsets import Upsets
from gwo_scheduler import load_cell, solve
from gwo_scheduler.dispatch.events.kinds import FellBehind, Replanned
from gwo_scheduler.dispatch.events.run_log import read_runs
from gwo_scheduler.dispatch.options import Options
from gwo_scheduler.floor.floor import Floor
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.schedule import Result
from khepera_driver.navigation.floor_yaml import load_floor


def print_accuracy(cell: Cell, floor: Floor, plans: list[Result], folder: Path) -> None:
    for seed, plan in enumerate(plans):
        robot = DrivenRobot(cell, floor, seed)
        scheduler = VirtualScheduler(
            cell, floor, robot, Planner(plan), Options(), folder / f"{seed}"
        )
        scheduler.order(seed=seed)
        outcome = scheduler.finish()
        assert outcome.success and outcome.driven, outcome.message
        planned, driven = plan.metrics, outcome.driven.metrics
        print(
            f"seed {seed}: travel {_against(planned.travel, driven.travel)};"
            f" makespan {_against(planned.makespan, driven.makespan)};"
            f" worst stop {1000 * max(robot.misses):.1f} mm;"
            f" collisions {robot.simulated.body.collisions}",
            flush=True,
        )


def _against(planned: float, driven: float) -> str:
    return f"{driven:.1f} s for {planned:.1f} s, {driven / planned - 1:+.1%}"


def print_upsets(
    cell: Cell, floor: Floor, plans: list[Result], folder: Path, runs: int, driven: bool
) -> None:
    def robot(seed: int) -> VirtualRobot:
        return DrivenRobot(cell, floor, seed) if driven else TimedRobot(cell, floor)

    verdicts: list[Verdict] = []
    makespans, seconds = [], []
    for seed in range(runs):
        plan = plans[seed % len(plans)]
        upsets = Upsets.draw(cell, plan.metrics.makespan, seed)
        logs = [folder / f"{seed}-{way}" for way in ("ours", "waiting", "first")]
        begin = partial(upset_scheduler, cell, floor)
        ours = begin(robot(seed), Planner(plan), upsets, logs[0])
        ours.finish()
        seconds += ours.planner.seconds
        verdicts.append(judge(cell, logs[0], upsets.down_for_good))
        if upsets.down_for_good:  # the old order would wait for ever
            continue
        begin(robot(seed), OldOrder(plan), upsets, logs[1], WaitingRun, math.inf).finish()
        first = begin(robot(seed), FirstComeFirstServed(plan), upsets, logs[2], replan_margin=2.0)
        first.run.history.add(FellBehind(0.0, 0.0))  # so that the rule holds from the start
        first.finish()
        others = [judge(cell, log, ()) for log in logs[1:]]
        assert not any(each.faults for each in others), others
        makespans.append([each.makespan for each in (verdicts[-1], *others)])

    faults = [(seed, each.faults[0]) for seed, each in enumerate(verdicts) if each.faults]
    left = [len(each.unfinished) for each in verdicts if each.unfinished]
    print(f"{runs} runs, {len(faults)} with a fault {faults}")
    print(f"{len(left)} runs left {sum(left)} parts that needed a machine lost for good")
    print(f"{len(seconds)} new plans: mean {np.mean(seconds):.3f} s, longest {max(seconds):.3f} s")
    table = np.array(makespans)
    print(f"In the {len(table)} runs with every machine repaired: {table[:, 0].mean():.1f} s")
    for column, name in ((1, "the old order"), (2, "first come, first served")):
        excess = 100 * (table[:, column] / table[:, 0] - 1)
        margin = 1.96 * excess.std(ddof=1) / math.sqrt(len(excess))
        print(
            f"{name}: {table[:, column].mean():.1f} s, {excess.mean():+.1f} ± {margin:.1f}%;"
            f" over 1% longer in {(excess > 1).sum()} and shorter in {(excess < -1).sum()}"
        )


def print_shop(folder: Path, runs: int) -> None:
    faults, left, counts = [], [], Counter[str]()
    for seed in range(runs):
        cell, log = shop_cell(seed), folder / f"{seed}"
        verdict = shop_run(cell, shop_planner(cell, seed), seed, log)
        faults += [(seed, fault) for fault in verdict.faults[:1]]
        left += [len(verdict.unfinished)] * bool(verdict.unfinished)
        for event in read_runs(log)[-1].events:
            is_makeshift = isinstance(event, Replanned) and event.is_makeshift
            counts["makeshift" if is_makeshift else type(event).__name__] += 1
    print(f"{runs} runs, {len(faults)} with a fault {faults}")
    print(f"{len(left)} runs left {sum(left)} lots unfinished")
    print(
        f"{counts['OperationDone']} operations, {counts['SetUpStarted']} set-ups,"
        f" {counts['MachineDown']} breakdowns, {counts['PartAdded']} added lots,"
        f" {counts['Restarted']} restarts; {counts['Replanned']} new plans from the search,"
        f" and {counts['makeshift']} that take one lot at a time"
    )


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.live", description=__doc__)
    parser.add_argument("figure", choices=["accuracy", "upsets", "shop"])
    parser.add_argument("--runs", type=int, default=200, help="of upsets or shop (default: 200)")
    parser.add_argument("--driven", action="store_true", help="upsets with the real driver")
    parser.add_argument("--cell", default="lab", help="(default: lab)")
    parser.add_argument("--objective", help="(default: the cell's)")
    parser.add_argument("--plans", type=int, default=10, help="one for each seed (default: 10)")
    arguments = parser.parse_args()
    if arguments.figure == "shop":
        with tempfile.TemporaryDirectory() as folder:
            print_shop(Path(folder), arguments.runs)
        return
    cell = load_cell(arguments.cell)
    if cell.floor is None:
        parser.error("the cell needs a floor")
    floor = load_floor(cell.floor)
    plans = [solve(cell, objective=arguments.objective, seed=s) for s in range(arguments.plans)]
    with tempfile.TemporaryDirectory() as folder:
        if arguments.figure == "accuracy":
            print_accuracy(cell, floor, plans, Path(folder))
        else:
            print_upsets(cell, floor, plans, Path(folder), arguments.runs, arguments.driven)


if __name__ == "__main__":
    main()
