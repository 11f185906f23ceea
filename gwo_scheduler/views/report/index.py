"""What the sections of a run's page agree on: its parts, stations, robots and length."""

from gwo_scheduler.dispatch.events.run_summary import Downtime, RunSummary
from gwo_scheduler.views.report.markup import Html, tag


class Index:
    def __init__(self, summary: RunSummary) -> None:
        planned, driven = summary.planned.schedule, summary.driven.schedule
        work = (*planned.operations, *driven.operations, *summary.interrupted)
        trips = (*planned.trips, *driven.trips)
        names = [*summary.parts, *(done.part for done in work), *summary.unfinished]
        names += [trip.part for trip in trips if trip.part is not None]
        # Styles and the script know a part by its number, so no name reaches either as code.
        self.parts = {name: number for number, name in enumerate(dict.fromkeys(names))}
        order_of = {lot.name: lot.order for lot in summary.shop.parts} if summary.shop else {}
        self.orders = {name: order_of.get(name, name) for name in self.parts}
        self.robots = tuple(dict.fromkeys(trip.robot for trip in trips))
        self.stations = (
            summary.machines if summary.depot is None else (*summary.machines, summary.depot)
        )
        ends = [done.end for done in (*driven.operations, *summary.interrupted)]
        self.duration = max([summary.duration, *ends, *(trip.end for trip in driven.trips)])
        self.downtimes = [
            Downtime(down.machine, down.start, min(down.end, self.duration))
            for down in summary.downtimes
            if down.start <= self.duration
        ]
        ends = [done.end for done in planned.operations] + [trip.end for trip in planned.trips]
        self.span = max([self.duration, *ends]) or 1.0  # of the time axis

    def part_name(self, part: str) -> Html:
        """The name after a dot of the part's colour."""
        return tag("span.part", tag(f"i.dot.p{self.parts[part]}"), clipped(part))


def clipped(name: str) -> Html:
    """A name that is cut short where room is scarce, and shown whole under the pointer."""
    return tag("span.clipped", name, title=name)


def seconds(time: float) -> str:
    return f"{time:,.1f} s"
