"""`--algorithm exact` for a cell with rules: CP-SAT improves a schedule, or proves it the best."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ortools.sat.python import cp_model

from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.checker.check import check
from gwo_scheduler.model.plannable import plannable
from gwo_scheduler.model.schedule import Result, Schedule, measure
from gwo_scheduler.search.exact.cp_run import TIE_BREAK_SECONDS, Interrupted, new_solver, run_solver
from gwo_scheduler.search.exact.rules.rule_model import RuleModel
from gwo_scheduler.search.exact.rules.schedules import schedule_of, values_of, with_twins_in_order
from gwo_scheduler.search.exact.rules.units import Units
from gwo_scheduler.search.harness.algorithm import Brief
from gwo_scheduler.search.harness.budget import Budget
from gwo_scheduler.search.harness.settings import Settings

_SEARCH_SHARE = 0.95  # of the time limit. In the rest, needless waits are taken out
_TIDY_SECONDS = 2.0
_MOST_POINTS = 2**60


def improved(brief: Brief, result: Result, on_poll: Callable[[float], None]) -> Result:
    """Another search's result, with a schedule and a bound that are at least as good."""
    bounds = (result.lower_bound, brief.encoding.time(brief.bounds.makespan))
    cell, schedule = brief.encoding.cell, result.schedule
    return RuleExact(cell, brief.settings, brief.budget, schedule, bounds, on_poll).run() or result


