"""The paper's experiment: several algorithms on equal evaluations, over many seeds."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from gwo_scheduler.documents.libraries import importing
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.schedule import Progress, Result
from gwo_scheduler.search.harness.budget import Budget
from gwo_scheduler.search.harness.iteration_loop import Report
from gwo_scheduler.search.harness.settings import Settings
from gwo_scheduler.search.hybrid.needs import needs_of
from gwo_scheduler.search.paper.population import DEFAULT_ITERATIONS, DEFAULT_SIZE
from gwo_scheduler.search.solve import run
from gwo_scheduler.search.warm_up import warm_up

with importing("scipy"):
    from scipy.stats import mannwhitneyu

ALGORITHMS = ("gwo", "ga", "pso", "hybrid")
SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class Runs:
    """One algorithm's runs. `curves` has a row per seed: its best value at each checkpoint."""

    algorithm: str
    curves: NDArray[np.float64]
    seconds: float  # per run
    p_value: float | None = None  # of a difference from `gwo`
    verdict: str | None = None

    @property
    def values(self) -> NDArray[np.float64]:
        return self.curves[:, -1]


@dataclass(frozen=True)
class Comparison:
    objective: str
    seeds: Sequence[int]
    checkpoints: NDArray[np.int64]  # evaluations
    lower_bound: float
    runs: list[Runs]


def compare(
    cell: Cell,
    settings: Settings,
    seed_count: int,
    on_progress: Report,
    should_stop: Callable[[], bool],
) -> Comparison | None:
    """`settings` gives the population and iterations, whose product every algorithm may evaluate.

    A stop drops the seed under way. If that is the first, there is no comparison.
    """
    population, iterations = (
        settings.population or DEFAULT_SIZE,
        settings.iterations or DEFAULT_ITERATIONS,
    )
    evaluations = population * iterations
    checkpoints = population * np.unique(np.linspace(1, iterations, 200).round().astype(np.int64))
    for algorithm in ALGORITHMS:
        warm_up(algorithm, needs_of(cell, settings.objective_for(cell)), on_progress)
    results: dict[str, list[Result]] = {algorithm: [] for algorithm in ALGORITHMS}
    seeds: list[int] = []
    for seed in range(settings.seed, settings.seed + seed_count):
        on_progress(Progress("searching", len(seeds) / seed_count))
        latest = {}
        for algorithm in ALGORITHMS:
            size = None if algorithm == "hybrid" else population
            own = replace(settings, algorithm=algorithm, population=size, seed=seed)
            latest[algorithm] = run(cell, own, Budget(None, None, evaluations, should_stop))
            if should_stop():
                break
        if should_stop():
            break
        seeds.append(seed)
        for algorithm, result in latest.items():
            results[algorithm].append(result)
    if not seeds:
        return None
    runs = [
        Runs(
            algorithm,
            np.array([_curve(result, checkpoints) for result in results[algorithm]]),
            float(np.mean([result.seconds for result in results[algorithm]])),
        )
        for algorithm in ALGORITHMS
    ]
    first = results["gwo"][0]
    return Comparison(first.objective, seeds, checkpoints, first.lower_bound, rank_tested(runs))


def _curve(result: Result, checkpoints: NDArray[np.int64]) -> NDArray[np.float64]:
    """What a run found after its allowance doesn't count."""
    evaluations, values = np.array(result.history).T
    curve: NDArray[np.float64] = values[
        np.maximum(np.searchsorted(evaluations, checkpoints, side="right") - 1, 0)
    ]
    return curve


def rank_tested(runs: list[Runs]) -> list[Runs]:
    """Each against the first, by a two-sided Mann-Whitney U test with Holm's correction."""
    baseline, *others = runs
    tests = [mannwhitneyu(other.values, baseline.values) for other in others]
    p_values = np.nan_to_num([test.pvalue for test in tests], nan=1.0)
    order = np.argsort(p_values)
    p_values[order] = np.maximum.accumulate(p_values[order] * np.arange(len(tests), 0, -1))
    tested = [baseline]
    for other, test, p_value in zip(others, tests, p_values.clip(max=1).tolist(), strict=True):
        side = (
            "better" if 2 * test.statistic < len(other.values) * len(baseline.values) else "worse"
        )
        verdict = side if p_value < SIGNIFICANCE else "no clear difference"
        tested.append(replace(other, p_value=p_value, verdict=verdict))
    return tested
