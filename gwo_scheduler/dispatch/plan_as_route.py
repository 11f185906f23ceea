"""A plan's trips as the stations that its robot visits."""

from collections.abc import Iterator
from itertools import chain, pairwise

from gwo_scheduler.dispatch.events.state import State
from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.floor.floor import Floor
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.schedule import Schedule
from gwo_scheduler.vehicles.route import Visit


def require_drivable(cell: Cell, floor: Floor | None) -> Floor:
    """Raises InputError, with the reason, for a cell that can be planned but not driven."""
    refusal = f"cell {cell.name!r} can be planned but not driven"
    if cell.transport is None:
        raise InputError(f"{refusal}: it has no `travel` matrix or `floor`, and so no robot")
    if (robots := cell.transport.robots) > 1:
        raise InputError(f"{refusal}: it has {robots} robots, and only one can drive")
    if floor is None:
        raise InputError(f"{refusal}: it has no `floor`")
    missing = [station for station in cell.stations if station not in floor.stations]
    if missing:
        raise InputError(f"{refusal}: its floor {cell.floor} lacks {', '.join(missing)}")
    return floor


def stations_of(schedule: Schedule) -> list[str]:
    """Those that one robot visits, in order."""
    trips = schedule.trips
    return [trips[0].origin, *(trip.destination for trip in trips)] if trips else []


def visits_ahead(state: State) -> Iterator[Visit]:
    """From the station that the robot is at or bound for, to the plan's end.

    Every visit waits for an event, even with no part to wait for. So the robot never goes
    further than its present leg without the scheduler's word.
    """
    stops = chain(_stops_ahead(state), [("", "")])
    for index, ((station, brought), (_, taken)) in enumerate(pairwise(stops)):
        yield Visit(station, put_down=brought, wait_for=f"leave {index}", pick_up=taken)


def _stops_ahead(state: State) -> Iterator[tuple[str, str]]:
    """Each station, with the part that is brought to it."""
    robot = state.robot
    place = robot.target or robot.place
    if place is None:
        return
    if robot.is_leaving and robot.place:
        yield robot.place, ""
    yield place, robot.load or ""
    for errand in state.errands:
        if errand.origin != place:
            yield errand.origin, ""
        place = errand.destination
        yield place, errand.part or ""
