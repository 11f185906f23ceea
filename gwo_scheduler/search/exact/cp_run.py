"""Runs CP-SAT on a thread of its own, so that the caller can report progress and stop it."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

from ortools.sat.python import cp_model

from gwo_scheduler.search.harness.settings import Settings

# With no time limit, a tie in `travel` is given this long. It needs no proof.
TIE_BREAK_SECONDS = 5.0
_POLL_SECONDS = 0.02


class Interrupted(Exception):
    """The search's time is up, or it was asked to stop."""


def new_solver(settings: Settings, seconds: float) -> Any:
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = settings.thread_count
    solver.parameters.random_seed = settings.seed % 2**31
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.catch_sigint_signal = False
    return solver


def run_solver(
    solver: Any, model: Any, take: Callable[[Sequence[int]], None], checkpoint: Callable[[], None]
) -> object:
    """Returns its status. `take` gets the latest solution, and `checkpoint` may raise to stop."""
    solutions: list[Sequence[int]] = []
    checkpoint()
    pool = ThreadPoolExecutor(1, thread_name_prefix="cp-sat")
    solving = pool.submit(solver.solve, model, _Collector(solutions))
    try:
        while not wait([solving], _POLL_SECONDS).done:
            if solutions:
                take(solutions.pop())
            checkpoint()
    finally:
        # Presolve can be slow to stop, and the time limit must not wait for it.
        solver.stop_search()
        wait([solving], 3 * _POLL_SECONDS)
        pool.shutdown(wait=False)
        if solutions:
            take(solutions.pop())
    if solving.result() in (cp_model.INFEASIBLE, cp_model.MODEL_INVALID):
        raise RuntimeError(f"CP-SAT rejects a feasible shop: {solver.solution_info()}")
    return solving.result()


class _Collector(cp_model.CpSolverSolutionCallback):
    """Keeps the latest solution."""

    def __init__(self, solutions: list[Sequence[int]]) -> None:
        super().__init__()
        self._solutions = solutions

    def on_solution_callback(self) -> None:
        self._solutions[:] = [list(self.response_proto.solution)]
