"""A pack of annealing wolves, on one hunt after another.

Short hunts come first, so that there is a good schedule early and a bound is met soon. On a large
shop the last hunt then takes nearly all the budget. On a small one, longer hunts would gain
nothing, so many follow each other, each with its own weights and heat. One between gets both.
"""

import math
from dataclasses import replace

import numpy as np

from gwo_scheduler.search.arrays.compilation import Records
from gwo_scheduler.search.harness.algorithm import Brief, Rank
from gwo_scheduler.search.harness.budget import Budget
from gwo_scheduler.search.hybrid.annealing.hunt import Course, Hunt, Thermostat
from gwo_scheduler.search.hybrid.annealing.rule_wolves import RuleWolves
from gwo_scheduler.search.hybrid.annealing.task_wolves import TaskWolves
from gwo_scheduler.search.hybrid.annealing.wolves import Wolves

# For a large shop. Smaller ones get more heat and less guidance, down to a quarter.
_LARGE = 150  # tasks
_DRIVING_WEIGHT = 0.55  # of a robot's mean driving time, against the makespan
_WORK_WEIGHT = 0.4  # of a machine's mean work
_HOT, _COLD = 0.017, 0.00025  # setbacks per move
_COLD_FOR_ONE_ROBOT = 0.0006  # at least, if it is busy
_REPLACEMENTS = 8  # per wolf in a hunt
_MOVES_PER_TASK_AND_WOLF = 12_000  # with fewer, a smaller pack does better
_MOVES_PER_TASK_AT_FULL_HEAT = 500
_POLISHING_HEAT = 0.1

_WOLVES = 8
_IDLE_ROBOTS = 0.5  # below this share of the time driving, the machines are planned first
_BUSY_ROBOTS = 0.9  # above this one, driving is nearly all that counts
_MOVES_PER_SECOND = 1_000_000  # on a thread, roughly; it only sizes the pack
_TASKS_PER_MOVE_COST = 30  # with rules, a move costs that of a plain one for each so many tasks
_GROWTH = 6  # from one hunt's length to the next
# Scouting hunts: their length against the longest, their share of the budget, and how many
# follow each fresh start.
_SCOUTING_LENGTH, _SCOUTING_SHARE, _SCOUTS = 0.03, 0.3, 8
_BOLDNESS = (8, 16)  # times the weight on driving, where robots are busy
_COOLER = 8  # times, at most
# With `travel` and `tardiness`, this share of the budget is kept for the tie on makespan.
_TIE_BREAK_SHARE = 0.2


