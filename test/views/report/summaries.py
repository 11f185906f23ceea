"""Runs to report on."""

from dataclasses import replace

from gwo_scheduler.dispatch.events.run_summary import Downtime, Notice, RunSummary, TrackPoint
from gwo_scheduler.floor.floor import Floor, Station
from gwo_scheduler.floor.geometry import Pose
from gwo_scheduler.model.schedule import Metrics, Result, Schedule, ScheduledOperation, Trip

AWKWARD = ("<b>&$x$", "</script><script>document.title='x'</script>", "<!--", "\"' ${data} é")
NOTHING = Result(Schedule((), ()), "makespan", Metrics(0, 0, 0))


def work(part, operation, machine, start, end):
    return ScheduledOperation(part, operation, machine, None, None, start, end)


def floor_for(summary):
    """The stations in a row, 0.3 m apart, with the depot first."""
    stations = {}
    for number, name in enumerate((summary.depot, *summary.machines)):
        x = 0.2 + 0.3 * number
        corners = ((x - 0.05, 0.4), (x + 0.05, 0.4), (x + 0.05, 0.5), (x - 0.05, 0.5))
        stations[name] = Station(Pose(x, 0.3, 0.0), corners)
    return Floor(((0, 0), (1, 0), (1, 0.6), (0, 0.6)), Pose(0.2, 0.1, 0.0), stations)


def breakdown(part="gear", other="shaft", machine="lathe", text="lathe is down"):
    """The machine fails under the part, which is done again. The track has a gap from 40 to 45."""
    planned = Schedule(
        (work(part, "turn", machine, 8, 18), work(part, "slot", "mill", 26, 40)),
        (Trip("R1", part, "store", machine, 0, 8), Trip("R1", part, machine, "mill", 18, 26)),
    )
    driven = Schedule(
        (work(part, "turn", machine, 25, 35), work(part, "slot", "mill", 45, 50)),
        (
            Trip("R1", part, "store", machine, 0, 10),
            Trip("R1", part, machine, "mill", 35, 45),
            Trip("R1", None, "mill", "store", 45, 50),
        ),
    )
    places = [
        (tick / 2, 0.2 + 0.015 * min(tick, 20) + 0.015 * max(tick - 70, 0)) for tick in range(81)
    ]
    places += [(45 + tick / 2, 0.8 - 0.06 * tick) for tick in range(11)]
    return RunSummary(
        cell=f"cell {part}",
        machines=(machine, "mill"),
        depot="store",
        parts={part: 0.0, other: 20.0},
        success=False,
        message=f"{other} is left",
        duration=50.0,
        planned=Result(planned, "makespan", Metrics(40, 16, 16)),
        driven=Result(driven, "makespan", Metrics(50, 20, 25)),
        interrupted=(work(part, "turn", machine, 10, 15),),
        downtimes=(Downtime(machine, 15, 25),),
        unfinished={other: text},
        notices=(
            Notice(0, "started"),
            Notice(15, text, is_notable=True),
            Notice(35, "turned"),
        ),
        track=tuple(TrackPoint(time, x, 0.3, 0.0) for time, x in places),
    )


def empty():
    return RunSummary("idle", (), None, {}, False, "", 0.0, NOTHING, NOTHING, (), (), {}, (), ())


def crowded():
    """200 parts with long names."""
    parts = [f"{'housing_with_a_very_long_name_' * 6}{number}" for number in range(200)]
    machine = "five_axis_machining_centre_" * 8
    operations, trips = [], []
    for number, part in enumerate(parts):
        start = 20.0 * number
        trips.append(Trip("R1", part, "store", machine, start, start + 8))
        trips.append(Trip("R1", None, machine, "store", start + 8, start + 15))
        operations.append(work(part, "turn", machine, start + 8, start + 20))
    result = Result(
        Schedule(tuple(operations), tuple(trips)), "makespan", Metrics(4000, 1600, 3000)
    )
    return replace(
        breakdown(parts[0], parts[1], machine, machine),
        parts=dict.fromkeys(parts, 0.0),
        planned=result,
        driven=result,
        duration=4000.0,
    )
