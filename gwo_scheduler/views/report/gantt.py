"""The page's two Gantt charts, on one time axis."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator

from gwo_scheduler.dispatch.events.run_summary import Downtime, Pause, RunSummary
from gwo_scheduler.model.calendar import Period
from gwo_scheduler.model.schedule import Schedule, ScheduledOperation, Trip
from gwo_scheduler.views.report import rules
from gwo_scheduler.views.report.index import Index, seconds
from gwo_scheduler.views.report.markup import Html, join, tag
from gwo_scheduler.views.style import ink_on, part_colours
from gwo_scheduler.views.time_axis import TimeAxis

_MOST_TICKS = 12
_MOST_DATES = 6
_ZOOMS = (1, 2, 5, 10, 50)  # those of page.html
_MOST_ORDER_LANES = 30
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
    planned += _order_lanes(summary, index, summary.planned.schedule, ())
    driven += _order_lanes(
        summary, index, summary.driven.schedule, rules.unfinished_orders(summary)
    )
    return tag(
        "div.sheet",
        tag("div.chart", _row("heading", "Planned"), *planned, id="planned"),
        tag("div.chart", _row("heading", "Driven", *marks), *driven, id="driven"),
        _row("axis", "time (s)", *ticks),
        *_date_rows(summary, index),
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
    """The lots of an order share its colour."""
    colours = part_colours(dict.fromkeys(index.orders.values()))
    return "".join(
        f".p{number} {{ --part: {colour}; --on-part: {ink_on(colour)}; }}\n"
        for number, colour in enumerate(colours[order] for order in index.orders.values())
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
        return _bar(summary, index, kind, (when.start, when.end), label, about)

    machines: defaultdict[str, list[Html]] = defaultdict(list)
    above: defaultdict[str, list[Html]] = defaultdict(list)
    for machine, kind, period in rules.machine_periods(summary, schedule, index.span):
        # An operation that pauses shows faintly through the closed period.
        veils = kind == "closed" and summary.shop is not None and summary.shop.pausing
        drawn = _bar(summary, index, kind + ".veil" * veils, period, "", f"{machine}: {kind}")
        (above if veils or kind == "blocked" else machines)[machine].append(drawn)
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
        *(_row("machine", name, *machines[name], *above[name]) for name in summary.machines),
        *(_row("robot", name, *robots[name], *paused) for name in index.robots),
    ]


def _order_lanes(
    summary: RunSummary, index: Index, schedule: Schedule, unfinished: Collection[str]
) -> list[Html]:
    """Many orders share one lane, which has only their due dates and lateness."""
    orders, lanes = rules.outcomes(summary, schedule), {}
    numbers = {order: index.parts[part] for part, order in reversed(index.orders.items())}
    has_room = len(orders) <= _MOST_ORDER_LANES
    for each in orders:
        due, content = each.due or 0.0, []
        if each.start is not None and each.finish is not None:
            if has_room:
                kind = f"span.p{numbers[each.order]}"
                content.append(
                    _bar(summary, index, kind, (each.start, each.finish), "", each.order)
                )
            if each.lateness and each.order not in unfinished:
                about = f"{each.order}: {seconds(each.lateness)} late"
                content.append(_bar(summary, index, "late", (max(due, 0), each.finish), "", about))
        elif schedule is summary.planned.schedule:
            continue  # it came later
        if 0 <= due <= index.span:
            about = f"{each.order}: due {rules.moment(summary, due)}"
            content.append(tag("i.due", style=f"left:{due / index.span:.3%}", title=about))
        lanes[each.order] = join(content)
    if has_room:
        return [_row("order", name, lane) for name, lane in lanes.items()]
    return [_row("order", "due dates", *lanes.values())]


def _date_rows(summary: RunSummary, index: Index) -> Iterator[Html]:
    """One for each zoom, of which page.js shows one."""
    if not (summary.shop and summary.shop.start_date):
        return
    axis = TimeAxis(summary.shop.start_date, index.span)
    for zoom in _ZOOMS:
        ticks = (
            tag("span", f"{day} {hour}".strip(), style=f"left:{axis.share(time):.3%}")
            for time, hour, day in axis.ticks(_MOST_DATES * zoom)
        )
        shown = {} if zoom == 1 else {"hidden": ""}
        lane = tag("div.name", "date"), tag("div.lane", *ticks)
        yield tag("div.row.axis.dates", *lane, data_zoom=zoom, **shown)


def _bar(
    summary: RunSummary, index: Index, kind: str, when: Period, label: str, about: str
) -> Html:
    start, end = when
    times = f"{rules.moment(summary, start)} to {rules.moment(summary, end)}"
    return tag(
        f"div.bar.{kind}",
        label,
        style=f"left:{start / index.span:.3%};width:{(end - start) / index.span:.3%}",
        title=f"{about}\n{times} ({seconds(end - start)})",
    )


def _row(kind: str, name: str, *content: Html) -> Html:
    return tag(f"div.row.{kind}", tag("div.name", name, title=name), tag("div.lane", *content))


def _tick_step(span: float) -> float:
    power = 10.0 ** math.floor(math.log10(span / _MOST_TICKS))
    return next(power * n for n in (1, 2, 5, 10, 20) if span <= power * n * _MOST_TICKS)