class AnnealingPack:
    """`replacements=0` keeps the wolves apart. `find_slots` is for seeking trade-offs.

    Given the `current` plan, half the wolves start from it. All start from one that is to be
    `polished`, and stay cool.
    """

    def __init__(
        self,
        brief: Brief,
        replacements: float | None = None,
        find_slots: int = 0,
        current: Records | None = None,
        polished: Records | None = None,
    ) -> None:
        self.brief, self._robots = brief, brief.encoding.shop.robots
        self._by_makespan = brief.by_makespan
        routings = brief.routings
        self._size = sum(map(len, routings)) * (2 if self._robots else 1)
        self._largeness = min(max(self._size / _LARGE, 0.25), 1.0)
        self._replacements = (
            _REPLACEMENTS * self._largeness if replacements is None else replacements
        )
        has_rules = brief.encoding.rules is not None
        self._move_cost = max(1.0, self._size / _TASKS_PER_MOVE_COST) if has_rules else 1.0
        moves = min(max(50_000 * self._size, 200_000), 10_000_000)
        self._default_moves = moves / self._move_cost
        self._turn = math.ceil(min(max(10 * self._size, 2_000), 4_000) / self._move_cost**0.7)
        kind = RuleWolves if has_rules else TaskWolves
        self.wolves: Wolves = kind(brief, self._pack_size(), find_slots)
        wolves = self.wolves
        wolves.pack.wolves["makespan_weight"] = 0.05 if brief.by_driving else 1.0
        wolves.pack.wolves["driving_weight"] = 1.0 if brief.by_driving else 0.2
        wolves.start(routings, keep_options=brief.by_driving)
        if current is not None:
            wolves.adopt(current, slice(0, None, 2))
        if polished is not None:
            wolves.adopt(polished, slice(None))
        self._heat = 1.0 if polished is None else _POLISHING_HEAT

        self._task_time = wolves.task_time
        self.random = np.random.default_rng(brief.settings.seed % 2**64)
        if brief.budget.evaluations:
            self._turn = min(self._turn, brief.budget.evaluations // (50 * wolves.count) + 1)
        self._iterations = 0
        self._begin_stage(0.0)

    def _pack_size(self) -> int:
        """Fewer wolves where each would get few moves. Threads count only under a time limit."""
        settings, budget, least = self.brief.settings, self.brief.budget, 4
        if settings.population or budget.iterations:
            return settings.population or _WOLVES
        moves = float(budget.evaluations or self._default_moves)
        if budget.seconds:
            least = max(2, settings.thread_count)
            moves = budget.seconds * settings.thread_count * _MOVES_PER_SECOND / self._move_cost
        count = min(moves / (_MOVES_PER_TASK_AND_WOLF * self._largeness**2 * self._size), _WOLVES)
        return least * max(1, round(count / least))

    def pace(self, budget: Budget) -> Budget:
        default = math.ceil(self._default_moves / (self.wolves.count * self._turn))
        if self.brief.encoding.objective == "loaded" and self._is_tied and not budget.evaluations:
            # The shortest routings are optimal at once, but their order deserves a short search.
            iterations = min(budget.iterations or default, default // 3 + 1)
            return replace(budget, iterations=iterations, stop_at_bound=False)
        return budget.or_iterations(default)

    def iterate(self, fraction: float) -> None:
        if not self._by_makespan and not self._is_tied and self._must_break_tie(fraction):
            self._begin_stage(fraction)
        end = 1.0 if self._by_makespan or self._is_tied else 1 - _TIE_BREAK_SHARE
        per_fraction = self._iterations / fraction if fraction and self._iterations else math.inf
        if self._hunt.iterations >= self._length:
            self._plan_length(fraction, end, per_fraction)
            self._begin_hunt(fraction)
        room = end - self._began_at
        progress = max(self._hunt.iterations / self._length, (fraction - self._began_at) / room)
        moves_per_task = min(self._length, room * per_fraction) * self._turn / self._size
        self._hunt.iterate(
            progress,
            self._turn,
            heat=min(self._heat, moves_per_task / _MOVES_PER_TASK_AT_FULL_HEAT),
        )
        self._iterations += 1

    def _must_break_tie(self, fraction: float) -> bool:
        return self.best_rank[0] <= self.brief.goal[0] or fraction >= 1 - _TIE_BREAK_SHARE

    def _begin_stage(self, fraction: float) -> None:
        """Driving and tardiness have two stages: their least, then the makespan among ties."""
        self._is_tied = not self._by_makespan and self._must_break_tie(fraction)
        self._thermostat = Thermostat(self._task_time, self._heat)
        self._hunts = self._scouted = 0
        self._is_scouting, self._boldness = False, 1.0
        self._length = max(2.0, 30 * self._size / self._turn)  # in iterations
        self._begin_hunt(fraction)

    def _plan_length(self, fraction: float, end: float, per_fraction: float) -> None:
        enough, scouting = (
            max(20.0, share * self._size**3 / self._turn) for share in (1, _SCOUTING_LENGTH)
        )
        may_scout = self._by_makespan and _SCOUTS * scouting < _SCOUTING_SHARE * per_fraction
        may_scout &= fraction < _SCOUTING_SHARE and self._heat == 1
        enough = scouting if may_scout else enough
        self._length = min(_GROWTH * self._length, enough)
        self._is_scouting = may_scout and self._length == enough
        left = (end - fraction) * per_fraction
        if left < self._length * (1.5 if self._length == enough else 2 * _GROWTH):
            self._length, self._is_scouting = math.inf, False

    def _begin_hunt(self, fraction: float) -> None:
        if self._is_tied:
            self.wolves.restart_from(self.wolves.best_tasks())
        elif self._is_scouting:
            if self._scouted % _SCOUTS == 0:
                self.wolves.scatter(self.brief.routings)
                self._boldness = self.random.uniform(*_BOLDNESS)
            self._scouted += 1
        self._hunt = Hunt(self.wolves, self.course(), self._thermostat, self.random)
        self._began_at = fraction
        self._hunts += 1

    def course(self) -> Course:
        """The next hunt's. Driving and work guide it, as most moves leave the makespan as it is."""
        wolves, largeness, is_last = self.wolves, self._largeness, self._length == math.inf
        luck = np.ones(3) if is_last else 2.5 ** self.random.uniform(-1, 1, 3)
        course = Course(
            makespan_weight=1.0,
            driving_weight=_DRIVING_WEIGHT * largeness * luck[0] / max(self._robots, 1),
            work_weight=_WORK_WEIGHT * largeness * luck[1] / len(self.brief.encoding.cell.machines),
            heeds_makespan=True,
            hot=_HOT * luck[2] ** 0.5 / largeness,
            cold=_COLD * luck[2] / largeness,
            margin=1 / largeness,
            replacements=self._replacements,
        )
        if self._is_tied:
            # Some wolves may stray from the least driving on their way to another tie.
            weights = np.geomspace(1000, 3, wolves.count)
            return replace(course, driving_weight=weights, replacements=0)
        if self.brief.encoding.objective == "tardiness":
            return replace(
                course, makespan_weight=0.05 * luck[0], driving_weight=1.0, heeds_makespan=False
            )
        if not self._by_makespan:
            return replace(
                course,
                makespan_weight=0.02,
                driving_weight=1.0,
                work_weight=0,
                heeds_makespan=False,
            )
        return self._for_makespan(course, is_last)

    def _for_makespan(self, course: Course, is_last: bool) -> Course:
        """It depends on how much the robots drive in the best schedule so far."""
        wolves, (makespan, driving) = self.wolves, self.best_rank
        busy = driving / max(1, self._robots * makespan)
        if self._is_scouting:
            weight = course.driving_weight * (self._boldness if busy > _BUSY_ROBOTS else 1)
            hot = course.hot / _COOLER ** self.random.random()
            course = replace(course, driving_weight=weight, hot=hot)
        elif busy > _BUSY_ROBOTS and self._robots == 1:
            cold = max(course.cold, _COLD_FOR_ONE_ROBOT)
            course = replace(course, driving_weight=2 * course.driving_weight, cold=cold)
        # Handing the trips back to the robot could put another before the one from its grip.
        may_relax = wolves.can_relax and self._heat == 1 and not wolves.shop.grip
        may_relax &= 0 < busy < _IDLE_ROBOTS
        return replace(course, relaxed=may_relax and (is_last or self._hunts % 2 == 1))

    @property
    def evaluations(self) -> int:
        return self.wolves.evaluations

    @property
    def best_rank(self) -> Rank:
        return min(self.wolves.ranks())

    def best_tasks(self) -> Records:
        return self.wolves.best_tasks()
