"""A cell as the arrays that compiled code reads.

Times are whole ticks, so that sums and ties are exact. A *place* is where a robot stands or how a
machine is set up: 0 is nowhere, then come the machines, the depot, the grip if the robot starts
with a part in it, and each (tool, TAD) pair.
A *lane* is anything that does one task at a time: the parts, then the stations, then the robots.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gwo_scheduler.search.arrays.compilation import Records, bundle, inner


def record_type(**fields: type) -> np.dtype[np.void]:
    return np.dtype(list(fields.items()), align=True)


# Each first/end pair is a half-open range. A part's operations are numbered in an allowed order.
PART = record_type(
    first_operation=np.int32,
    end_operation=np.int32,
    root=np.int32,
    first_choice=np.int32,
    end_choice=np.int32,
    reorderable=np.int32,
)
OPERATION = record_type(part=np.int32, branch=np.int32, first_option=np.int32, end_option=np.int32)
OPTION = record_type(
    time=np.int64,
    operation=np.int32,
    station=np.int32,
    tool=np.int32,
    tad=np.int32,
    set_up=np.int32,
)
# Branches and choices are numbered depth first, so all that lies below one is a range.
BRANCH = record_type(plans=np.int64, end=np.int32)
CHOICE = record_type(
    plans=np.int64, parent=np.int32, first_branch=np.int32, end_branch=np.int32, arms=np.int32
)
START = record_type(free=np.int64, place=np.int64)


@bundle
class Shop(NamedTuple):
    parts: Records
    operations: Records
    options: Records
    branches: Records
    choices: Records
    predecessors: NDArray[np.uint64]  # per operation, a bit for each earlier one of its part
    changeover: NDArray[np.int64]  # between places: a travel time, or a tool and TAD change
    starts: Records  # per lane
    depot: int  # its place, or 0
    grip: int  # its place, or 0. Part 0 and the robot start there, and no way leads back
    robots: int
    first_robot: int  # its lane
    lanes: int
    handling: int  # loading plus unloading
    count_empty: int  # 1 if empty trips count as driving
    relaxed: bool = False  # parts carry themselves: a trip's resource is its part's own lane


@inner
def precedes(shop: Shop, earlier: int, later: int) -> bool:
    """Whether one operation must come before another of the same part."""
    bit = earlier - shop.parts[shop.operations[later].part].first_operation
    return bool((shop.predecessors[later, bit >> 6] >> np.uint64(bit & 63)) & np.uint64(1))
