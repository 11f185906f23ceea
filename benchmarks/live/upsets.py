"""Seeded breakdowns, orders and delays, the same for every way of running the cell."""

import random
from dataclasses import dataclass

from gwo_scheduler.dispatch.options import Incident
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.schedule import ScheduledOperation

_SHARE_FOR_GOOD = 0.15  # of breakdowns
_SHARE_DELAYED = 0.2  # of operations and legs


@dataclass(frozen=True)
class Upsets:
    seed: int
    incidents: tuple[Incident, ...]

    @classmethod
    def draw(cls, cell: Cell, makespan: float, seed: int) -> "Upsets":
        """One or two machines fail and up to two parts are ordered, in the plan's first 80%."""
        chance, incidents = random.Random(seed), []
        for machine in chance.sample(cell.machines, chance.randint(1, 2)):
            time = round(chance.uniform(0, 0.8 * makespan), 1)
            incidents.append(Incident(time, "breakdown", machine))
            if chance.random() > _SHARE_FOR_GOOD:
                incidents.append(Incident(time + chance.randint(20, 120), "repair", machine))
        for part in chance.choices(cell.parts, k=chance.randint(0, 2)):
            incidents.append(
                Incident(round(chance.uniform(0, 0.8 * makespan), 1), "order", part.name)
            )
        return cls(seed, tuple(sorted(incidents)))

    @property
    def down_for_good(self) -> set[str]:
        broken = {each.name for each in self.incidents if each.kind == "breakdown"}
        return broken - {each.name for each in self.incidents if each.kind == "repair"}

    def duration(self, work: ScheduledOperation) -> float:
        return (work.end - work.start) * self.slowness(f"{work.part} {work.operation}")

    def slowness(self, what: object) -> float:
        """1, or now and then up to 2."""
        chance = random.Random(f"{self.seed} {what}")
        return chance.uniform(1, 2) if chance.random() < _SHARE_DELAYED else 1.0
