"""A shop as a CP-SAT model: optional intervals, a circuit per part, and routes for the robots."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from gwo_scheduler.search.arrays.shop import Shop

Variable = Any


@dataclass
class Step:
    """An operation's variables, and those of the trip that may lead to it."""

    part: int
    present: Variable
    options: dict[int, Variable]
    stations: set[int]
    station: Variable
    start: Variable
    end: Variable
    origins: set[int]
    origin: Variable = None
    carried: Variable = None
    trip_start: Variable = None
    trip_end: Variable = None


class ShopModel:
    """`checkpoint` is called often while the model is built, and may raise to give up."""

    def __init__(self, shop: Shop, horizon: int, checkpoint: Callable[[], None]) -> None:
        self.shop, self.horizon, self._checkpoint = shop, horizon, checkpoint
        self.model = model = cp_model.CpModel()
        self.makespan = model.new_int_var(0, horizon, "")
        self.steps: list[Step] = []
        # By (operation, operation), with -1 for the beginning and the end.
        self.part_arcs: dict[tuple[int, int], Variable] = {}
        self.robot_arcs: dict[tuple[int, int], Variable] = {}
        self._loaded: list[Variable] = []
        self._empty: list[Variable] = []
        self._trips: list[Variable] = []
        self._on_station: dict[int, list[Variable]] = {}
        self._taken = [model.new_bool_var("") for _ in shop.branches]
        for _, parent, first, end, _ in shop.choices.tolist():
            model.add(
                sum(self._taken[arm] for arm in self._arms(first, end)) == self._taken[parent]
            )
        for part in range(len(shop.parts)):
            self._add_part(part)
        for intervals in self._on_station.values():
            model.add_no_overlap(intervals)
        if self._trips:
            self._add_robots()
        self.driving = sum(self._loaded) + shop.count_empty * sum(self._empty)

    def _arms(self, first: int, end: int) -> Iterator[int]:
        while first < end:
            yield first
            first = int(self.shop.branches["end"][first])

    def _add_part(self, part: int) -> None:
        first, end, root, *_, reorderable = self.shop.parts[part].tolist()
        release = int(self.shop.starts["free"][part])
        self.model.add(self._taken[root] == 1)
        intervals = [i for op in range(first, end) for i in self._add_operation(op, release)]
        if reorderable:
            self.model.add_no_overlap(intervals)
        rows = self.shop.predecessors[first:end]
        before = np.unpackbits(rows.view(np.uint8), axis=1, bitorder="little")[:, : end - first]
        mandatory = self.shop.operations["branch"][first:end] == root
        arcs = []
        for later, row in enumerate(before.astype(bool)):
            self._checkpoint()
            for earlier in np.flatnonzero(row & ~before[row].any(axis=0)).tolist():
                self.model.add(self.steps[first + later].start >= self.steps[first + earlier].end)
            # Another step can come just before this one unless it must follow, or one lies between.
            possible = ~before[row & mandatory].any(axis=0) & (before[:, later] == 0)
            possible[later] = False
            if not reorderable:
                possible &= row
            arcs += [(first + i, first + later) for i in np.flatnonzero(possible).tolist()]
            if not (row & mandatory).any():
                arcs.append((-1, first + later))
            if not before[mandatory, later].any():
                arcs.append((first + later, -1))
        if self.shop.robots:
            self._add_carriage(range(first, end), arcs, release)

    def _add_operation(self, operation: int, release: int) -> list[Variable]:
        model = self.model
        part, branch, first, end = self.shop.operations[operation].tolist()
        ways = {option: self.shop.options[option].tolist() for option in range(first, end)}
        stations = {way[2] for way in ways.values()}
        step = Step(
            part=part,
            present=self._taken[branch],
            options={option: model.new_bool_var("") for option in ways},
            stations=stations,
            station=self._one_of(stations),
            start=model.new_int_var(release, self.horizon, ""),
            end=model.new_int_var(release, self.horizon, ""),
            origins=set(),
        )
        self.steps.append(step)
        model.add(sum(step.options.values()) == step.present)
        model.add(step.end == step.start + sum(ways[o][0] * on for o, on in step.options.items()))
        model.add(self.makespan >= step.end)
        intervals = []
        for option, chosen in step.options.items():
            time, _, station, *_ = ways[option]
            intervals.append(
                model.new_optional_fixed_size_interval_var(step.start, time, chosen, "")
            )
            self._on_station.setdefault(station, []).append(intervals[-1])
            model.add(step.station == station).only_enforce_if(chosen)
        return intervals

    def _add_carriage(self, operations: range, arcs: list[tuple[int, int]], release: int) -> None:
        model, steps, depot = self.model, self.steps, self.shop.depot
        for earlier, later in arcs:
            if later >= 0:
                steps[later].origins |= steps[earlier].stations if earlier >= 0 else {depot}
        for operation in operations:
            self._add_trip(steps[operation], release)
        nodes = {-1: 0} | {operation: node for node, operation in enumerate(operations, 1)}
        circuit = [(nodes[op], nodes[op], ~steps[op].present) for op in operations]
        for earlier, later in arcs:
            arc = self.part_arcs[earlier, later] = model.new_bool_var("")
            circuit.append((nodes[earlier], nodes[later], arc))
            if later >= 0:
                origin = steps[earlier].station if earlier >= 0 else depot
                model.add(steps[later].origin == origin).only_enforce_if(arc)
            if min(earlier, later) >= 0:
                model.add(steps[later].trip_start >= steps[earlier].end).only_enforce_if(arc)
        model.add_circuit(circuit)

    def _add_trip(self, step: Step, release: int) -> None:
        model, travel = self.model, self.shop.changeover
        self._checkpoint()
        step.origins = step.origins or {0}
        step.origin, step.carried = self._one_of(step.origins), model.new_bool_var("")
        step.trip_start = model.new_int_var(release, self.horizon, "")
        step.trip_end = model.new_int_var(release, self.horizon, "")
        rows = [(min(step.origins), min(step.stations), 0, 0, 0)] + [
            (origin, station, 1, int(origin not in (0, station)), int(travel[origin, station]))
            for origin in step.origins
            for station in step.stations
        ]
        loaded = self._one_of({row[-1] for row in rows})
        model.add_allowed_assignments(
            [step.origin, step.station, step.present, step.carried, loaded], rows
        )
        duration = model.new_int_var(0, self.horizon, "")
        model.add(duration == loaded + self.shop.handling * step.carried)
        model.add(step.trip_end == step.trip_start + duration)
        model.add(step.start >= step.trip_end)
        self._loaded.append(loaded)
        self._trips.append(
            model.new_optional_interval_var(
                step.trip_start, duration, step.trip_end, step.carried, ""
            )
        )

    def _add_robots(self) -> None:
        model, steps, depot = self.model, self.steps, self.shop.depot
        travel = self.shop.changeover.tolist()
        places = {depot}.union(*(step.stations for step in steps))
        circuit = []
        for later, step in enumerate(steps):
            self._checkpoint()
            rows = [(at, origin, travel[at][origin]) for at in places for origin in step.origins]
            place, empty = self._one_of(places), self._one_of({0, *(row[2] for row in rows)})
            model.add_allowed_assignments([place, step.origin, empty], rows).only_enforce_if(
                step.carried
            )
            model.add(empty == 0).only_enforce_if(~step.carried)
            self._empty.append(empty)
            nearest = {at: min(travel[at][origin] for origin in step.origins) for at in places}
            first, last = model.new_bool_var(""), model.new_bool_var("")
            self.robot_arcs[-1, later], self.robot_arcs[later, -1] = first, last
            model.add(place == depot).only_enforce_if(first)
            model.add(step.trip_start >= empty)
            circuit += [(0, later + 1, first), (later + 1, 0, last)]
            circuit.append((later + 1, later + 1, ~step.carried))
            for earlier, other in enumerate(steps):
                if earlier == later or self._precedes(later, earlier):
                    continue
                arc = self.robot_arcs[earlier, later] = model.new_bool_var("")
                circuit.append((earlier + 1, later + 1, arc))
                model.add(place == other.station).only_enforce_if(arc)
                least = min(nearest[at] for at in other.stations)
                model.add(step.trip_start >= other.trip_end + least).only_enforce_if(arc)
                if len(other.stations) > 1 or len(step.origins) > 1:
                    model.add(step.trip_start >= other.trip_end + empty).only_enforce_if(arc)
        # CP-SAT wants at least one route, so a spare node always has one to itself.
        spare, always = len(steps) + 1, model.new_constant(1)
        model.add_multiple_circuit([*circuit, (0, spare, always), (spare, 0, always)])
        model.add(
            sum(self.robot_arcs[-1, index] for index in range(len(steps))) <= self.shop.robots
        )
        # Implied by the routes, but they prune much sooner.
        model.add_cumulative(self._trips, [1] * len(self._trips), self.shop.robots)
        model.add(sum(self._loaded) + sum(self._empty) <= self.shop.robots * self.makespan)

    def _precedes(self, earlier: int, later: int) -> bool:
        part = self.steps[later].part
        if self.steps[earlier].part != part:
            return False
        bit = earlier - int(self.shop.parts["first_operation"][part])
        return bool(int(self.shop.predecessors[later, bit >> 6]) >> (bit & 63) & 1)

    def _one_of(self, values: set[int]) -> Variable:
        return self.model.new_int_var_from_domain(cp_model.Domain.from_values(sorted(values)), "")

    def hint(self, tasks: list[tuple[int, ...]], starts: list[int]) -> None:
        """Suggests a schedule, given as a task list with its starts."""
        model, operation_of = self.model, self.shop.options["operation"].tolist()
        model.clear_hints()
        orders: dict[int, list[int]] = {}
        options = set()
        for (_, part, resource, *_, option, is_trip), start in zip(tasks, starts, strict=True):
            step = self.steps[operation_of[option]]
            model.add_hint(step.trip_start if is_trip else step.start, start)
            orders.setdefault(resource if is_trip else part, []).append(operation_of[option])
            options.add(option)
        for step in self.steps:
            for option, chosen in step.options.items():
                model.add_hint(chosen, option in options)
        for arcs, of_robots in ((self.part_arcs, False), (self.robot_arcs, True)):
            lanes = [lane for lane in orders if (lane >= self.shop.first_robot) == of_robots]
            used = {arc for lane in lanes for arc in pairwise([-1, *orders[lane], -1])}
            for pair, arc in arcs.items():
                model.add_hint(arc, pair in used)
