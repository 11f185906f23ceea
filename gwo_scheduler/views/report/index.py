"""What the sections of a run's page agree on: its parts, stations, robots and length."""

from gwo_scheduler.model.story import Downtime, Story
from gwo_scheduler.plots.markup import Html, tag


class Index:
    def __init__(self, story: Story) -> None:
        planned, driven = story.planned.schedule, story.driven.schedule
        work = (*planned.operations, *driven.operations, *story.interrupted)
        trips = (*planned.trips, *driven.trips)
        names = [*story.parts, *(done.part for done in work), *story.unfinished]
        names += [trip.part for trip in trips if trip.part is not None]
        # Styles and the script know a part by its number, so no name reaches either as code.
        self.parts = {name: number for number, name in enumerate(dict.fromkeys(names))}
        self.robots = tuple(dict.fromkeys(trip.robot for trip in trips))
        self.stations = story.machines if story.depot is None else (*story.machines, story.depot)
        ends = [done.end for done in (*driven.operations, *story.interrupted)]
        self.duration = max([story.duration, *ends, *(trip.end for trip in driven.trips)])
        self.downtimes = [
            Downtime(down.machine, down.start, min(down.end, self.duration))
            for down in story.downtimes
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
