"""Timed runs on the public instances. Each is logged, so that a table can be resumed."""

import json
import math
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from statistics import fmean

from benchmarks.public.instances import BLOCKING, Instance
from gwo_scheduler import Cell, Progress, Result, check, save_schedule
from gwo_scheduler.search.arrays.to_schedule import checked_result
from gwo_scheduler.search.harness.algorithm import briefing
from gwo_scheduler.search.harness.budget import Budget
from gwo_scheduler.search.harness.iteration_loop import Tracker, iterate
from gwo_scheduler.search.harness.settings import Settings
from gwo_scheduler.search.hybrid.hybrid import Hybrid
from gwo_scheduler.search.hybrid.needs import needs_of
from gwo_scheduler.search.warm_up import warm_up

THREADS = 2


@dataclass(frozen=True)
class Run:
    value: float  # infinite if no schedule was found
    lower_bound: float
    seconds: float


class Runner:
    def __init__(self, folder: Path, output: Path, seeds: int) -> None:
        self.folder, self._output, self.seeds = folder, output, seeds
        output.mkdir(parents=True, exist_ok=True)
        self._log = output / "runs.jsonl"
        lines = self._log.read_text().splitlines() if self._log.exists() else []
        self._known = {key: Run(**run) for key, run in map(json.loads, lines)}

    def values(
        self, shop: Instance, seconds: float, method: str = "hybrid", seeds: int = 0
    ) -> list[float]:
        """Per seed. `method` is `hybrid`, `apart` or `pyjobshop`."""
        return [self._run(shop, seconds, method, seed).value for seed in range(seeds or self.seeds)]

    def gaps(
        self, shop: Instance, seconds: float, method: str = "hybrid", seeds: int = 0
    ) -> list[float]:
        """To the best known value, in percent."""
        assert shop.best_known
        values = self.values(shop, seconds, method, seeds)
        return [100 * (value / shop.best_known - 1) for value in values]

    def mean_gap(self, shops: list[Instance], seconds: float) -> float:
        return fmean(gap for shop in shops for gap in self.gaps(shop, seconds))

    def _run(self, shop: Instance, seconds: float, method: str, seed: int) -> Run:
        key = f"{shop.label} {method} {seconds:g} {seed}"
        if key not in self._known:
            search = _run_pyjobshop if method == "pyjobshop" else self._run_ours
            self._known[key] = run = search(shop, seconds, method == "apart", seed)
            with self._log.open("a") as stream:
                print(json.dumps([key, asdict(run)]), file=stream)
        return self._known[key]

    def _run_ours(self, shop: Instance, seconds: float, apart: bool, seed: int) -> Run:
        cell, best_known = shop.cell(), shop.best_known or 0.0
        result = _search(cell, seconds, apart, seed, best_known if shop.is_settled else -1)
        if faults := check(cell, result.schedule):
            raise RuntimeError(f"{shop.label}, seed {seed}: {faults[0]}")
        # The values for blocking are only those of general solvers.
        if result.value < best_known and shop.variant != BLOCKING:
            save_schedule(result, self._output / f"{shop.label}-{result.value:g}.json")
        return Run(result.value, result.lower_bound, result.seconds)


def _run_pyjobshop(shop: Instance, seconds: float, apart: bool, seed: int) -> Run:
    from benchmarks.public.pyjobshop_model import model_of

    result = model_of(shop.cell()).solve(
        time_limit=seconds, display=False, num_workers=THREADS, random_seed=seed
    )
    best_known = shop.best_known or math.inf
    if result.lower_bound > best_known or (shop.is_settled and result.objective < best_known):
        raise RuntimeError(f"{shop.label}: PyJobShop's model is not of the same problem")
    return Run(result.objective, result.lower_bound, result.runtime)


def _search(cell: Cell, seconds: float, apart: bool, seed: int, target: float) -> Result:
    """As `solve`, but it ends at `target`, which could not be lost again."""
    best = math.inf

    def note(progress: Progress) -> None:
        nonlocal best
        best = best if progress.best_value is None else progress.best_value

    warm_up("hybrid", needs_of(cell, cell.objective))
    budget = Budget(seconds, should_stop=lambda: best <= target)
    with briefing(cell, Settings(seed=seed, threads=THREADS), budget) as brief:
        search = Hybrid(brief, apart)
        iterate(search, brief, Tracker(brief, note))
    result = checked_result(brief.encoding, search.best_tasks(), search.best_rank[0], brief.goal[0])
    return replace(result, seconds=budget.elapsed)
