"""Timed runs on the public instances. Each is logged, so that a table can be resumed."""

import csv
import json
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from gwo_scheduler import Cell, Progress, Result, check, load_cell, save_schedule
from gwo_scheduler.search.arrays.to_schedule import checked_result
from gwo_scheduler.search.exact.cp_solve import Exact
from gwo_scheduler.search.harness.algorithm import briefing
from gwo_scheduler.search.harness.budget import Budget
from gwo_scheduler.search.harness.iteration_loop import Tracker, iterate
from gwo_scheduler.search.harness.settings import Settings
from gwo_scheduler.search.hybrid.hybrid import Hybrid

THREADS = 2
SMALL = ("bilge_ulusoy", "deroussi_norre", "fattahi")


@dataclass(frozen=True)
class Instance:
    file: str
    robots: int
    best_known: float | None
    is_settled: bool  # a run may end at its best known value: a proven one, or a small shop's

    @property
    def name(self) -> str:
        return Path(self.file).stem

    def with_one_robot(self) -> "Instance":
        return Instance(self.file, 1, None, False)


@dataclass(frozen=True)
class Run:
    value: float | None  # None if no schedule was found
    lower_bound: float
    seconds: float


class Runner:
    def __init__(self, folder: Path, output: Path, seeds: int) -> None:
        self._folder, self._output, self.seeds = folder, output, range(seeds)
        output.mkdir(parents=True, exist_ok=True)
        self._log = output / "runs.jsonl"
        lines = self._log.read_text().splitlines() if self._log.exists() else []
        self._known = {key: Run(**run) for key, run in map(json.loads, lines)}

    def instances(self, *families: str) -> list[Instance]:
        with (self._folder / "best_known.csv").open() as stream:
            rows = [row for row in csv.DictReader(stream) if row["file"].startswith(families)]
        return [
            Instance(
                row["file"],
                int(row["robots"]),
                float(row["best_known"]),
                row["lower_bound"] in ("", row["best_known"]),
            )
            for row in rows
        ]

    def runs(self, instance: Instance, method: str, seconds: float) -> list[Run]:
        """`method` is `hybrid`, `restarted`, `lone` or `cp-sat`."""
        return [self._run(instance, method, seconds, seed) for seed in self.seeds]

    def _run(self, instance: Instance, method: str, seconds: float, seed: int) -> Run:
        key = f"{instance.file} {instance.robots} {method} {seconds:g} {seed}"
        if key not in self._known:
            cell = load_cell(self._folder / instance.file, robots=instance.robots)
            target = instance.best_known if instance.is_settled else None
            result = _search(cell, method, seconds, seed, target or 0.0)
            run = Run(None, 0.0, seconds)
            if result:
                if faults := check(cell, result.schedule):
                    raise RuntimeError(f"{key}: {faults[0]}")
                run = Run(result.value, result.lower_bound, result.seconds)
                if result.value < (instance.best_known or 0):
                    save_schedule(result, self._output / f"{instance.name}-{result.value:g}.json")
            self._known[key] = run
            with self._log.open("a") as stream:
                print(json.dumps([key, asdict(run)]), file=stream)
        return self._known[key]


class _LoneWolves(Hybrid):
    def _pack_size(self) -> int:
        return THREADS


def _search(cell: Cell, method: str, seconds: float, seed: int, target: float) -> Result | None:
    """Ends early at `target`, which could not be lost again."""
    best = float("inf")

    def note(progress: Progress) -> None:
        nonlocal best
        best = progress.best_value or best

    settings = Settings(seed=seed, threads=THREADS)
    budget = Budget(seconds, should_stop=lambda: best <= target)
    with briefing(cell, settings, budget) as brief:
        tracker, bound = Tracker(brief, note), brief.goal[0]
        if method == "cp-sat":
            exact = Exact(brief, None, lambda rank: tracker.note(rank, 0, 0.0))
            exact.run()
            tasks, value, bound = exact.tasks, exact.rank[0], exact.bound
        else:
            kind = _LoneWolves if method == "lone" else Hybrid
            search = kind(brief, replacements=None if method == "hybrid" else 0)
            iterate(search, brief, tracker)
            tasks, value = search.best_tasks(), search.best_rank[0]
    elapsed = budget.elapsed
    if tasks is None:
        return None
    return replace(checked_result(brief.encoding, tasks, value, bound), seconds=elapsed)
