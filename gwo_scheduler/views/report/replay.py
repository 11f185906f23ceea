"""The replay's floor, and the timelines that page.js plays on it."""

import math
from collections.abc import Sequence
from itertools import pairwise
from statistics import median
from typing import Any

import shapely

from gwo_scheduler.dispatch.events.run_summary import RunSummary, TrackPoint
from gwo_scheduler.floor.floor import Floor
from gwo_scheduler.floor.geometry import Outline, Point
from gwo_scheduler.model.calendar import Period
from gwo_scheduler.model.schedule import ScheduledOperation, Trip
from gwo_scheduler.views.report import rules
from gwo_scheduler.views.report.index import Index
from gwo_scheduler.views.report.markup import Html, join, tag
from gwo_scheduler.views.style import shortened

_ON_ROBOT = -1  # in place of a station's number
_SHORTEST_GAP = 2.0  # s
_LONGEST_LABEL = 16


def floor_drawing(floor: Floor | None, robot_radius: float) -> Html:
    """An SVG in millimetres, with y turned to run down the screen."""
    if floor is None:
        return Html()
    left, bottom, right, top = (1000 * edge for edge in shapely.Polygon(floor.boundary).bounds)
    unit = max(right - left, 1.5 * (top - bottom)) / 100  # keeps text one size on any floor
    radius = max(1000 * robot_radius, 1.6 * unit)
    shapes = [_polygon("table", floor.boundary)]
    shapes += [_polygon("obstacle", outline) for outline in floor.obstacles]
    x, y = _on_screen(floor.home.position)
    shapes.append(tag("circle.home", tag("title", "home"), cx=x, cy=y, r=f"{radius:.1f}"))
    shapes.append(tag("path", id="trail"))
    for name, station in floor.stations.items():
        x, y = _on_screen(station.pose.position)
        shapes.append(tag("circle.stop", cx=x, cy=y, r=f"{0.4 * unit:.1f}"))
        centre = shapely.Polygon(station.footprint).centroid
        x, y = _on_screen((centre.x, centre.y))
        label = shortened(name, _LONGEST_LABEL)
        badge = tag(
            "g", tag("text", label), tag("g.held"), transform=f"translate({x} {y}) scale({unit:g})"
        )
        footprint = _polygon("footprint", station.footprint)
        shapes.append(tag("g.station", tag("title", name), footprint, badge))
    body = tag("circle.body", r=1), tag("path", d="M.55 -.35L1 0L.55 .35z"), tag("circle", r=0.45)
    shapes.append(tag("g", tag("g", *body, transform=f"scale({radius:g})"), id="robot"))
    shapes.append(_scale_bar(left, -bottom + 2.5 * unit, unit))
    box = (left - unit, -top - unit, right - left + 2 * unit, top - bottom + 5.5 * unit)
    view = " ".join(f"{number:g}" for number in box)
    return tag("svg", *shapes, viewBox=view, role="img", aria_label="The floor from above")


def station_list(index: Index) -> Html:
    return join(
        tag("li", tag("b", name, title=name), tag("span.state"), tag("span.held"))
        for name in (*index.stations, "Robot")
    )


