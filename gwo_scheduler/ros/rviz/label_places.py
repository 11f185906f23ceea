"""A place for each station's label: beside its machine, where it covers the least."""

from collections.abc import Mapping

import shapely

from gwo_scheduler.floor.floor import Floor
from gwo_scheduler.floor.geometry import Point
from gwo_scheduler.ros.rviz.viewpoint import framed_bounds

_LETTER_WIDTH = 0.45  # of the text's height, on average
_SIDES = ((0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1))  # the best first


def label_places(
    floor: Floor, texts: Mapping[str, str], size: float, robot_radius: float
) -> dict[str, Point]:
    """The middle of each text, by station. The robot at a stop is in the way too."""
    in_view = shapely.box(*framed_bounds(floor))
    taken = [shapely.Polygon(outline) for outline in floor.solids]
    taken += [shapely.Point(s.pose.position).buffer(robot_radius) for s in floor.stations.values()]
    places = {}
    for name, text in texts.items():
        left, near, right, far = shapely.Polygon(floor.stations[name].footprint).bounds
        across, along = _LETTER_WIDTH * size * len(text) / 2, size / 2
        tree, costs = shapely.STRtree(taken), {}
        for side_x, side_y in _SIDES:
            x = (left + right) / 2 + side_x * ((right - left) / 2 + across + size / 4)
            y = (near + far) / 2 + side_y * ((far - near) / 2 + along + size / 2)
            box = shapely.box(x - across, y - along, x + across, y + along)
            covered = sum(box.intersection(taken[index]).area for index in tree.query(box))
            costs[x, y] = round((covered + box.difference(in_view).area) / box.area, 2)
        x, y = places[name] = min(costs, key=costs.__getitem__)
        taken.append(shapely.box(x - across, y - along, x + across, y + along))
    return places
