"""The rules of a shop, as compiled code reads them beside the `Shop`. Times are in ticks."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gwo_scheduler.search.arrays.compilation import Records, bundle
from gwo_scheduler.search.arrays.shop import record_type

# `work` numbers the pairs of product and operation. `row` holds the changeovers after this way.
WAY = record_type(set_up=np.int64, work=np.int32, family=np.int32, row=np.int32)
# Each first/end pair is a half-open range. `work` and `row` are those that it starts with.
STATION = record_type(
    is_limited=np.int32,
    first_slot=np.int32,
    end_slot=np.int32,
    first_closed=np.int32,
    end_closed=np.int32,  # and the first of the weekly ones
    end_weekly=np.int32,
    work=np.int32,
    row=np.int32,
)
PERIOD = record_type(closes=np.int64, opens=np.int64)
DUE = record_type(time=np.int64, weight=np.float64)


@bundle
class Rules(NamedTuple):
    """A *slot* is one of a machine's `places`, as a shop's places are already something else."""

    ways: Records  # per option
    stations: Records  # per place
    slots: NDArray[np.int64]  # when each is first free
    periods: Records
    rows: NDArray[np.int64]  # where each row of changeovers begins in the next two
    families: NDArray[np.int64]  # ascending within a row
    changeovers: NDArray[np.int64]
    orders: NDArray[np.int64]  # per part
    dues: Records  # per order, if the objective is tardiness
    week: int
    pausing: bool
    exchanges: bool  # a robot may put a lot down at a full machine as it lifts another
    turns: int  # per operation: 2 if its lot's move has a turn of its own, or else 1
    weight_scale: float  # by which the weights were multiplied, to make them whole
