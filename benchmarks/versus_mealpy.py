"""Our `gwo` beside mealpy's OriginalGWO with a plain Python decoder, on the paper's cell."""

import itertools
import time
from collections.abc import Sequence
from statistics import fmean, median
from typing import Any

from mealpy import GWO, FloatVar

from benchmarks.plans import plans
from gwo_scheduler import Cell, load_cell
from gwo_scheduler.search.harness.budget import Budget
from gwo_scheduler.search.harness.settings import Settings
from gwo_scheduler.search.hybrid.needs import Needs
from gwo_scheduler.search.solve import run
from gwo_scheduler.search.warm_up import warm_up

SEEDS = range(10)


class PlainDecoder:
    """The five strings, each component from 0 to 1, timed with one robot. It returns `loaded`."""

    def __init__(self, cell: Cell) -> None:
        assert cell.transport
        self.transport = cell.transport
        self.ways: list[list[tuple[str, list[tuple[float, int]]]]] = []  # by machine, then tool
        self.plans: list[list[list[int]]] = []
        for part in cell.parts:
            numbers = {}
            by_name = {operation.name: operation.options for operation in part.operations}
            for name in part.predecessors():
                numbers[name] = len(self.ways)
                tools: dict[str, list[tuple[float, int]]] = {}
                for option in by_name[name]:
                    tools.setdefault(option.machine, []).append((option.time, len(option.tads)))
                self.ways.append(list(tools.items()))
            self.plans.append([sorted(map(numbers.__getitem__, p)) for p in plans(part.network)])
        self.size = len(self.plans) + 4 * len(self.ways)

    def __call__(self, position: Any) -> float:
        values, parts, count = position.tolist(), len(self.plans), len(self.ways)
        keys, machines, tools, tads = (values[parts + k * count :][:count] for k in range(4))
        routes = [pick(options, share) for options, share in zip(self.plans, values, strict=False)]
        order = sorted((keys[op], part) for part, route in enumerate(routes) for op in route)
        steps = [iter(route) for route in routes]
        part_at: dict[int, tuple[str, float]] = {}
        machine_free: dict[str, float] = {}
        robot_at, robot_free, loaded = "", 0.0, 0.0
        for _, part in order:
            operation = next(steps[part])
            machine, ways = pick(self.ways[operation], machines[operation])
            duration, tad_count = pick(ways, tools[operation])
            pick(range(tad_count), tads[operation])
            origin, ready = part_at.get(part, (machine, 0.0))
            if origin != machine:
                leg = self.transport.time(origin, machine)
                fetch = self.transport.time(robot_at or origin, origin)
                ready = robot_free = max(ready, robot_free + fetch) + leg
                robot_at, loaded = machine, loaded + leg
            end = machine_free[machine] = max(ready, machine_free.get(machine, 0.0)) + duration
            part_at[part] = (machine, end)
        return loaded


def pick(options: Sequence[Any], share: float) -> Any:
    return options[min(int(share * len(options)), len(options) - 1)]


def main() -> None:
    cell = load_cell("paper")
    decoder = PlainDecoder(cell)
    bounds = FloatVar(lb=[0.0] * decoder.size, ub=[1.0] * decoder.size)
    problem = {"obj_func": decoder, "bounds": bounds, "minmax": "min", "log_to": None}
    warm_up("gwo", Needs())

    def theirs(seed: int) -> float:
        best = GWO.OriginalGWO(epoch=100, pop_size=100).solve(problem, seed=seed)
        return float(best.target.fitness)

    def ours(seed: int) -> float:
        settings = Settings("loaded", "gwo", population=100, seed=seed, threads=1)
        return run(cell, settings, Budget(iterations=100, stop_at_bound=False)).value

    solvers = {"mealpy's `OriginalGWO`": theirs, "our `gwo`": ours}
    runs: dict[str, list[tuple[float, float]]] = {name: [] for name in solvers}
    # In turns, so that a change in the machine's speed meets both.
    for seed, name in itertools.product(SEEDS, solvers):
        began = time.perf_counter()
        value = solvers[name](seed)
        runs[name].append((time.perf_counter() - began, value))
    print("| Implementation | Median time of a run | Mean `loaded` |\n|---|---|---|")
    medians = []
    for name, each in runs.items():
        seconds, values = zip(*each, strict=True)
        medians.append(median(seconds))
        print(f"| {name} | {1000 * medians[-1]:.1f} ms | {fmean(values):.1f} |")
    print(f"\nOurs is {medians[0] / medians[1]:.0f} times as fast.")


if __name__ == "__main__":
    main()
