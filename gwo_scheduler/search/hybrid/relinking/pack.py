"""A pack whose wolves step towards its leaders, and are then improved by a local search.

A *hunt* fills the den with fresh plans, and then breeds from it. The more moves it has, the more
wolves and the longer runs it takes. Past what the shop's size can use, hunts follow each other.
"""

import math

import numpy as np

from gwo_scheduler.search.arrays.compilation import Records
from gwo_scheduler.search.arrays.randomness import streams
from gwo_scheduler.search.harness.algorithm import Brief, Rank, require_room
from gwo_scheduler.search.harness.budget import Budget
from gwo_scheduler.search.hybrid.annealing.rule_wolves import RuleWolves
from gwo_scheduler.search.hybrid.annealing.task_wolves import TaskWolves
from gwo_scheduler.search.hybrid.relinking.den import Den, Wolf
from gwo_scheduler.search.hybrid.relinking.hunters import Hunter
from gwo_scheduler.search.hybrid.relinking.plans import PLAN, Nodes

_HUNTERS = 4  # unless a time limit lets the threads count
_MOST_WOLVES = 30
_TURN_LIMITS = (10, 1_500)  # in moves
_DEFAULT_ITERATIONS = (10, 600)
_LONGEST_HUNT = 200_000  # moves per node
_SHORTEST_HUNT = 24  # turns
_SHARES = (0.5, 0.25)  # of the way to the leaders, at a hunt's start and at its end
_REHEATS = (0.6, 0.36)  # of a fresh plan's heat, likewise
_MOVES_PER_NODE_AT_FULL_HEAT = 300  # in a run
_TIE_BREAK_SHARE = 0.04  # with `tardiness`, this much is kept for the tie on makespan


class RelinkingPack:
    """Every part keeps the order of its `routings`. Wolves `apart` each have one long run."""

    def __init__(
        self, brief: Brief, kind: type[Hunter], routings: list[list[int]], apart: bool = False
    ) -> None:
        self._brief, self._kind, self._apart = brief, kind, apart
        self._nodes = nodes = Nodes(brief.encoding, routings)
        settings, budget = brief.settings, brief.budget
        is_timed = budget.seconds and not budget.iterations
        count = max(2, settings.thread_count) if is_timed else _HUNTERS
        require_room(settings.population or count, nodes.count * PLAN.itemsize)
        self._hunters = [kind(nodes, each) for each in streams(settings.seed + 1, count)]
        self._random = np.random.default_rng([settings.seed % 2**64, 2])
        self._turn = int(np.clip(kind.turn_size // nodes.count, *_TURN_LIMITS))
        if budget.evaluations:
            self._turn = min(self._turn, budget.evaluations // (50 * count) + 1)
        self._starters = (RuleWolves if brief.encoding.rules else TaskWolves)(brief, count, 0)
        self._starters.pack.wolves["makespan_weight"] = 1.0
        self._fresh = self._fresh_plans()
        starters = self._starters
        self._best = Wolf(min(starters.ranks()), self._fresh[starters.best_wolf()])
        self._is_tied = False
        self._iterations, self._first_fraction = 0, 0.0
        self._begin_hunt()

    def pace(self, budget: Budget) -> Budget:
        return budget.or_iterations(int(np.clip(6 * self._nodes.count, *_DEFAULT_ITERATIONS)))

    def _fresh_plans(self) -> list[Records]:
        starters = self._starters
        starters.start(self._nodes.routings, keep_options=False)
        return [self._nodes.plan_of(starters.tasks(wolf)) for wolf in range(starters.count)]

    def _begin_hunt(self) -> None:
        self._den = Den(self._random, self._kind.can_blend)
        self._hunt_turns = self._run_turns = 0

    def iterate(self, fraction: float) -> None:
        if not (self._brief.by_makespan or self._is_tied) and self._must_break_tie(fraction):
            self._is_tied = True
            for hunter in self._hunters:
                hunter.seek_makespan()
            self._begin_hunt()
        hunters, turns = self._hunters, self._hunt_length(fraction)
        moves_per_node = turns * len(hunters) * self._turn / self._nodes.count
        runs = max(len(hunters), self._kind.runs * math.sqrt(moves_per_node))
        runs = min(runs, turns * len(hunters))
        size = self._brief.settings.population or max(
            len(hunters), min(round(runs / self._kind.runs_per_wolf), _MOST_WOLVES)
        )
        runs = size if self._apart else runs
        progress = self._hunt_turns / turns
        if not self._run_turns:
            self._begin_runs(progress, size)
            self._runs_left = max(1, round((1 - progress) * runs / len(hunters)))
        length = (turns - self._hunt_turns + self._run_turns) / self._runs_left
        cooled = min(1.0, (self._run_turns + 0.5) / length)
        heat = self._heat * min(1.0, moves_per_node / runs / _MOVES_PER_NODE_AT_FULL_HEAT) ** 0.5
        self._brief.workers.share(
            len(hunters), lambda _, index: hunters[index].turn(self._turn, cooled, heat)
        )
        self._iterations += 1
        self._hunt_turns += 1
        self._run_turns += 1
        leader = min(hunters, key=lambda hunter: hunter.rank)
        if leader.rank < self._best.rank:
            self._best = Wolf(leader.rank, leader.best.copy())
        if self._run_turns + 0.5 >= length:
            self._run_turns = 0
            for hunter in hunters:
                self._den.admit(Wolf(hunter.rank, hunter.best.copy()), size, 1 - progress)
            if self._runs_left == 1:
                self._begin_hunt()

    def _must_break_tie(self, fraction: float) -> bool:
        return self.best_rank[0] <= self._brief.goal[0] or fraction >= 1 - _TIE_BREAK_SHARE

    def _hunt_length(self, fraction: float) -> float:
        """In turns, by the pace so far."""
        count = self._nodes.count
        enough = count * min(count**2, _LONGEST_HUNT) / self._turn
        enough = max(enough, _SHORTEST_HUNT) / len(self._hunters)
        if not self._iterations:
            self._first_fraction = fraction
        if fraction <= self._first_fraction:
            return min(enough, self._brief.budget.iterations or enough)
        end = 1.0 if self._brief.by_makespan or self._is_tied else 1 - _TIE_BREAK_SHARE
        left = (end - fraction) * self._iterations / (fraction - self._first_fraction)
        turns = self._hunt_turns + max(1.0, left)
        return max(self._hunt_turns + 1, turns / max(1, round(turns / enough)))

    def _begin_runs(self, progress: float, size: int) -> None:
        self._heat = 1.0
        if self._apart or len(self._den.wolves) < size:
            if self._is_tied:
                plans = [self._best.plan] * len(self._hunters)
            else:
                plans, self._fresh = self._fresh or self._fresh_plans(), []
        else:
            share = _SHARES[0] + (_SHARES[1] - _SHARES[0]) * progress
            plans = [self._den.step(share) for _ in self._hunters]
            self._heat = _REHEATS[0] * (_REHEATS[1] / _REHEATS[0]) ** progress
        for hunter, plan in zip(self._hunters, plans, strict=True):
            hunter.best[:] = plan  # a turn that is interrupted may never reach it
            hunter.begin(plan)

    @property
    def evaluations(self) -> int:
        return self._starters.evaluations + sum(hunter.evaluations for hunter in self._hunters)

    @property
    def best_rank(self) -> Rank:
        return self._best.rank

    def best_tasks(self) -> Records:
        return self._nodes.list_of(self._best.plan)
