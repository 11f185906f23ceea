"""A schedule's trips as the stations that its robot visits."""

from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.schedule import Schedule
from khepera_driver.documents.errors import InputError
from khepera_driver.navigation.floor import Floor
from khepera_driver.navigation.route import Visit


def require_drivable(cell: Cell, floor: Floor | None) -> Floor:
    """Raises InputError, with the reason, for a cell that can be planned but not driven."""
    refusal = f"cell {cell.name!r} can be planned but not driven"
    if cell.transport is None:
        raise InputError(f"{refusal}: it has no `travel` matrix, and so no robot")
    if (robots := cell.transport.robots) > 1:
        raise InputError(f"{refusal}: it has {robots} robots, and only one can drive")
    if floor is None:
        raise InputError(f"{refusal}: it has no `floor`")
    missing = [station for station in cell.stations if station not in floor.stations]
    if missing:
        raise InputError(f"{refusal}: its floor {cell.floor} lacks {', '.join(missing)}")
    return floor


def visits_of(schedule: Schedule) -> tuple[Visit, ...]:
    """One robot's visits: trip n leads from visit n to visit n + 1.

    Every visit waits for an event, even with no part to wait for. So the robot never goes
    further than its present leg without the scheduler's word.
    """
    trips = schedule.trips
    if not trips:
        return ()
    stations = [trips[0].origin, *(trip.destination for trip in trips)]
    loads = ["", *(trip.part or "" for trip in trips), ""]
    return tuple(
        Visit(station, put_down=loads[index], wait_for=f"leave {index}", pick_up=loads[index + 1])
        for index, station in enumerate(stations)
    )
