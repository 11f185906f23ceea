"""A public instance in PyJobShop's own terms. Its times must be whole."""

from itertools import permutations, product
from typing import Any

from pyjobshop import Model

from gwo_scheduler import Cell
from gwo_scheduler.model.part import Branch, Part


def model_of(cell: Cell) -> Any:
    builder = _Builder(cell)
    for part in cell.parts:
        builder.add_part(part)
    builder.add_set_ups()
    if cell.objective == "tardiness":
        builder.model.set_objective(weight_total_tardiness=1)
    return builder.model


def _whole(time: float) -> int:
    if time != int(time):
        raise ValueError(f"PyJobShop can't take the time {time}")
    return int(time)


class _Builder:
    def __init__(self, cell: Cell) -> None:
        self.cell, self.model = cell, Model()
        self._machines = {name: self.model.add_machine() for name in cell.machines}
        self._families: dict[str, list[tuple[Any, str]]] = {name: [] for name in cell.machines}
        self._trips: list[tuple[Any, str, str]] = []
        robots = cell.transport.robots if cell.transport else 0
        self._robots = [self.model.add_machine() for _ in range(robots)]

    def add_part(self, part: Part) -> None:
        model, earlier = self.model, part.predecessors()
        names, has_choices = list(earlier), bool(part.network.choices)
        is_chain = all(len(earlier[name]) == index for index, name in enumerate(names))
        job = None
        if part.due is not None:
            job = model.add_job(weight=_whole(part.weight), due_date=_whole(part.due))
        itself = [] if is_chain else [model.add_machine()]
        tasks: dict[str, Any] = {}
        modes: dict[str, dict[str, Any]] = {}
        for operation in part.operations:
            may_block = bool(self.cell.places) and operation.name != names[-1]
            task = model.add_task(job, allow_idle=may_block, optional=has_choices)
            tasks[operation.name], modes[operation.name] = task, {}
            for way in operation.options:
                resources = [self._machines[way.machine], *itself]
                mode = model.add_mode(task, resources, _whole(way.time))
                modes[operation.name][way.machine] = mode
                self._families[way.machine].append((task, way.family or ""))
        # A precedence holds only between tasks that are both done.
        closure = [(before, name) for name in names for before in earlier[name]]
        link = model.add_end_at_start if self.cell.places else model.add_end_before_start
        for before, after in closure if has_choices else part.precedences:
            link(tasks[before], tasks[after])
        if has_choices:
            self._add_branch(part.network, tasks, is_optional=False)
        if self.cell.depot:
            steps = [(None, {self.cell.depot: None}), *((tasks[n], modes[n]) for n in names)]
            for index in range(len(names)):
                self._add_trips(*steps[index], *steps[index + 1])

    def _add_branch(self, branch: Branch, tasks: dict[str, Any], is_optional: bool) -> Any:
        """Returns a task of no length, which is done if the branch is."""
        model = self.model
        marker = model.add_task(optional=is_optional)
        model.add_mode(marker, [], 0)
        model.add_select_all_or_none([marker, *(tasks[name] for name in branch.operations)])
        for choice in branch.choices:
            arms = [self._add_branch(arm, tasks, is_optional=True) for arm in choice]
            model.add_select_exactly_one(arms, marker)
            for arm in arms:
                model.add_select_at_least_one([marker], arm)
        return marker

    def _add_trips(
        self, before: Any, origins: dict[str, Any], after: Any, stations: dict[str, Any]
    ) -> None:
        """A task for each pair of machines, of which the operations' modes select one."""
        model, transport = self.model, self.cell.transport
        assert transport
        has_choice = len(origins) * len(stations) > 1
        arrivals: dict[str, list[Any]] = {station: [] for station in stations}
        for origin, station in product(origins, stations):
            trip = model.add_task(optional=has_choice)
            carriers = [[]] if origin == station else self._robots
            time = _whole(transport.time(origin, station))
            for mode in [model.add_mode(trip, robot, time) for robot in carriers]:
                arrivals[station].append(mode)
                for end in filter(None, (origins[origin], stations[station]) * has_choice):
                    model.add_mode_dependency(mode, [end])
            self._trips += [(trip, origin, station)] * (origin != station)
            if before:
                model.add_end_before_start(before, trip)
            model.add_end_before_start(trip, after)
        for station, mode in stations.items() if has_choice else ():
            model.add_mode_dependency(mode, arrivals[station])

    def add_set_ups(self) -> None:
        """A robot's are its empty trips."""
        model, transport = self.model, self.cell.transport
        for name, table in self.cell.changeovers.items():
            for (one, before), (other, after) in permutations(self._families[name], 2):
                time = _whole(table.get(before, {}).get(after, 0))
                model.add_setup_time(self._machines[name], one, other, time)
        for robot in self._robots:
            assert transport and transport.depot
            model.add_mode(start := model.add_task(latest_start=0), robot, 0)
            trips = [(start, transport.depot, transport.depot), *self._trips]
            for (one, _, left), (other, origin, _) in permutations(trips, 2):
                model.add_setup_time(robot, one, other, _whole(transport.time(left, origin)))
