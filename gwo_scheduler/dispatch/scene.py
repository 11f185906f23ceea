"""The state of a cell at one moment, as a viewer is shown it."""

from dataclasses import dataclass

from gwo_scheduler.dispatch.run import Run
from gwo_scheduler.model.cell import Cell


@dataclass(frozen=True)
class StationView:
    name: str
    state: str  # idle, working, stopped or depot
    working_on: str | None
    waiting: tuple[str, ...]  # the other parts that lie there


@dataclass(frozen=True)
class Scene:
    stations: tuple[StationView, ...]
    parts: tuple[str, ...]
    carried: str | None


def scene_of(cell: Cell, run: Run | None) -> Scene:
    """Before any run, only a depot's parts have a place."""
    parts = tuple(part.name for part in (run.cell if run else cell).parts)
    places = run.workshop.places if run else dict.fromkeys(parts if cell.depot else (), cell.depot)
    running = run.workshop.running if run else {}
    lying: dict[str | None, list[str]] = {}
    for part, place in places.items():
        lying.setdefault(place, []).append(part)
    stations = []
    for name in cell.stations:
        working_on = running[name].part if name in running else None
        state = "depot" if name == cell.depot else "idle"
        if run and working_on:
            state = "stopped" if run.abandoned else "working"
        waiting = tuple(part for part in lying.get(name, ()) if part != working_on)
        stations.append(StationView(name, state, working_on, waiting))
    return Scene(tuple(stations), parts, next(iter(lying.get(None, ())), None))
