"""The page's words and figures: outcome, plan against run, utilisation, parts and events."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from statistics import fmean

from gwo_scheduler.dispatch.events.run_summary import Downtime, RunSummary
from gwo_scheduler.model.calendar import Period, make_calendar
from gwo_scheduler.model.schedule import Schedule, ScheduledOperation, Trip
from gwo_scheduler.views.report import rules
from gwo_scheduler.views.report.index import Index, clipped, seconds
from gwo_scheduler.views.report.markup import Html, join, table, tag

_METRICS = {"makespan": "Makespan", "travel": "Travel", "loaded": "Loaded travel"}
_NONE = "–"


def outcome(summary: RunSummary, index: Index) -> Html:
    verdict = (
        tag("span.verdict.good", "Finished")
        if summary.success
        else tag("span.verdict.bad", "Not finished")
    )
    pieces = [tag("p.message", verdict, " ", summary.message)]
    if summary.unfinished:
        reasons = (
            tag("li", index.part_name(part), f": {reason}")
            for part, reason in summary.unfinished.items()
        )
        heading = tag("h2", f"Unfinished parts ({len(summary.unfinished)})")
        pieces.append(tag("div.unfinished", heading, tag("ul.scroll", *reasons)))
    return join(pieces)


def figures(summary: RunSummary) -> Html:
    cards = []
    for metric, title in _METRICS.items():
        planned = getattr(summary.planned.metrics, metric)
        driven = getattr(summary.driven.metrics, metric)
        remark = f"planned {seconds(planned)} · {_difference(planned, driven)}"
        cards.append(_card(title, seconds(driven), remark))
    if summary.shop and summary.shop.has_due_dates:
        cards.append(_tardiness(summary))
    remark = f"planned {len(summary.planned.schedule.operations)}"
    if summary.interrupted:
        remark += f" · {len(summary.interrupted)} interrupted"
    cards.append(
        _card("Operations completed", str(len(summary.driven.schedule.operations)), remark)
    )

    caveats = []
    if not summary.success or summary.unfinished:
        caveats.append("the run left work undone")
    planned_parts = {done.part for done in summary.planned.schedule.operations}
    if any(joined > 0 and part not in planned_parts for part, joined in summary.parts.items()):
        caveats.append("parts were added after the first plan")
    note = f"Plan and run cover different work: {', and '.join(caveats)}."
    notes = [note] if caveats else []
    if paused := summary.paused_between(0, summary.duration):
        notes.append(
            f"The run was paused or had no scheduler for {seconds(paused)}. These figures include"
            " that time; the robot's utilisation and the travel times leave it out."
        )
    return join([tag("div.cards", *cards), *(tag("p.note", each) for each in notes)])


def utilisation(summary: RunSummary, index: Index) -> Html:
    planned, driven = summary.planned.schedule, summary.driven.schedule
    planned_work, work = _working(summary, planned), _working(summary, driven)
    others = _rule_times(summary, index)
    lost, down = _by_machine(summary.interrupted), _by_machine(index.downtimes)

    def row(name: str, busy: float, planned_busy: float, **times: float) -> list[str]:
        slices = (
            tag(
                f"i.{kind}",
                style=f"width:{_share(time, index.duration):.2%}",
                title=f"{kind}: {seconds(time)}",
            )
            for kind, time in times.items()
            if time > 0
        )
        shares = (
            _share(busy, index.duration),
            _share(planned_busy, summary.planned.metrics.makespan),
        )
        return [clipped(name), tag("div.meter", *slices), *(f"{share:.0%}" for share in shares)]

    rows = [
        row(
            name,
            work[name],
            planned_work[name],
            working=work[name],
            interrupted=lost[name],
            down=down[name],
            **others.get(name, {}),
        )
        for name in summary.machines
    ]
    for robot in index.robots:
        loaded, empty = _robot_times(summary, robot)
        planned_busy = sum(trip.end - trip.start for trip in planned.trips if trip.robot == robot)
        rows.append(row(robot, loaded + empty, planned_busy, working=loaded, empty=empty))
    return table(["", f"Share of the run's {seconds(index.duration)}", "Busy", "Planned"], rows)


def utilisation_key(summary: RunSummary, index: Index) -> Html:
    kinds = (kind for times in _rule_times(summary, index).values() for kind in times)
    return join(tag("span", tag(f"i.{kind}"), kind) for kind in dict.fromkeys(kinds))


def travel(summary: RunSummary) -> Html:
    """Mean times by route, which show where the travel matrix and the floor disagree."""
    planned = _by_route(summary.planned.schedule.trips)
    rows = []
    unbroken = (
        t for t in summary.driven.schedule.trips if not summary.paused_between(t.start, t.end)
    )
    for route, times in sorted(_by_route(unbroken).items()):
        origin, destination, load = route
        driven = fmean(times)
        comparison = [_NONE, seconds(driven), _NONE]
        if route in planned:
            expected = fmean(planned[route])
            comparison = [seconds(expected), seconds(driven), _difference(expected, driven)]
        name = join([clipped(origin), " → ", clipped(destination), " ", tag("small", load)])
        rows.append([name, str(len(times)), *comparison])
    return table(["Route", "Trips", "Planned", "Driven", "Difference"], rows)


def parts(summary: RunSummary, index: Index) -> Html:
    planned, driven = _part_ends(summary.planned.schedule), _part_ends(summary.driven.schedule)
    counts = Counter(done.part for done in summary.driven.schedule.operations)
    rows = []
    for part in index.parts:
        times = (summary.parts.get(part), planned.get(part), driven.get(part))
        joined, planned_end, end = (_NONE if time is None else seconds(time) for time in times)
        if part in summary.unfinished:
            end = tag("span.bad", "unfinished", title=summary.unfinished[part])
        rows.append([index.part_name(part), joined, str(counts[part]), planned_end, end])
    return table(["Part", "Joined", "Operations", "Planned end", "Driven end"], rows)


def events(summary: RunSummary) -> Html:
    return join(
        tag(
            "li.notable" if notice.is_notable else "li",
            tag("button", seconds(notice.time), type="button"),
            tag("span", notice.text),
            data_time=notice.time,
        )
        for notice in sorted(summary.notices, key=lambda notice: notice.time)
    )


def _tardiness(summary: RunSummary) -> Html:
    """An unfinished order has no finish, so it is counted apart."""
    unfinished = rules.unfinished_orders(summary)
    orders = rules.outcomes(summary, summary.driven.schedule)
    late = [each for each in orders if each.lateness and each.order not in unfinished]
    remark = f"planned {seconds(summary.planned.metrics.tardiness or 0.0)}"
    remark += f" · {len(late)} of {len(orders)} late"
    remark += f" · {len(unfinished)} unfinished" if unfinished else ""
    total = sum(each.weight * (each.lateness or 0.0) for each in late)
    return _card("Tardiness", seconds(total), remark)


def _working(summary: RunSummary, schedule: Schedule) -> defaultdict[str, float]:
    """Less the closed periods that operations paused for."""
    if not (summary.shop and summary.shop.pausing):
        return _by_machine(schedule.operations)
    totals: defaultdict[str, float] = defaultdict(float)
    for done in schedule.operations:
        totals[done.machine] += summary.shop.calendar(done.machine).open_time(done.start, done.end)
    return totals


def _rule_times(summary: RunSummary, index: Index) -> dict[str, dict[str, float]]:
    """By machine and kind. No moment counts twice: closed comes first, then set-up."""
    periods: defaultdict[str, list[tuple[str, Period]]] = defaultdict(list)
    for name, kind, period in rules.machine_periods(
        summary, summary.driven.schedule, index.duration
    ):
        periods[name].append((kind, period))
    times: dict[str, dict[str, float]] = {}
    for name, own in periods.items():
        covered: list[Period] = []
        for kind in dict.fromkeys(kind for kind, _ in own):
            free = make_calendar(covered)
            spans = [period for its_kind, period in own if its_kind == kind]
            times.setdefault(name, {})[kind] = sum(free.open_time(*span) for span in spans)
            covered += spans
    return times


def _card(title: str, figure: str, remark: str) -> Html:
    return tag("div.card", tag("h2", title), tag("strong", figure), tag("p", remark))


def _difference(planned: float, driven: float) -> str:
    # Adding zero keeps a tiny shortfall from reading as "-0.0".
    text = f"{round(driven - planned, 1) + 0.0:+,.1f} s"
    if planned > 0:
        text += f" ({round(driven / planned - 1, 3) + 0.0:+.1%})"
    return text.replace("-", "−")


def _share(time: float, whole: float) -> float:
    return min(time / whole, 1.0) if whole > 0 else 0.0


def _by_machine(periods: Iterable[ScheduledOperation | Downtime]) -> defaultdict[str, float]:
    totals: defaultdict[str, float] = defaultdict(float)
    for period in periods:
        totals[period.machine] += period.end - period.start
    return totals


def _robot_times(summary: RunSummary, robot: str) -> tuple[float, float]:
    """As driven, less the pauses: loaded, then empty."""

    def total(trips: Iterable[Trip]) -> float:
        return sum(t.end - t.start - summary.paused_between(t.start, t.end) for t in trips)

    own = [trip for trip in summary.driven.schedule.trips if trip.robot == robot]
    return total(t for t in own if t.part is not None), total(t for t in own if t.part is None)


def _by_route(trips: Iterable[Trip]) -> dict[tuple[str, str, str], list[float]]:
    times: dict[tuple[str, str, str], list[float]] = {}
    for trip in trips:
        route = (trip.origin, trip.destination, "empty" if trip.part is None else "loaded")
        times.setdefault(route, []).append(trip.end - trip.start)
    return times


def _part_ends(schedule: Schedule) -> dict[str | None, float]:
    entries: list[ScheduledOperation | Trip] = [*schedule.operations, *schedule.trips]
    return {entry.part: entry.end for entry in sorted(entries, key=lambda entry: entry.end)}
