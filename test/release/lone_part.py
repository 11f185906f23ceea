"""Builds schedules of one part from recorded times, for `check` to hold against the cell."""

from dataclasses import replace

from release.recorded import RELEASE

from gwo_scheduler import load_schedule

_STORED = load_schedule(RELEASE / "schedule.json")


def tightest_schedule(facts, part, steps):
    """Each step is an operation's name, and its way as [machine, tool, TAD, time]."""
    operations, trips, set_ups = [], [], {}
    place, now = facts["depot"], facts["parts"][part]["release"]

    def carry(destination):
        nonlocal place, now
        if destination != place:
            end = now + facts["handling"] + facts["travel"][place][destination]
            way = {"origin": place, "destination": destination}
            trips.append(replace(_STORED.trips[0], part=part, **way, start=now, end=end))
            place, now = destination, end

    for name, (machine, tool, tad, time) in steps:
        carry(machine)
        free, last_tool, last_tad = set_ups.get(machine, (0, None, None))
        free += facts["tool_change_time"] * _differ(last_tool, tool)
        free += facts["setup_time"] * _differ(last_tad, tad)
        start = max(now, free)
        now = start + time
        work = {"part": part, "operation": name, "machine": machine, "tool": tool, "tad": tad}
        operations.append(replace(_STORED.operations[0], **work, start=start, end=now))
        set_ups[machine] = (now, tool, tad)
    carry(facts["depot"])
    return replace(_STORED, operations=tuple(operations), trips=tuple(trips))


def _differ(one, other):
    return None not in (one, other) and one != other
