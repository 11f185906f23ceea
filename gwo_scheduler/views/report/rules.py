"""The shop rules on a run's page: set-ups, closed and blocked time, orders and dates."""

from collections.abc import Iterator
from datetime import datetime

from gwo_scheduler.dispatch.events.run_summary import RunSummary
from gwo_scheduler.formats.schedules.table import Clock, time_text
from gwo_scheduler.model.calendar import Period
from gwo_scheduler.model.machine_work import blocked_periods, set_up_periods
from gwo_scheduler.model.order_outcomes import Outcome, order_outcomes
from gwo_scheduler.model.schedule import Schedule
from gwo_scheduler.views.report.index import clipped, seconds
from gwo_scheduler.views.report.markup import Html, join, table, tag
from gwo_scheduler.views.time_axis import closed_periods

_NONE = "–"


def machine_periods(
    summary: RunSummary, schedule: Schedule, until: float
) -> Iterator[tuple[str, str, Period]]:
    """Each one's machine, and its kind: `closed`, `set-up` or `blocked`."""
    if (shop := summary.shop) is None:
        return
    for machine, closed in closed_periods(shop, until).items():
        yield from ((machine, "closed", period) for period in closed)
    logged = summary.set_ups if schedule is summary.driven.schedule else ()
    for machine, set_ups in set_up_periods(shop, schedule, logged).items():
        yield from ((machine, "set-up", (a, min(b, until))) for a, b in set_ups if a < until)
    for machine, blocked in blocked_periods(shop, schedule).items():
        yield from ((machine, "blocked", period) for period in blocked)


def outcomes(summary: RunSummary, schedule: Schedule) -> list[Outcome]:
    """Of the orders that have a due date, earliest first."""
    every = order_outcomes(summary.shop, schedule) if summary.shop else []
    return sorted((each for each in every if each.due is not None), key=lambda e: e.due or 0.0)


def unfinished_orders(summary: RunSummary) -> set[str]:
    lots = summary.shop.parts if summary.shop else ()
    return {lot.order for lot in lots if lot.name in summary.unfinished}


def moment(summary: RunSummary, time: float | None) -> str:
    """A date, if the cell has a start."""
    if time is None:
        return _NONE
    date = Clock(summary.shop.start_date if summary.shop else None).moment(time)
    return time_text(date) if isinstance(date, datetime) else seconds(time)


def key(summary: RunSummary, until: float) -> Html:
    schedules = (summary.planned.schedule, summary.driven.schedule)
    kinds = [kind for each in schedules for _, kind, _ in machine_periods(summary, each, until)]
    if summary.shop and summary.shop.has_due_dates:
        kinds += ["due", "late"]
    return join(tag("span", tag(f"i.{kind}"), kind) for kind in dict.fromkeys(kinds))


def orders(summary: RunSummary) -> Html:
    shop = summary.shop
    if not (shop and (shop.has_due_dates or any(lot.pieces > 1 for lot in shop.parts))):
        return Html()
    unfinished, rows = unfinished_orders(summary), []
    both = (order_outcomes(shop, each.schedule) for each in (summary.planned, summary.driven))
    for planned, driven in zip(*both, strict=True):
        finish = moment(summary, driven.finish)
        lateness = _NONE if driven.lateness is None else "on time"
        if driven.order in unfinished:
            finish, lateness = tag("span.bad", "unfinished"), _NONE
        elif driven.lateness:
            lateness = tag("span.bad", seconds(driven.lateness))
        about = [clipped(driven.order), clipped(driven.product), f"{driven.quantity:,}"]
        times = [moment(summary, driven.due), moment(summary, planned.finish), finish]
        rows.append([*about, *times, lateness])
    headings = ["Order", "Part", "Quantity", "Due", "Planned finish", "Driven finish", "Lateness"]
    return tag("section.panel", tag("h2", "Orders"), table(headings, rows), id="orders")
