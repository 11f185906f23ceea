"""Single markers in the map frame, from plane geometry. Lengths are in metres."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import shapely
from geometry_msgs import msg as geometry
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker

from gwo_scheduler.documents.errors import printable
from gwo_scheduler.floor.geometry import Outline, Point, Pose
from gwo_scheduler.ros.common.pose_messages import MAP_FRAME, pose_message

Place = tuple[float, float, float]

_TEXT_COLOUR = "#101418"


def body(kind: int, pose: Pose, height: float, size: Place, colour: str) -> Marker:
    """A marker whose centre is `height` above the pose."""
    marker = Marker(type=kind, pose=pose_message(pose))
    marker.header.frame_id = MAP_FRAME
    marker.pose.position.z = height
    marker.scale = geometry.Vector3(x=size[0], y=size[1], z=size[2])
    red, green, blue = (channel / 255 for channel in bytes.fromhex(colour.removeprefix("#")))
    marker.color = ColorRGBA(r=red, g=green, b=blue, a=1.0)
    return marker


def label(text: str, at: Point, height: float, size: float, colour: str = _TEXT_COLOUR) -> Marker:
    # RViz takes scale.x as the width of a space, and by default makes that far too wide.
    marker = body(Marker.TEXT_VIEW_FACING, Pose(*at), height, (size / 2, size, size), colour)
    marker.text = printable(text)
    return marker


def line(points: Sequence[Point], height: float, width: float, colour: str) -> Marker:
    marker = body(Marker.LINE_STRIP, Pose(), height, (width, 0.0, 0.0), colour)
    marker.points = [geometry.Point(x=x, y=y) for x, y in points]
    return marker


def prism(outline: Outline, bottom: float, top: float, colour: str) -> Marker:
    corners = [(x, y, top) for triangle in _triangles(outline) for x, y in triangle]
    for a, b in pairwise(_anticlockwise(shapely.Polygon(outline)) if top > bottom else ()):
        corners += [(*a, bottom), (*b, bottom), (*b, top), (*a, bottom), (*b, top), (*a, top)]
    marker = body(Marker.TRIANGLE_LIST, Pose(), 0.0, (1.0, 1.0, 1.0), colour)
    marker.points = [geometry.Point(x=x, y=y, z=z) for x, y, z in corners]
    return marker


def _triangles(outline: Outline) -> Iterator[tuple[Point, Point, Point]]:
    """Between the x of one corner and the next, even a concave outline has only convex pieces."""
    polygon = shapely.Polygon(outline)
    _, low, _, high = polygon.bounds
    for left, right in pairwise(sorted({x for x, _ in outline})):
        for piece in shapely.get_parts(polygon.intersection(shapely.box(left, low, right, high))):
            if not math.isclose(piece.area, 0, abs_tol=1e-12):
                first, *others, _ = _anticlockwise(piece)
                yield from ((first, b, c) for b, c in pairwise(others))


def _anticlockwise(polygon: shapely.Polygon) -> list[Point]:
    """The closed ring. RViz lights a triangle by the order of its corners."""
    ring = polygon.exterior
    return list((ring if ring.is_ccw else ring.reverse()).coords)
