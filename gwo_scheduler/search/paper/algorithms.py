"""The paper's three algorithms, by name."""

from collections.abc import Callable

from gwo_scheduler.search.harness.algorithm import Algorithm, Brief
from gwo_scheduler.search.paper.ga import Generations
from gwo_scheduler.search.paper.gwo import GreyWolves
from gwo_scheduler.search.paper.pso import Swarm

PAPER_ALGORITHMS: dict[str, Callable[[Brief], Algorithm]] = {
    "gwo": GreyWolves,
    "ga": Generations,
    "pso": Swarm,
}
