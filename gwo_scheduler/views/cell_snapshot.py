"""The state of a cell at one moment, as a viewer is shown it."""

from dataclasses import dataclass

from gwo_scheduler.dispatch.events.state import State
from gwo_scheduler.model.cell import Cell


@dataclass(frozen=True)
class StationView:
    name: str
    state: str  # idle, working, stopped, down or depot
    working_on: str | None
    waiting: tuple[str, ...]  # the other parts that lie there


@dataclass(frozen=True)
class CellSnapshot:
    stations: tuple[StationView, ...]
    parts: tuple[str, ...]
    carried: str | None


def snapshot_of(cell: Cell, run: State | None) -> CellSnapshot:
    """Before any run, only a depot's parts have a place."""
    parts = tuple(run.originals if run else (part.name for part in cell.parts))
    places = run.places if run else dict.fromkeys(parts if cell.depot else (), cell.depot)
    running = run.running if run else {}
    lying: dict[str | None, list[str]] = {}
    for part, place in places.items():
        lying.setdefault(place, []).append(part)
    stations = []
    for name in cell.stations:
        working_on = running[name].operation.part if name in running else None
        state = "depot" if name == cell.depot else "idle"
        if run and working_on:
            state = "stopped" if run.ending else "working"
        elif run and name in run.down:
            state = "down"
        waiting = tuple(part for part in lying.get(name, ()) if part != working_on)
        stations.append(StationView(name, state, working_on, waiting))
    return CellSnapshot(tuple(stations), parts, next(iter(lying.get(None, ())), None))
