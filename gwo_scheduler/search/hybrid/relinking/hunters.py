"""The local searches, as Python sees them."""

import itertools
from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np

from gwo_scheduler.search.arrays.compilation import Records
from gwo_scheduler.search.harness.algorithm import Rank
from gwo_scheduler.search.hybrid.relinking.blocking.lot_annealing import (
    Lifter,
    anneal_lots,
    load_network,
)
from gwo_scheduler.search.hybrid.relinking.blocking.network import new_network
from gwo_scheduler.search.hybrid.relinking.due_dates.annealing import anneal_graph
from gwo_scheduler.search.hybrid.relinking.due_dates.insertion import new_inserter
from gwo_scheduler.search.hybrid.relinking.due_dates.ledger import new_ledger
from gwo_scheduler.search.hybrid.relinking.due_dates.lot_moves import new_lifter
from gwo_scheduler.search.hybrid.relinking.graph.arrays import new_graph
from gwo_scheduler.search.hybrid.relinking.graph.edits import load
from gwo_scheduler.search.hybrid.relinking.plans import PLAN, Nodes
from gwo_scheduler.search.hybrid.relinking.tabu.offers import new_tabu
from gwo_scheduler.search.hybrid.relinking.tabu.search import tabu_search

_QUENCH = 0.07  # the last share of a run, which cools on to next to nothing


class Hunter(ABC):
    """Improves one plan at a time, in a *run* of many turns."""

    turn_size: ClassVar[int]  # nodes times moves, for a turn of a few milliseconds
    runs: ClassVar[float]  # in a hunt, over the root of the hunt's moves per node
    runs_per_wolf: ClassVar[int]
    can_blend = True  # whether any order of the nodes is a plan

    def __init__(self, nodes: Nodes, stream: np.uint64) -> None:
        self.best, self._nodes = np.zeros(nodes.count, PLAN), nodes
        self._state = self._equip(nodes)
        self._state["stream"] = stream

    @abstractmethod
    def _equip(self, nodes: Nodes) -> Records:
        """Makes its arrays, and returns that of its state."""

    @abstractmethod
    def begin(self, plan: Records) -> None: ...

    @abstractmethod
    def turn(self, moves: int, progress: float, heat: float) -> None:
        """`progress` is the run's. Those that anneal begin a run with that share of their heat."""

    def seek_makespan(self) -> None:
        """From now on, among plans that are equal in the objective."""
        raise NotImplementedError

    @property
    def rank(self) -> Rank:
        """Of `best`, once the run has had a turn."""
        return int(self._state["best_first"][0]), int(self._state["best_second"][0])

    @property
    def evaluations(self) -> int:
        return int(self._state["moves"][0])

    def _temperature(self, limits: tuple[float, float], progress: float, heat: float) -> float:
        """The limits are in task times."""
        hot = limits[0] * heat
        cold = min(limits[1], hot / 2)
        cooled = progress / (1 - _QUENCH) + 20 * max(0.0, progress - (1 - _QUENCH))
        return float(self._nodes.task_time * hot * (cold / hot) ** cooled)


class TabuHunter(Hunter):
    turn_size, runs, runs_per_wolf = 300_000, 2.0, 14
    # A weight on work and a ban on lanes, which runs take in turn. Neither suits every shop.
    _TEMPERS = ((0.4, 10), (0.08, 4))

    def _equip(self, nodes: Nodes) -> Records:
        self._graph = new_graph(nodes)
        self._tabu = new_tabu(self._graph)
        self._tempers = itertools.cycle(self._TEMPERS)
        return self._graph.state

    def begin(self, plan: Records) -> None:
        work_weight, lane_ban = next(self._tempers)
        self._tabu = self._tabu._replace(work_weight=work_weight, lane_ban=lane_ban)
        load(self._graph, plan)

    def turn(self, moves: int, progress: float, heat: float) -> None:
        tabu_search(self._graph, self._tabu, self.best, moves, self._nodes.is_flexible)


class DueDateHunter(Hunter):
    turn_size, runs, runs_per_wolf = 600_000, 0.08, 4
    _FOR_TARDINESS, _FOR_MAKESPAN = (5.0, 0.6), (0.4, 0.05)
    _VERY_LATE = 20  # task times
    _TIED_TARDINESS_WEIGHT = 3.0

    def _equip(self, nodes: Nodes) -> Records:
        self._graph, rules = new_graph(nodes), nodes.encoding.rules
        assert rules
        self._rules, self._lifter = rules, new_lifter(self._graph, nodes.task_time)
        self._ledger = new_ledger(self._graph, rules, nodes.is_flexible)
        self._inserter = new_inserter(self._graph, self._ledger)
        return self._graph.state

    def begin(self, plan: Records) -> None:
        load(self._graph, plan)
        self.turn(0, 0.0, 1.0)

    def turn(self, moves: int, progress: float, heat: float) -> None:
        limits = self._FOR_MAKESPAN
        if not self._ledger.makespan_weight:
            # Where little is late, little is to be gained, and so little is risked.
            late = self.rank[0] * self._ledger.tardiness_weight / self._nodes.task_time
            scale = min(1.0, max(late / self._VERY_LATE, 0.05))
            limits = (scale * self._FOR_TARDINESS[0], scale * self._FOR_TARDINESS[1])
        arrays = (self._rules, self._ledger, self._lifter, self._inserter, self.best)
        anneal_graph(self._graph, *arrays, moves, self._temperature(limits, progress, heat))

    def seek_makespan(self) -> None:
        weight = self._TIED_TARDINESS_WEIGHT * self._ledger.tardiness_weight
        self._ledger = self._ledger._replace(tardiness_weight=weight, makespan_weight=1.0)


class BlockingHunter(Hunter):
    turn_size, runs, runs_per_wolf, can_blend = 30_000, 0.15, 4, False
    _LIMITS = (1.2, 0.15)

    def _equip(self, nodes: Nodes) -> Records:
        self._network = new_network(nodes)
        self._lifter = Lifter(
            queue=np.arange(len(self._network.lots)),
            old_previous=np.zeros(nodes.count, np.uint16),
            old_options=np.zeros(nodes.count, np.uint32),
            operations=nodes.encoding.shop.operations,
        )
        return self._network.state

    def begin(self, plan: Records) -> None:
        load_network(self._network, plan)

    def turn(self, moves: int, progress: float, heat: float) -> None:
        temperature = self._temperature(self._LIMITS, progress, heat)
        anneal_lots(self._network, self._lifter, self.best, moves, temperature)
