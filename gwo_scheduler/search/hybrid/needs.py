"""Which packs and kernels a cell needs. The cell alone tells, so they can be compiled first."""

from itertools import pairwise
from typing import NamedTuple

from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.part import Part
from gwo_scheduler.search.arrays.rules.encode_rules import has_rules
from gwo_scheduler.search.hybrid.relinking.blocking.network import MOST_NODES
from gwo_scheduler.search.hybrid.relinking.hunters import (
    BlockingHunter,
    DueDateHunter,
    Hunter,
    TabuHunter,
)

# In operations. A move of a task list costs the same at any size, so past `_LARGE` it wins in the
# end, though a short trial would not show that.
SMALL, _LARGE = 50, 400


class Needs(NamedTuple):
    rules: bool = False  # whether its schedules are genes
    annealing: bool = True  # the annealing pack
    hunter: type[Hunter] | None = None  # for the relinking pack


def needs_of(cell: Cell, objective: str) -> Needs:
    """Only annealing changes a part's plan, and it is the better one at arranging busy robots."""
    hunter, rules = hunter_for(cell, objective), has_rules(cell, objective)
    has_plans = not all(map(_is_chain, cell.parts))
    size = sum(len(part.operations) for part in cell.parts)
    if (has_plans and size <= SMALL) or (
        (has_plans or cell.transport) and not rules and size > _LARGE
    ):
        return Needs(rules)
    annealing = hunter is None or bool(cell.transport) or has_plans
    # The moves for blocking choose among machines only by chance.
    annealing |= hunter is BlockingHunter and any(
        len(operation.options) > 1 for part in cell.parts for operation in part.operations
    )
    return Needs(rules, annealing, hunter)


def hunter_for(cell: Cell, objective: str) -> type[Hunter] | None:
    if cell.start or objective not in ("makespan", "tardiness"):
        return None
    if any(part.network.can_be_empty() for part in cell.parts):
        return None
    limits = {places for places in cell.places.values() if places < len(cell.parts)}
    if not limits:
        return DueDateHunter if objective == "tardiness" or cell.calendars else TabuHunter
    has_set_ups = cell.has_set_ups or cell.tool_change_time or cell.setup_time
    only_blocks = limits == {1} and not (cell.transport or cell.calendars or has_set_ups)
    fits = sum(len(part.operations) for part in cell.parts) <= MOST_NODES
    return BlockingHunter if only_blocks and fits and objective == "makespan" else None


def _is_chain(part: Part) -> bool:
    earlier = part.predecessors()
    return not part.network.choices and all(a in earlier[b] for a, b in pairwise(earlier))
