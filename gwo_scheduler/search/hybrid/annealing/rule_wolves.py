"""The wolves of a cell with the rules of a shop. Their lists are genes."""

import numpy as np
from numpy.typing import NDArray

from gwo_scheduler.search.arrays.compilation import Record, Records
from gwo_scheduler.search.arrays.rules.board import GENE, gene_count, new_board
from gwo_scheduler.search.arrays.rules.decoder import played
from gwo_scheduler.search.arrays.rules.genes import child, genes_for, in_order_of_time
from gwo_scheduler.search.arrays.task_list import SCORE, WORST
from gwo_scheduler.search.harness.algorithm import Brief, rank_of
from gwo_scheduler.search.hybrid.annealing.rule_kernels.first_plan import first_plan
from gwo_scheduler.search.hybrid.annealing.rule_kernels.gene_annealing import anneal_genes
from gwo_scheduler.search.hybrid.annealing.wolves import Wolves

# With more genes than this, a child seldom comes near its parents, so the leader may be copied.
_SMALL = 200


class RuleWolves(Wolves):
    def __init__(self, brief: Brief, count: int, find_slots: int = 0) -> None:
        shop, rules = brief.encoding.shop, brief.encoding.rules
        assert rules
        super().__init__(brief, count, find_slots, GENE, gene_count(shop, rules))
        self._rules = rules
        self._boards = [new_board(shop, rules) for _ in range(min(count, brief.workers.size))]
        self._random = np.random.default_rng([brief.settings.seed % 2**64, 1])

    def start(self, routings: list[list[int]], keep_options: bool) -> None:
        shop, rules, pack = self.shop, self._rules, self.pack
        pack.lists[:] = genes = genes_for(shop, rules, routings)
        pack.scores[:] = (WORST, WORST, WORST, len(genes))
        queues = [self._queue(genes, wolf) for wolf in range(self.count)]

        def step(worker: int, wolf: int) -> None:
            board = self._boards[worker]
            board.genes[:] = genes
            first_plan(shop, rules, board, pack.wolves[wolf:], *queues[wolf], keep_options)
            pack.lists[wolf] = board.genes
            pack.scores[wolf] = played(shop, rules, board, pack.lists[wolf])
            pack.wolves[wolf]["evaluations"] += 1

        self._workers.share(self.count, step)
        pack.best_lists[:], pack.best_scores[:] = pack.lists, pack.scores
        self.restart_from(self.best_tasks(), np.flatnonzero(pack.scores["makespan"] == WORST))

    def _queue(self, genes: Records, wolf: int) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
        """The lots with the urgent ones first, and what each must make up to be chosen."""
        shop, rules, lots = self.shop, self._rules, len(self.shop.parts)
        positions = genes[: len(shop.operations)]
        times = shop.options["time"][positions["option"]] * positions["is_taken"]
        work = np.bincount(shop.operations["part"], times, lots)
        urge = -work * self._random.uniform(0.5, 1.5, lots)[rules.orders]
        release, places = shop.starts["free"][:lots], shop.starts["place"][:lots]
        key, pull = release + urge, 0.1 * self._random.random()
        if len(rules.dues):
            dues = rules.dues[rules.orders]
            never = dues["time"].max() + work.sum()
            key = np.maximum(np.where(dues["weight"] > 0, dues["time"], never) + urge, release)
            pull = (0.1, 0.05, 0.25, 0.15)[wolf % 4]
        is_inside = rules.stations["is_limited"][places]
        queue = np.lexsort([key, -is_inside, places != shop.grip if shop.grip else -is_inside])
        return queue, pull * self.pack.wolves[wolf]["makespan_weight"] * (key - key.min())

    def anneal(self, moves: int) -> None:
        shop, rules, pack = self.shop, self._rules, self.pack

        def step(worker: int, wolf: int) -> None:
            board = self._boards[worker]
            self._sort(wolf, worker)
            # A copy, as the wolf's record shares a cache line with another thread's.
            own = pack.wolves[wolf : wolf + 1].copy()
            own["cursor"] = moves
            own["driving_weight"] *= self._driving_scale
            anneal_genes(shop, rules, board, pack, own, np.zeros(1, SCORE), wolf)
            for field in ("stream", "evaluations", "setbacks"):
                pack.wolves[field][wolf] = own[field][0]

        self._workers.share(self.count, step)

    def _sort(self, wolf: int, worker: int) -> None:
        pack, board = self.pack, self._boards[worker]
        before = played(self.shop, self._rules, board, pack.lists[wolf])
        if before["makespan"] < WORST:
            genes = in_order_of_time(self._rules, board)
            after = played(self.shop, self._rules, board, genes)
            if rank_of(after, pack.makespan_first) <= rank_of(before, pack.makespan_first):
                pack.lists[wolf], pack.scores[wolf] = genes, after

    def cross(self, wolf: int, one: Records, other: Records, tries: int) -> None:
        parents, lots = (one.copy(), other.copy()), len(self.shop.parts)
        children = [parents[1]] if len(other) > _SMALL else []
        for first, second in (parents, parents[::-1]):
            kept = self._random.random(lots) < self._random.uniform(0.5, 1)
            children.append(child(self.shop, self._rules, first, second, kept))
        scores = np.array([self.score_of(genes) for genes in children], SCORE)
        best = int(self.energies(scores, wolf).argmin())
        self.pack.wolves[wolf]["evaluations"] += len(children)
        if scores[best]["makespan"] < WORST:
            self.pack.lists[wolf], self.pack.scores[wolf] = children[best], scores[best]

    def score_of(self, tasks: Records) -> Record:
        return played(self.shop, self._rules, self._boards[0], tasks)

    @property
    def _driving_scale(self) -> float:
        """Makes tardiness count as if the mean weight were 1."""
        weights = self._rules.dues["weight"]
        return 1 / float(weights[weights > 0].mean()) if weights.any() else 1.0

    @property
    def task_time(self) -> float:
        shop = self.shop
        times = shop.options["time"] + self._rules.ways["set_up"]
        return max(1.0, float(times.mean()), float(shop.handling + shop.changeover[1:, 1].mean()))
