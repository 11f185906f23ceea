"""Seeded runs of cells that mix the shop rules, with breakdowns, orders, delays and restarts."""

import itertools
import random
from dataclasses import replace
from functools import cache
from pathlib import Path

from benchmarks.live.robots import TimedRobot
from benchmarks.live.scheduler import Planner, VirtualScheduler
from benchmarks.live.shop_audit import shop_faults
from benchmarks.live.trials import Verdict, judge
from benchmarks.live.upsets import Upsets
from benchmarks.rule_cells import RULES, rule_cell
from gwo_scheduler import load_cell, solve
from gwo_scheduler.dispatch.options import Incident, Options
from gwo_scheduler.dispatch.shop.opening_hours import end_of
from gwo_scheduler.floor.floor import Floor
from gwo_scheduler.formats.cells.cell_floor import floor_of
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.orders import Order
from gwo_scheduler.model.schedule import ScheduledOperation

_STRETCH = 4  # of every time, so that work takes about as long as the lab's trips


@cache
def lab() -> tuple[Cell, Floor]:
    cell = load_cell("lab")
    floor = floor_of(cell)
    assert floor
    return cell, floor


def shop_cell(seed: int) -> Cell:
    """On the lab's floor. A third have no depot, and a third carry lots back to theirs."""
    chance = random.Random(f"cell {seed}")
    rules = [rule for rule in RULES if rule != "robots"]
    fields = rule_cell(seed, chance.randint(3, 4), 3, chance.randint(3, 4), rules)
    for part in fields["parts"].values():
        part |= {key: part[key] * _STRETCH for key in ("release", "due")}
        for way in itertools.chain(*part["operations"].values()):
            way["times"] = {machine: time * _STRETCH for machine, time in way["times"].items()}
            way["setup"] *= _STRETCH
    for table in fields["changeovers"].values():
        for row in table.values():
            row |= {family: time * _STRETCH for family, time in row.items()}
    for periods in fields["closed"].values():
        periods[:] = [[start * 2 * _STRETCH, (start + end) * _STRETCH] for start, end in periods]
    if seed % 5 == 0:
        hours = ["00:00-00:01:30", "00:01:50-00:04", "00:04:20-24:00"]
        fields |= {"start": "2026-03-02 00:00", "shifts": {"mon-fri": hours}}
    cell, transport = load_cell(fields), lab()[0].transport
    assert transport
    depot = transport.depot if seed % 3 else None
    transport = replace(transport, depot=depot, return_to_depot=seed % 3 == 2)
    return replace(cell, transport=transport, robot=lab()[0].robot)


def shop_planner(cell: Cell, seed: int) -> Planner:
    driven = replace(cell, exchanges=False)
    planner = Planner(solve(driven, iterations=1, population=3, threads=1, seed=seed))
    planner.iterations = 1
    return planner


def shop_run(cell: Cell, planner: Planner, seed: int, log: Path) -> Verdict:
    """Odd seeds have commanded machines, which may overrun. Half the runs are killed once."""
    chance, makespan = random.Random(f"run {seed}"), planner.plan.metrics.makespan
    upsets = Upsets.draw(cell, makespan, seed)
    incidents = tuple(_rush(each, cell, chance) for each in upsets.incidents)
    options = Options(commanded=bool(seed % 2), repair_timeout=5, incidents=incidents)
    robot, legs = TimedRobot(cell, lab()[1]), itertools.count()
    robot.period, robot.slowness = 0.25, lambda: upsets.slowness(next(legs))

    @cache
    def duration(work: ScheduledOperation) -> float:
        calendar = cell.calendar(work.machine)
        time = calendar.open_time(work.start, work.end) * upsets.slowness(work)
        return end_of(calendar, work.start, time) - work.start

    run = VirtualScheduler(cell, lab()[1], robot, planner, options, log)
    run.duration = duration
    run.order(seed=seed)
    if chance.random() < 0.5:
        killed_at = chance.uniform(1, makespan)
        run.run_until(lambda: run.request.outcome or robot.now > killed_at)
        if not run.request.outcome:
            run.kill(chance.choice([0, 3, 30]))
            run.resume()
    run.finish()
    run.dispatcher.close()
    verdict = judge(cell, log, upsets.down_for_good, timed=not options.commanded)
    faults = [*verdict.faults, *shop_faults(run.run.cell, run.run.history)]
    if robot.grip:
        faults.append(f"{robot.grip} is left in the robot's grip")
    faults += [
        f"{part} lies at {station}, and the scheduler takes it to be at {run.state.places[part]}"
        for part, station in robot.places.items()
        if station != run.state.places[part]
    ]
    return replace(verdict, faults=faults)


def _rush(incident: Incident, cell: Cell, chance: random.Random) -> Incident:
    if incident.kind != "order":
        return incident
    order = Order(
        chance.choice(list(cell.catalogue)),
        "rush",
        quantity=chance.randint(1, 4),
        lot=2,
        due=incident.time + chance.randint(60, 200),
        weight=3,
    )
    return replace(incident, order=order)
