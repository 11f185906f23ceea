"""The default algorithm: a pack of wolves that each anneal, and follow the three best."""

import numpy as np

from gwo_scheduler.search.algorithm import Brief, require_room
from gwo_scheduler.search.annealing import WOLF, Pack, anneal
from gwo_scheduler.search.compiled import Records
from gwo_scheduler.search.dispatching import dispatch
from gwo_scheduler.search.randomness import streams
from gwo_scheduler.search.sweep import new_sweep
from gwo_scheduler.search.tasks import SCORE, TASK, task_capacity

KNOBS = np.array(
    [0.5, 0.5, 0.2, 2, 0.8, 4, 2, 2, 0.5, 0.3, 0.3, 0.15, 0.3, 0.4, 0.7, 0.6, 0.5, 3, 1, 0.1, 1]
    + [4, 4, 1, 0.25, 0.5, 0.2],
    float,
)
P = dict(wolves=8, turn=10000, hot=0.5, cold=0.05, lam=1.0, mu=0.3, cull=0.1)


class Hybrid:
    def __init__(self, brief: Brief) -> None:
        self._shop = shop = brief.encoding.shop
        self._crew = brief.crew
        count = brief.settings.population or int(P["wolves"])
        capacity = task_capacity(shop)
        require_room(count, 2 * capacity * TASK.itemsize)
        self._pack = pack = Pack(
            wolves=np.zeros(count, WOLF),
            lists=np.zeros((count, capacity), TASK),
            scores=np.zeros(count, SCORE),
            best_lists=np.zeros((count, capacity), TASK),
            best_scores=np.zeros(count, SCORE),
            makespan_first=brief.encoding.objective == "makespan",
            stats=np.zeros((8, 5), np.int64),
        )
        self._sweeps = [new_sweep(shop, KNOBS) for _ in range(min(count, brief.crew.size))]
        pack.wolves["stream"] = streams(brief.settings.seed, count)
        robots = shop.lanes - shop.first_robot
        pack.wolves["makespan_weight"] = 1 if pack.makespan_first else 0.05
        pack.wolves["driving_weight"] = P["lam"] / max(robots, 1) if pack.makespan_first else 1
        pack.wolves["work_weight"] = (
            pack.wolves["makespan_weight"] * P["mu"] / len(brief.encoding.cell.machines)
        )
        self.default_iterations = 30
        self._dispatch(brief)
        first = pack.scores[0]
        self._scale = (first["work"] + first["driving"]) / first["length"] + 1e-9
        self._next_cull = P["cull"]
        self._note_best()

    def _dispatch(self, brief: Brief) -> None:
        pack = self._pack
        routes = [r.quickest if pack.makespan_first else r.shortest for r in brief.bounds.routes]
        ends = np.cumsum([len(route) for route in routes])
        ranges = np.column_stack([np.r_[0, ends[:-1]], ends])
        options = np.concatenate(routes)

        def job(worker: int, wolf: int) -> None:
            dispatch(
                self._shop,
                pack.wolves[wolf:],
                pack.scores[wolf:],
                pack.lists[wolf],
                self._sweeps[worker].lanes,
                options,
                ranges.copy(),
                not pack.makespan_first,
            )

        self._crew.share(len(pack.wolves), job)
        unmade = pack.scores["length"] == 0
        pack.lists[unmade], pack.scores[unmade] = pack.lists[0], pack.scores[0]
        pack.best_lists[:], pack.best_scores[:] = pack.lists, pack.scores

    def pace(self, budget):
        return budget.or_iterations(30)

    def iterate(self, fraction: float) -> None:
        pack = self._pack
        pack.wolves["temperature"] = self._scale * P["hot"] * (P["cold"] / P["hot"]) ** fraction
        turn = int(P["turn"])
        self._crew.share(
            len(pack.wolves),
            lambda worker, wolf: anneal(self._shop, pack, self._sweeps[worker], wolf, turn),
        )
        self._note_best()

    def _note_best(self) -> None:
        scores = self._pack.best_scores
        fields = ["makespan", "driving"] if self._pack.makespan_first else ["driving", "makespan"]
        ranks = list(zip(*(scores[field].tolist() for field in fields), strict=True))
        self.best_rank = min(ranks)
        self._alpha = ranks.index(self.best_rank)
        self.evaluations = len(ranks) + int(self._pack.wolves["evaluations"].sum())

    def best_tasks(self) -> Records:
        return self._pack.best_lists[self._alpha, : self._pack.best_scores[self._alpha]["length"]]
