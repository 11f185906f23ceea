"""A hunt: the pack cools once from hot to cold, while its worst wolves follow its best."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gwo_scheduler.search.hybrid.annealing.wolves import Wolves

Weights = float | NDArray[np.float64]  # one for all, or one per wolf

_RELAXED_SHARE = 0.7
# Of the full heat: enough to sort out the robots, and too little to undo the machines' plan.
_HEAT_AFTER_RELAXING = 0.25
_LEADERS = 3  # α, β and δ
_CHILDREN = 8  # tried each way round, for one replacement
_FORM_MEMORY = 0.5


class Thermostat:
    """Sets a temperature by how often moves worsen the objective, so that it suits any shop."""

    def __init__(self, task_time: float, heat: float) -> None:
        self._limits = (0.003 * task_time, 2 * task_time)
        self.temperature = np.array([0.05 * task_time * heat])

    def steer(self, setbacks: NDArray[np.int64], wanted: float) -> None:
        step = ((wanted + 2) / (setbacks + 2)) ** 0.2
        self.temperature = np.clip(self.temperature * step, *self._limits)


@dataclass(frozen=True)
class Course:
    """What a hunt minimises, and how."""

    makespan_weight: Weights
    driving_weight: Weights
    work_weight: Weights
    heeds_makespan: bool | NDArray[np.bool_]  # or else driving, in counting setbacks
    hot: float  # setbacks per move at the start
    cold: float  # and at the end
    margin: float  # in temperatures: how much worse than allowed a move may look, and be timed
    replacements: float = 0.0  # per wolf
    relaxed: bool = False  # whether it first plans the machines as if robots were never short


class Hunt:
    def __init__(
        self, wolves: Wolves, course: Course, thermostat: Thermostat, random: np.random.Generator
    ) -> None:
        self._wolves, self._course = wolves, course
        self._thermostat, self._random = thermostat, random
        for name in (
            "makespan_weight",
            "driving_weight",
            "work_weight",
            "heeds_makespan",
            "margin",
        ):
            wolves.pack.wolves[name] = getattr(course, name)
        self._form = np.zeros(wolves.count)  # recent energy
        self._replaced = 0
        self.iterations = 0

    def iterate(self, progress: float, turn: int, heat: float) -> None:
        """`heat` is up to 1: a hunt too short to cool from the full heat starts cooler."""
        wolves, course, cooled = self._wolves, self._course, progress
        relaxed = course.relaxed and progress < _RELAXED_SHARE
        if relaxed != wolves.shop.relaxed:
            wolves.relax(relaxed)
        if relaxed:
            cooled = progress / _RELAXED_SHARE
        elif course.relaxed:
            cooled = (progress - _RELAXED_SHARE) / (1 - _RELAXED_SHARE)
            heat *= _HEAT_AFTER_RELAXING
        hot = max(course.hot * heat, course.cold)
        wanted = turn * hot * (course.cold / hot) ** cooled

        wolves.pack.wolves["temperature"] = self._thermostat.temperature
        wolves.anneal(turn)
        setbacks = wolves.pack.wolves["setbacks"]
        if course.replacements:
            # Wolves that are ranked against each other must be equally hot.
            self._thermostat.steer(setbacks.sum(keepdims=True), wanted * wolves.count)
            self._follow_leaders(progress)
        else:
            self._thermostat.steer(setbacks, wanted)
        self.iterations += 1

    def _follow_leaders(self, progress: float) -> None:
        """Replaces the worst wolves, each by its child with α, β or δ."""
        wolves, half = self._wolves, self._wolves.count // 2
        self._form = _FORM_MEMORY * self._form + wolves.energies(wolves.pack.scores)
        due = min(half, int(progress * self._course.replacements * wolves.count) - self._replaced)
        order = np.argsort(self._form, kind="stable").tolist()
        for wolf in order[::-1][:due]:
            leader = order[self._random.integers(min(_LEADERS, half))]
            wolves.cross(wolf, wolves.tasks(wolf), wolves.tasks(leader), _CHILDREN)
            self._form[wolf] = self._form[leader]
            self._replaced += 1