class RuleExact:
    """`schedule` is the best so far. The bounds are on the objective and on the makespan."""

    def __init__(
        self,
        cell: Cell,
        settings: Settings,
        budget: Budget,
        schedule: Schedule | None = None,
        bounds: tuple[float, float] = (0.0, 0.0),
        on_poll: Callable[[float], None] = lambda value: None,
    ) -> None:
        self._cell, self._objective = plannable(cell), settings.objective_for(cell)
        self._settings, self._budget, self._on_poll = settings, budget, on_poll
        self._units = units = Units(self._cell, self._objective, schedule)
        self.schedule, self._bound = schedule, units.least_points(bounds[0])
        self._rank = units.rank(schedule) if schedule else (_MOST_POINTS, _MOST_POINTS)
        self._least_makespan = units.ticks(bounds[1])

    def run(self) -> Result | None:
        """None if the time ran out before any schedule was found."""
        given = self.schedule
        with suppress(Interrupted):
            self._improve()
        # A model that is too large for these is no reason to withhold the schedule.
        with suppress(Interrupted, InputError):
            if self._objective in ("travel", "tardiness") and self._rank[0] <= self._bound:
                self._break_tie()
            if self.schedule and self.schedule is not given:
                self._tidy()
        if self.schedule is None:
            return None
        result = Result(self.schedule, self._objective, measure(self._cell, self.schedule))
        if self._rank[0] < self._bound:
            raise RuntimeError(f"a bug in the search: {result.value} beats the lower bound")
        if self._rank[0] == self._bound:
            return replace(result, lower_bound=result.value, status="optimal")
        return replace(result, lower_bound=round(self._units.value(self._bound), 6))

    def _improve(self) -> None:
        """A better schedule may end later than the best so far, and shifts go on for ever.

        So the machines count as open after a time `known`, which keeps the bound valid. If only
        schedules that end after it are best, it is put off.
        """
        units, cell = self._units, self._cell
        calendars = cell.calendars.values()
        reopens = max((each.closed[-1][1] for each in calendars if each.closed), default=0.0)
        regular = _MOST_POINTS if any(each.weekly for each in calendars) else units.ticks(reopens)
        released, serial = units.ticks(max(lot.release for lot in cell.parts)), self._serial_time()
        known = 1 + (self._rank[1] * 3 // 2 if self.schedule else released + serial)
        while self._rank[0] > self._bound:
            # Once all is released and open, a moment at which nothing happens can be cut out.
            horizon = min(max(released, min(known, regular)) + serial, self._deadline())
            built = self._build(known, horizon)
            objective, overruns = built.objectives[self._objective], built.choice()
            trusted = horizon if regular <= known else min(known, horizon)
            built.model.add(built.makespan <= trusted).only_enforce_if(~overruns)
            built.model.add(objective >= self._bound)
            built.model.add(objective <= self._rank[0])
            built.model.minimize(2 * objective + overruns)
            solver = new_solver(self._settings, self._seconds_left(_SEARCH_SHARE))
            solver.best_bound_callback = self._raise_bound
            status = self._solve(built, solver, trusted)
            if status != cp_model.OPTIMAL:
                if status == cp_model.FEASIBLE:
                    self._raise_bound(solver.best_objective_bound)
                return
            self._bound = solver.value(objective)
            known *= 2

    def _break_tie(self) -> None:
        if self._rank[1] > self._least_makespan:
            built = self._build(self._rank[1], self._rank[1])
            built.model.add(built.objectives[self._objective] <= self._rank[0])
            built.model.minimize(built.makespan)
            seconds = self._seconds_left(_SEARCH_SHARE)
            if self._objective == "travel" and not self._budget.seconds:
                seconds = TIE_BREAK_SECONDS
            self._solve(built, new_solver(self._settings, seconds), built.horizon)

    def _tidy(self) -> None:
        """Does everything as early as it can, in the same ways and order."""
        assert self.schedule
        self._checkpoint()
        built = RuleModel(self._cell, self._units, self._rank[1], self._rank[1], self._checkpoint)
        choices, times = values_of(built, self.schedule)
        for choice, value in choices:
            built.model.add(choice == value)
        for time, value in times:
            built.model.add(time <= value)
        built.model.minimize(sum(time for time, _ in times))
        seconds = min(_TIDY_SECONDS, self._seconds_left(1.0))
        self._solve(built, new_solver(self._settings, seconds), built.horizon)

    def _serial_time(self) -> int:
        """Of all work, set-ups and trips, one after another and each at its longest."""
        cell, transport, trip = self._cell, self._cell.transport, 0.0
        if transport:
            times = (time for row in transport.times.values() for time in row.values())
            trip = 2 * max(times, default=0.0) + transport.loading_time + transport.unloading_time
        rows = (row for table in cell.changeovers.values() for row in table.values())
        change = max((time for row in rows for time in row.values()), default=0.0)
        change += cell.tool_change_time + cell.setup_time
        ticks = self._units.ticks
        return len(cell.parts) * ticks(trip) + sum(
            ticks(trip + change + max(way.time + way.setup for way in operation.options))
            for lot in cell.parts
            for operation in lot.operations
        )

    def _deadline(self) -> int:
        """No schedule that is as good as the best so far ends later."""
        dues, points = self._units.dues, self._rank[0]
        if self._objective == "makespan":
            return points
        if self.schedule and all(lot.order in dues for lot in self._cell.parts):
            return max(due + points // weight for due, weight in dues.values())
        return _MOST_POINTS

    def _build(self, known: int, horizon: int) -> RuleModel:
        points = sum(weight * (horizon + abs(due)) for due, weight in self._units.dues.values())
        times = 20 * sum(len(each.options) for lot in self._cell.parts for each in lot.operations)
        if max(2 * points, times * horizon) > _MOST_POINTS:
            raise InputError(
                f"the times and weights of {self._cell.name} have too many digits for the"
                " algorithm 'exact'; round them, or use 'hybrid'"
            )
        self._checkpoint()
        built = RuleModel(self._cell, self._units, known, horizon, self._checkpoint)
        built.order_twins()
        built.model.add(built.makespan >= self._least_makespan)
        if self.schedule:
            choices, moments = values_of(built, with_twins_in_order(self._cell, self.schedule))
            for variable, value in (*choices, *moments):
                built.model.add_hint(variable, value)
        return built

    def _solve(self, built: RuleModel, solver: Any, trusted: int) -> object:
        """A schedule that ends after `trusted` may run into a closed period."""

        def take(values: Sequence[int]) -> None:
            schedule = schedule_of(built, values)
            rank, faults = self._units.rank(schedule), check(self._cell, schedule)
            if faults and rank[1] <= trusted:
                raise RuntimeError(f"a bug in the search gave a faulty schedule: {faults[0]}")
            if not faults and rank <= self._rank:
                self.schedule, self._rank = schedule, rank

        return run_solver(solver, built.model, take, self._checkpoint)

    def _seconds_left(self, share: float) -> float:
        limit = self._budget.seconds
        return max(1e-3, share * limit - self._budget.elapsed) if limit else math.inf

    def _checkpoint(self) -> None:
        if self.schedule:
            self._on_poll(round(self._units.value(self._rank[0]), 6))
        if self._budget.interrupted():
            raise Interrupted

    def _raise_bound(self, doubled: float) -> None:
        if math.isfinite(doubled):
            self._bound = max(self._bound, math.ceil(doubled * (1 - 1e-15) - 1e-6) // 2)
