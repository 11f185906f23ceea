"""A cell as YAML. docs/cells.md describes the format."""

from pathlib import Path

from gwo_scheduler.formats.floor_travel import Robot, floor_matrix, read_robot
from gwo_scheduler.formats.number_lines import DEPOT, Line, read_matrix
from gwo_scheduler.formats.part_yaml import read_part, read_time
from gwo_scheduler.model.cell import (
    MAX_MACHINES,
    MAX_OPERATIONS,
    MAX_ROBOTS,
    OBJECTIVES,
    Cell,
    Transport,
)
from khepera_driver.documents.errors import suggest
from khepera_driver.documents.yaml_entry import Entry, parse_yaml
from khepera_driver.navigation.gripping import HANDLING_SECONDS

FORMAT = 1

_CELL_KEYS = ("name", "note", "objective", "floor", "travel", "tool_change_time", "setup_time")
_TRANSPORT_KEYS = ("robots", "robot", "depot", "loading_time", "unloading_time", "return_to_depot")


def read_cell(text: str, path: Path, matrix: list[Line] | None = None) -> Cell:
    """`matrix` holds travel times to use instead of the cell's own."""
    top = parse_yaml(text, path)
    if not top.is_mapping:
        raise top.error(
            "this is neither a cell, which begins with `format: 1`, nor a benchmark file, which"
            " begins with its number of jobs; put `#` before any title lines"
        )
    if {"operations", "trips"} <= {key.text() for key, _ in top.pairs()}:
        raise top.error("this is a schedule, where a cell should be")
    top.require_format(FORMAT)
    fields = top.fields(["format", "machines", "parts"], [*_CELL_KEYS, *_TRANSPORT_KEYS])
    machines = _read_names(fields["machines"])
    if not 1 <= len(machines) <= MAX_MACHINES:
        raise fields["machines"].error(f"a cell has 1 to {MAX_MACHINES:,} machines")
    parts = tuple(read_part(key.text(), part, machines) for key, part in fields["parts"].pairs())
    if not 1 <= sum(len(part.operations) for part in parts) <= MAX_OPERATIONS:
        raise fields["parts"].error(f"a cell has 1 to {MAX_OPERATIONS:,} operations")
    floor = (path.parent / fields["floor"].text()).resolve() if "floor" in fields else None
    robot = read_robot(fields.get("robot"))
    transport = _read_transport(fields, machines, matrix, floor, robot)
    return Cell(
        name=fields["name"].text() if "name" in fields else path.stem,
        machines=machines,
        parts=parts,
        transport=transport,
        objective=_read_objective(fields.get("objective"), transport),
        tool_change_time=read_time(fields.get("tool_change_time")),
        setup_time=read_time(fields.get("setup_time")),
        floor=floor,
        note=fields["note"].text() if "note" in fields else "",
        robot=robot,
    )


def _read_names(entry: Entry) -> tuple[str, ...]:
    names: dict[str, None] = {}
    for item in entry.items():
        if item.text() in names:
            raise item.error(f"{item.text()!r} is listed twice")
        names[item.text()] = None
    return tuple(names)


def _read_objective(entry: Entry | None, transport: Transport | None) -> str:
    if entry is None:
        return "travel" if transport else "makespan"
    name = entry.text()
    if name not in OBJECTIVES:
        raise entry.error(f"unknown objective {name!r}; {suggest(name, OBJECTIVES)}")
    if name != "makespan" and transport is None:
        raise entry.error(f"the objective {name!r} needs a `travel` matrix or a `floor`")
    return name


def _read_transport(
    fields: dict[str, Entry],
    machines: tuple[str, ...],
    matrix: list[Line] | None,
    floor: Path | None,
    robot: Robot,
) -> Transport | None:
    if "travel" not in fields and not matrix and floor is None:
        for key in _TRANSPORT_KEYS:
            if key in fields:
                raise fields[key].error("needs a `travel` matrix or a `floor`")
        return None
    depot = fields["depot"].text() if "depot" in fields else None
    if depot in machines:
        raise fields["depot"].error(f"{depot!r} is a machine; the depot needs a name of its own")
    returns = "return_to_depot" in fields and fields["return_to_depot"].flag()
    if returns and depot is None:
        raise fields["return_to_depot"].error("needs a `depot`")
    if matrix and depot is None and len(matrix) > len(machines) and DEPOT not in machines:
        depot = DEPOT
    stations = machines if depot is None else (depot, *machines)
    if matrix:
        times = read_matrix(matrix, stations)
    elif floor is None or "travel" in fields:
        times = _read_matrix(fields["travel"], stations)
    else:
        times = floor_matrix(fields["floor"], floor, robot, stations)
    handling = HANDLING_SECONDS if robot.get("gripper") else 0.0
    loading, unloading = (
        read_time(fields[key]) if key in fields else handling
        for key in ("loading_time", "unloading_time")
    )
    return Transport(
        times=times,
        robots=fields["robots"].integer(1, MAX_ROBOTS) if "robots" in fields else 1,
        depot=depot,
        loading_time=loading,
        unloading_time=unloading,
        return_to_depot=returns,
    )


def _read_matrix(entry: Entry, stations: tuple[str, ...]) -> dict[str, dict[str, float]]:
    fields = entry.fields(["to", "from"])
    columns = _read_names(fields["to"])
    rows = list(fields["from"].pairs())
    _require_stations(fields["to"], fields["to"].items(), stations)
    _require_stations(fields["from"], [origin for origin, _ in rows], stations)
    times = {}
    for origin, row in rows:
        cells = row.items()
        if len(cells) != len(columns):
            raise row.error(f"has {len(cells)} times, but `to` lists {len(columns)} stations")
        times[origin.text()] = {
            destination: read_time(cell)
            for destination, cell in zip(columns, cells, strict=True)
            if destination != origin.text()
        }
    return times


def _require_stations(entry: Entry, listed: list[Entry], stations: tuple[str, ...]) -> None:
    for item in listed:
        if item.text() not in stations:
            raise item.error(f"unknown station {item.text()!r}; {suggest(item.text(), stations)}")
    names = {item.text() for item in listed}
    missing = [station for station in stations if station not in names]
    if missing:
        raise entry.error(f"travel times are missing for {', '.join(missing)}")
