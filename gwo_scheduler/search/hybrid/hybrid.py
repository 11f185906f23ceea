"""The default algorithm. It gives the budget to the pack that does better on the cell.

Where both packs can plan it, there are up to three rounds: a short trial of each, the search itself
by the winner, and a gentle annealing of what relinking found. Packs in one round take turns.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from gwo_scheduler.search.arrays.compilation import Records
from gwo_scheduler.search.arrays.to_schedule import entries_of, score_of
from gwo_scheduler.search.harness.algorithm import Algorithm, Brief, Rank, rank_of
from gwo_scheduler.search.harness.budget import Budget
from gwo_scheduler.search.hybrid.annealing.pack import AnnealingPack
from gwo_scheduler.search.hybrid.needs import SMALL, needs_of
from gwo_scheduler.search.hybrid.relinking.pack import RelinkingPack

# Shares of the budget.
_TRIAL = 0.03  # for each pack
_POLISH = 0.05
_LONGEST_TRIAL = 60  # iterations, so that a long budget gets to its search soon
_CLEAR_LEAD = 0.005
_BUSY_ROBOTS = 0.4  # the share of their time that they drive
_DEFAULT_EFFORT = 1.5  # with both packs, times that of annealing alone


@dataclass
class _Entrant:
    make: Callable[[], Algorithm]
    share: float
    most_iterations: float = math.inf
    spent: float = 0.0
    iterations: int = 0

    @cached_property
    def pack(self) -> Algorithm:
        return self.make()

    @property
    def progress(self) -> float:
        return max(self.spent / self.share, self.iterations / self.most_iterations)


class Hybrid:
    """Wolves `apart` never follow their leaders, which shows what that is worth."""

    def __init__(self, brief: Brief, apart: bool = False) -> None:
        self._brief, self._apart = brief, apart
        self._needs = needs_of(brief.encoding.cell, brief.encoding.objective)
        # On a small shop the packs miss different optima, so both go on.
        self._is_small = sum(map(len, brief.routings)) <= SMALL
        self._made = 0
        sole = (
            self._annealing(1.0) if self._needs.annealing else self._relinking(1.0, brief.routings)
        )
        self._has_both = self._needs.annealing and self._needs.hunter is not None
        self._has_both = self._has_both and not self._robots_rule(sole)
        self._round = [sole]
        self._rounds = iter((self._after_trial, self._polish) if self._has_both else ())
        if self._has_both:
            self._round = [self._annealing(_TRIAL), self._relinking(_TRIAL, brief.routings)]
            for entrant in self._round:
                entrant.most_iterations = _LONGEST_TRIAL
        self._packs = [self._round[0].pack]  # of this round, once they have begun
        self._earlier: list[tuple[Rank, Records]] = []  # the best of past rounds
        self._earlier_evaluations = 0
        self._last, self._fraction = self._round[0], 0.0

    def _robots_rule(self, annealing: _Entrant) -> bool:
        """By the first schedules. Tabu search would then start well, but fall behind."""
        if self._needs.rules or self._is_small:
            return False
        makespan, driving = annealing.pack.best_rank
        return driving > _BUSY_ROBOTS * self._brief.encoding.shop.robots * makespan

    def _brief_for(self, share: float) -> Brief:
        """Each pack has a seed of its own, or it would repeat its trial."""
        brief, self._made = self._brief, self._made + 1
        seed = (brief.settings.seed + (self._made - 1) * 2**32) % 2**64
        settings = replace(brief.settings, seed=seed)
        return replace(brief, settings=settings, budget=brief.budget.share(share))

    def _annealing(self, share: float, polished: Records | None = None) -> _Entrant:
        brief, replacements = self._brief_for(share), 0 if self._apart else None
        return _Entrant(lambda: AnnealingPack(brief, replacements, polished=polished), share)

    def _relinking(self, share: float, routings: list[list[int]]) -> _Entrant:
        brief, hunter = self._brief_for(share), self._needs.hunter
        assert hunter
        return _Entrant(lambda: RelinkingPack(brief, hunter, routings, self._apart), share)

    def pace(self, budget: Budget) -> Budget:
        if not self._has_both:
            return self._packs[0].pace(budget)
        alone = self._packs[0].pace(Budget()).iterations or 1
        return budget.or_iterations(math.ceil(_DEFAULT_EFFORT * alone))

    def iterate(self, fraction: float) -> None:
        self._last.spent += fraction - self._fraction
        entrant = min(self._round, key=lambda entrant: entrant.progress)
        if entrant.progress >= 1 and (following := next(self._rounds, None)):
            self._begin_round(following, 1 - fraction)
            entrant = self._round[0]
        if entrant.pack not in self._packs:
            self._packs.append(entrant.pack)
        entrant.pack.iterate(entrant.progress)
        entrant.iterations += 1
        self._last, self._fraction = entrant, fraction

    def _begin_round(self, entrants: Callable[[float], list[_Entrant]], left: float) -> None:
        self._earlier = [self._best()]
        self._round = entrants(left)
        self._earlier_evaluations, self._packs = self.evaluations, []

    def _after_trial(self, left: float) -> list[_Entrant]:
        annealed, relinked = (entrant.pack.best_rank for entrant in self._round)
        tie = int(annealed[0] == relinked[0] and not self._brief.by_makespan)
        lead = (annealed[tie] - relinked[tie]) / max(1, annealed[tie], relinked[tie])
        if lead < -_CLEAR_LEAD and not self._is_small:
            return [self._annealing(left)]
        left *= 1 - _POLISH
        # Task lists anneal so much faster than genes that they often catch up.
        if lead > _CLEAR_LEAD and self._needs.rules and not self._is_small:
            return [self._relinking(left, self._best_routings())]
        return [self._annealing(left / 2), self._relinking(left / 2, self._best_routings())]

    def _polish(self, left: float) -> list[_Entrant]:
        return [self._annealing(left, polished=self._earlier[0][1])]

    def _best_routings(self) -> list[list[int]]:
        routings: list[list[int]] = [[] for _ in self._brief.routings]
        for entry in entries_of(self._brief.encoding, self._earlier[0][1]):
            if entry.robot is None:
                routings[entry.part].append(entry.option)
        return routings

    def _best(self) -> tuple[Rank, Records]:
        """Ranked anew, as relinking doesn't count the driving that breaks ties."""
        encoding, by_makespan = self._brief.encoding, self._brief.by_makespan
        lists = [pack.best_tasks() for pack in self._packs]
        ranked = [(rank_of(score_of(encoding, tasks), by_makespan), tasks) for tasks in lists]
        return min(self._earlier + ranked, key=lambda pair: pair[0])

    @property
    def evaluations(self) -> int:
        return self._earlier_evaluations + sum(pack.evaluations for pack in self._packs)

    @property
    def best_rank(self) -> Rank:
        return min([rank for rank, _ in self._earlier] + [pack.best_rank for pack in self._packs])

    def best_tasks(self) -> Records:
        return self._best()[1]