def data(summary: RunSummary, floor: Floor | None, index: Index) -> dict[str, Any]:
    """Parts and stations are given by their numbers. Each timeline is in order of time."""
    numbers = {name: number for number, name in enumerate(index.stations)}
    driven = summary.driven.schedule
    work: list[list[Any]] = [[] for _ in index.stations]
    for done in sorted((*driven.operations, *summary.interrupted), key=lambda done: done.start):
        entry = [done.start, done.end, index.parts[done.part], done.operation]
        work[numbers[done.machine]].append(entry)
    down: list[list[Any]] = [[] for _ in index.stations]
    for downtime in sorted(index.downtimes, key=lambda downtime: downtime.start):
        down[numbers[downtime.machine]].append([downtime.start, downtime.end])
    held_up: list[dict[str, list[Period]]] = [{} for _ in index.stations]
    for machine, kind, period in rules.machine_periods(summary, driven, index.span):
        held_up[numbers[machine]].setdefault(kind, []).append(period)
    stops = {name: station.pose for name, station in floor.stations.items()} if floor else {}
    return {
        "duration": index.duration,
        "span": index.span,
        "parts": list(index.parts),
        "depot": None if summary.depot is None else numbers[summary.depot],
        "drawn": [numbers.get(name) for name in stops],
        "work": work,
        "down": down,
        "heldUp": held_up,
        "places": _places(summary, index, numbers),
        "trips": [[trip.start, trip.end, trip.destination] for trip in driven.trips],
        "track": _track(summary.track) if floor else [],
    }


def _places(summary: RunSummary, index: Index, numbers: dict[str, int]) -> list[list[Any]]:
    """For each part, when it came to each place."""
    driven = summary.driven.schedule
    entries: list[ScheduledOperation | Trip] = [*summary.interrupted, *driven.operations]
    entries += driven.trips
    first: dict[str, str] = {}
    moves: dict[str, list[tuple[float, int | None]]] = {part: [] for part in index.parts}
    for entry in sorted(entries, key=lambda entry: (entry.start, entry.end)):
        if isinstance(entry, ScheduledOperation):
            first.setdefault(entry.part, entry.machine)
            moves[entry.part].append((entry.start, numbers[entry.machine]))
        elif entry.part is not None:
            first.setdefault(entry.part, entry.origin)
            arrival = (entry.end, numbers.get(entry.destination))
            moves[entry.part] += [(entry.start, _ON_ROBOT), arrival]
    for done in summary.planned.schedule.operations:
        first.setdefault(done.part, done.machine)
    for part, timeline in moves.items():
        start = first.get(part) if summary.depot is None else summary.depot
        # Where places are few, a lot is not there until it enters.
        if start in numbers and not (summary.shop and start in summary.shop.places):
            timeline.insert(0, (summary.parts.get(part, 0.0), numbers[start]))
        timeline.sort(key=lambda move: move[0])
    return list(moves.values())


def _track(track: Sequence[TrackPoint]) -> list[list[float]]:
    """Rows of time, x, y, degrees, and 1 where the way on to the next row was not recorded."""
    rows = sorted(
        [round(at.time, 3), *_on_screen((at.x, at.y)), round(-math.degrees(at.heading)), 0]
        for at in track
        if math.isfinite(at.time + at.x + at.y + at.heading)
    )
    if len(rows) < 2:
        return rows
    gap = max(_SHORTEST_GAP, 4 * median(late[0] - early[0] for early, late in pairwise(rows)))
    for early, late in pairwise(rows):
        early[4] = int(late[0] - early[0] > gap and early[1:3] != late[1:3])
    # A robot at rest needs only the rows where the rest begins and ends.
    changing = (
        row
        for early, row, late in zip(rows, rows[1:], rows[2:], strict=False)
        if not early[1:4] == row[1:4] == late[1:4]
    )
    return [rows[0], *changing, rows[-1]]


def _on_screen(point: Point) -> tuple[int, int]:
    return round(1000 * point[0]), round(-1000 * point[1])


def _polygon(kind: str, outline: Outline) -> Html:
    return tag(f"polygon.{kind}", points=" ".join(f"{x},{y}" for x, y in map(_on_screen, outline)))


def _scale_bar(x: float, y: float, unit: float) -> Html:
    length = 10.0 ** math.floor(math.log10(30 * unit))
    return tag(
        "g.scale",
        tag("path", d=f"M0 -.6V0H{length / unit:g}V-.6"),
        tag("text", f"{length / 1000:g} m", x=f"{length / unit + 1:g}"),
        transform=f"translate({x:g} {y:g}) scale({unit:g})",
    )
