"""The page's two Gantt charts, on one time axis."""

import math
from collections import defaultdict
from collections.abc import Iterable

from gwo_scheduler.dispatch.events.run_summary import Downtime, Pause, RunSummary
from gwo_scheduler.model.schedule import Schedule, ScheduledOperation, Trip
from gwo_scheduler.views.report.index import Index, seconds
from gwo_scheduler.views.report.markup import Html, join, tag
from gwo_scheduler.views.style import ink_on, part_colours

_MOST_TICKS = 12
_LABEL_ROOM = 0.35  # of a step, after the last tick; page.js has it too

_Period = ScheduledOperation | Trip | Downtime | Pause


def charts(summary: RunSummary, index: Index) -> Html:
    step = _tick_step(index.span)
    ticks = (
        tag("span", f"{number * step:g}", style=f"left:{number * step / index.span:.3%}")
        for number in range(math.ceil(index.span / step - _LABEL_ROOM))
    )
    marks = (
        tag(
            "i.mark",
            style=f"left:{min(notice.time / index.span, 1):.3%}",
            title=f"{seconds(notice.time)}: {notice.text}",
        )
        for notice in summary.notices
        if notice.is_notable
    )
    planned = _lanes(summary, index, summary.planned.schedule)
    driven = _lanes(
        summary,
        index,
        summary.driven.schedule,
        summary.interrupted,
        index.downtimes,
        summary.pauses,
    )
    return tag(
        "div.sheet",
        tag("div.chart", _row("heading", "Planned"), *planned, id="planned"),
        tag("div.chart", _row("heading", "Driven", *marks), *driven, id="driven"),
        _row("axis", "time (s)", *ticks),
        tag("div.overlay", tag("i", id="cursor")),
        style=f"--step:{step / index.span:.4%}",
        data_step=step,
    )


def legend(index: Index) -> Html:
    return join(
        tag("button", index.part_name(part), type="button", data_part=number, aria_pressed="false")
        for part, number in index.parts.items()
    )


def part_styles(index: Index) -> str:
    return "".join(
        f".p{number} {{ --part: {colour}; --on-part: {ink_on(colour)}; }}\n"
        for number, colour in enumerate(part_colours(index.parts).values())
    )


def _lanes(
    summary: RunSummary,
    index: Index,
    schedule: Schedule,
    interrupted: Iterable[ScheduledOperation] = (),
    downtimes: Iterable[Downtime] = (),
    pauses: Iterable[Pause] = (),
) -> list[Html]:
    def bar(kind: str, when: _Period, label: str, about: str) -> Html:
        length = when.end - when.start
        return tag(
            f"div.bar.{kind}",
            label,
            style=f"left:{when.start / index.span:.3%};width:{length / index.span:.3%}",
            title=f"{about}\n{seconds(when.start)} to {seconds(when.end)} ({seconds(length)})",
        )

    machines: defaultdict[str, list[Html]] = defaultdict(list)
    for down in downtimes:
        machines[down.machine].append(bar("down", down, "down", f"{down.machine} down"))
    for kind, operations in (("completed", schedule.operations), ("interrupted", interrupted)):
        for done in operations:
            about = f"{done.part}, operation {done.operation} on {done.machine}"
            about += f", tool {done.tool}" if done.tool else ""
            about += f", TAD {done.tad}" if done.tad else ""
            about += ": interrupted" if kind == "interrupted" else ""
            label = f"{done.part} · {done.operation}"
            machines[done.machine].append(
                bar(f"{kind}.p{index.parts[done.part]}", done, label, about)
            )
    robots: defaultdict[str, list[Html]] = defaultdict(list)
    for trip in schedule.trips:
        kind = "empty" if trip.part is None else f"loaded.p{index.parts[trip.part]}"
        about = f"{trip.origin} → {trip.destination}, "
        about += "empty" if trip.part is None else f"with {trip.part}"
        robots[trip.robot].append(bar(kind, trip, f"→{trip.destination}", about))
    paused = [bar("down", pause, "paused", "paused, or with no scheduler") for pause in pauses]
    return [
        *(_row("machine", name, *machines[name]) for name in summary.machines),
        *(_row("robot", name, *robots[name], *paused) for name in index.robots),
    ]


def _row(kind: str, name: str, *content: Html) -> Html:
    return tag(f"div.row.{kind}", tag("div.name", name, title=name), tag("div.lane", *content))


def _tick_step(span: float) -> float:
    power = 10.0 ** math.floor(math.log10(span / _MOST_TICKS))
    return next(power * n for n in (1, 2, 5, 10, 20) if span <= power * n * _MOST_TICKS)
