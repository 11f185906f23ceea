"""The floor from above."""

import math

import shapely
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Patch, Polygon
from shapely.plotting import patch_from_polygon

from gwo_scheduler.floor.floor import Floor
from gwo_scheduler.floor.geometry import Pose
from gwo_scheduler.floor.robot import Robot
from gwo_scheduler.views.style import INK, plain, shortened

_TABLE, _MACHINE, _OBSTACLE = "#f7f6f2", "#cfd9e3", "#8b8f95"
_ROOM, _STOP = "#dff0dc", "#2f5d8a"
_MOST_NAMED = 100


def draw_floor(axes: Axes, floor: Floor, radius: float) -> None:
    """The table, what stands on it, and the robot's home."""
    axes.add_patch(Polygon(floor.boundary, facecolor=_TABLE, edgecolor=INK, zorder=0))
    for outline in floor.obstacles:
        axes.add_patch(Polygon(outline, facecolor=_OBSTACLE))
    size = 10 if len(floor.stations) <= 20 else 7
    for name, station in floor.stations.items():
        axes.add_patch(Polygon(station.footprint, facecolor=_MACHINE, edgecolor=INK, lw=0.6))
        if len(floor.stations) <= _MOST_NAMED:
            centre = shapely.Polygon(station.footprint).centroid
            label = plain(shortened(name, 24))
            axes.text(centre.x, centre.y, label, ha="center", va="center", size=size)
    home = floor.home
    axes.add_patch(Circle(home.position, radius, facecolor="white", edgecolor=INK, ls=":"))
    axes.annotate(
        "home",
        (home.x + radius, home.y),
        xytext=(4, 0),
        textcoords="offset points",
        va="center",
        size=9,
    )
    axes.set(aspect="equal", xlabel="x (m)", ylabel="y (m)")
    axes.margins(0.01)
    axes.autoscale_view()
    axes.spines[:].set_visible(False)


def draw_layout(axes: Axes, floor: Floor, robot: Robot) -> list[str]:
    """The floor with its stops, a grid and the room to drive in. Returns what it left out."""
    radius, clearance = robot.radius, robot.clearance
    draw_floor(axes, floor, radius)
    room = floor.open_area().buffer(-(radius + clearance))
    if not room.is_empty:
        axes.add_patch(patch_from_polygon(room, facecolor=_ROOM, lw=0, zorder=0.2))
    _draw_heading(axes, floor.home, INK)
    for station in floor.stations.values():
        axes.add_patch(Circle(station.pose.position, radius, fill=False, edgecolor=_STOP))
        _draw_heading(axes, station.pose, _STOP)
    axes.set_axisbelow(True)
    axes.grid(color="black", alpha=0.1)
    keys = {
        "station": Patch(facecolor=_MACHINE, edgecolor=INK, lw=0.6),
        "stop and heading": Line2D([], [], color=_STOP, ls="", marker="o", ms=10, mfc="none"),
        "obstacle": Patch(facecolor=_OBSTACLE),
        f"room for the robot's centre,\nwith {1000 * clearance:g} mm clearance": Patch(color=_ROOM),
    }
    axes.legend(keys.values(), keys, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    left, bottom, right, top = shapely.Polygon(floor.boundary).bounds
    axes.set_title(f"Floor, {right - left:.4g} × {top - bottom:.4g} m", loc="left", size=11)
    return ["the stations' names"] if len(floor.stations) > _MOST_NAMED else []


def _draw_heading(axes: Axes, pose: Pose, colour: str) -> None:
    # A marker keeps its size, so it shows on a hall's floor as well as on a table.
    turn = math.degrees(pose.heading) - 90
    axes.plot(*pose.position, marker=(3, 0, turn), ms=8, color=colour, mew=0)
    axes.plot(*pose.position, marker=(1, 2, turn + 180), ms=16, color=colour)
