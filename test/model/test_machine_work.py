from dataclasses import replace

import pytest
from hand_made_shop import HOUR, MONDAY, shop, work

from gwo_scheduler import Schedule, check
from gwo_scheduler.model.cell import Transport
from gwo_scheduler.model.machine_work import blocked_periods, jobs_by_machine
from gwo_scheduler.model.schedule import Trip


def in_hours(periods):
    return [(start / HOUR, end / HOUR) for start, end in periods]


def test_a_set_up_is_late_skipped_for_a_second_lot_and_split_by_closed_time():
    cell, result = shop()
    assert check(cell, result.schedule) == []
    jobs = jobs_by_machine(cell, result.schedule)["lathe"]
    assert [in_hours(job.set_up) for job in jobs] == [
        [(0, 0.5)],
        [],
        [(2, 3), (MONDAY, MONDAY + 0.5)],
    ]


@pytest.mark.parametrize(("places", "blocked"), [(1, [(1, 3), (4, 5)]), (2, [(2, 2.5)]), (3, [])])
@pytest.mark.parametrize("is_carried", [False, True])
def test_a_machine_is_blocked_while_finished_lots_fill_it(places, blocked, is_carried):
    cell, _ = shop(places={"saw": places})
    operations, trips = [], []
    for lot, ends, leaves in (("A", 1, 2.5), ("A#2", 2, 3), ("B", 4, 5)):
        operations += [work(lot, "cut", "saw", ends - 1, ends)]
        operations += [work(lot, "turn", "lathe", 9, 10, None if is_carried else leaves)]
        trips += [Trip("R1", lot, "saw", "lathe", leaves * HOUR, (leaves + 1) * HOUR)] * is_carried
    cell = replace(cell, transport=Transport({}) if is_carried else None)
    found = blocked_periods(cell, Schedule(tuple(operations), tuple(trips)))
    assert in_hours(found.get("saw", ())) == blocked
