"""How far a driver has come on its route."""

from collections import deque
from collections.abc import Sequence

from gwo_scheduler.documents.errors import suggest
from gwo_scheduler.floor.errors import RouteError
from gwo_scheduler.floor.floor import Floor
from gwo_scheduler.vehicles.route import RouteListener, Step, Visit

MAX_VISITS = 100_000


class RouteProgress:
    """A driver calls `begin_step` and `end_step` in turn, and `end` once."""

    def __init__(self, visits: Sequence[Visit], listener: RouteListener, floor: Floor) -> None:
        """Raises RouteError for a route that is empty, too long, or names an unknown station."""
        if not visits:
            raise RouteError("the route has no visits")
        if len(visits) > MAX_VISITS:
            raise RouteError(f"the route has more than {MAX_VISITS:,} visits")
        for name in (visit.station for visit in visits):
            if name not in floor.stations:
                raise RouteError(f"unknown station {name[:100]!r}; {suggest(name, floor.stations)}")
        self.visits, self.listener = visits, listener
        self.released: set[str] = set()
        self.step_has_begun = False
        self._visits_done = 0
        self._steps = deque(step for visit in visits for step in visit.steps())

    @property
    def finished(self) -> bool:
        return not self._steps

    @property
    def visit(self) -> Visit:
        return self.visits[self._visits_done]

    @property
    def step(self) -> Step:
        return self._steps[0]

    @property
    def must_wait(self) -> bool:
        return self.step is Step.WAITING and self.visit.wait_for not in self.released

    def begin_step(self, now: float) -> None:
        self.step_has_begun = True
        self.listener.step_began(self._visits_done, self.step, now)

    def end_step(self) -> None:
        self._visits_done += self._steps.popleft() is Step.DONE
        self.step_has_begun = False

    def end(self, failure: str | None, blocked: bool) -> None:
        self.listener.route_ended(self._visits_done, failure, blocked)
