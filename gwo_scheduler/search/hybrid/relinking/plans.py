"""A plan: the relinking pack's form of a schedule, in which every part's routing is settled.

Its *nodes* are the operations, part after part. With robots, each has the trip to it just before.
"""

import numpy as np

from gwo_scheduler.search.arrays.compilation import Records
from gwo_scheduler.search.arrays.from_cell import Encoding
from gwo_scheduler.search.arrays.rules.genes import genes_for_steps
from gwo_scheduler.search.arrays.shop import record_type
from gwo_scheduler.search.arrays.task_list import TASK
from gwo_scheduler.search.arrays.to_schedule import entries_of

# Three strings side by side.
PLAN = record_type(
    start=np.int64,  # per node
    choice=np.int32,  # per node: an operation's option, or a trip's robot, which is -1 for no trip
    node=np.int32,  # per position, in an order that each part, machine and robot keeps
)


class Nodes:
    """Numbers the routings' operations, and turns the annealers' lists into plans and back."""

    def __init__(self, encoding: Encoding, routings: list[list[int]]) -> None:
        self.encoding, self.routings, shop = encoding, routings, encoding.shop
        self.stride = 2 if shop.robots else 1
        self.operations = shop.options["operation"][np.concatenate(routings)]
        self.parts = shop.operations["part"][self.operations].repeat(self.stride)
        self.count = len(self.parts)
        self.is_trip = np.arange(self.count) % self.stride < self.stride - 1
        self.is_last = np.r_[self.parts[1:] != self.parts[:-1], True]
        self.is_first = np.roll(self.is_last, 1)
        self.is_flexible = shop.robots > 1 or len(shop.options) > len(shop.operations)
        quickest = shop.operations["first_option"][self.operations]
        set_ups = encoding.rules.ways["set_up"][quickest] if encoding.rules else 0
        self.task_time = max(1.0, float(np.mean(shop.options["time"][quickest] + set_ups)))

    def plan_of(self, tasks: Records) -> Records:
        """The list must have the routings' operations, in their order."""
        shop = self.encoding.shop
        numbers = np.zeros(len(shop.operations), np.int64)
        numbers[self.operations] = np.flatnonzero(~self.is_trip)
        node_of = numbers[shop.options["operation"]].tolist()
        starts, choices, order = [0] * self.count, [-1] * self.count, []
        for entry in entries_of(self.encoding, tasks):
            node = node_of[entry.option]
            if entry.robot is not None:
                starts[node - 1], choices[node - 1] = entry.start, entry.robot - shop.first_robot
                order.append(node - 1)
                continue
            if shop.robots and choices[node - 1] < 0:
                starts[node - 1] = entry.start
                order.append(node - 1)
            starts[node], choices[node] = entry.start, entry.option
            order.append(node)
        plan = np.zeros(self.count, PLAN)
        plan["start"], plan["choice"], plan["node"] = starts, choices, order
        return plan

    def list_of(self, plan: Records) -> Records:
        """A task list, or genes."""
        return self._genes(plan) if self.encoding.rules else self._tasks(plan)

    def _options(self, plan: Records) -> Records:
        """Per node: that of the operation which it is, or leads to."""
        return plan["choice"][~self.is_trip].repeat(self.stride)

    def _genes(self, plan: Records) -> Records:
        shop, rules, order = self.encoding.shop, self.encoding.rules, plan["node"]
        assert rules
        options, is_move = self._options(plan)[order], self.is_trip[order]
        if not shop.robots:
            options, is_move = options.repeat(2), np.tile([True, False], self.count)
        genes = genes_for_steps(shop, rules, zip(options.tolist(), is_move.tolist(), strict=True))
        if shop.robots:
            robots = np.zeros(len(shop.operations), np.int32)
            robots[self.operations] = plan["choice"][self.is_trip] + 1
            positions = genes[: len(robots)]
            positions["robot"] = robots[shop.options["operation"][positions["option"]]]
        return genes

    def _tasks(self, plan: Records) -> Records:
        shop, options, is_trip = self.encoding.shop, self._options(plan), self.is_trip
        ways = shop.options[options]
        station = ways["station"]
        origin = np.where(self.is_first, shop.starts["place"][self.parts], np.roll(station, 1))
        tasks = np.zeros(self.count, TASK)
        tasks["part"], tasks["option"], tasks["is_trip"] = self.parts, options, is_trip
        for field, of_trip, of_operation in (
            ("duration", shop.changeover[origin, station] + shop.handling, ways["time"]),
            ("resource", shop.first_robot + plan["choice"], len(shop.parts) + station),
            ("entry", origin, ways["set_up"]),
            ("exit", station, ways["set_up"]),
        ):
            tasks[field] = np.where(is_trip, of_trip, of_operation)
        order = plan["node"]
        return tasks[order[plan["choice"][order] >= 0]]
