"""Between the model and the ScheduleRequest action's messages."""

from collections.abc import Sequence
from dataclasses import asdict

from gwo_scheduler import msg
from gwo_scheduler.action import ScheduleRequest
from gwo_scheduler.dispatch.plan_as_route import stations_of
from gwo_scheduler.dispatch.request import Outcome, Status
from gwo_scheduler.dispatch.shop.orders import read_order
from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.limits import MAX_OPERATIONS
from gwo_scheduler.model.orders import Order
from gwo_scheduler.model.schedule import Metrics, Result, Schedule, ScheduledOperation, Trip

MAX_TEXT = 1_000  # characters


def require_modest(parts: Sequence[str], *texts: str) -> None:
    """Raises ValueError for a request past the limits, before any work grows with it."""
    if len(parts) > MAX_OPERATIONS:
        raise ValueError(f"the parts have more than {MAX_OPERATIONS:,} operations")
    for text in (*parts, *texts):
        if len(text) > MAX_TEXT:
            raise ValueError(f"{text[:20]!r}... is longer than {MAX_TEXT:,} characters")


def read_wanted(cell: Cell, parts: Sequence[str], orders: Sequence[msg.Order]) -> list[str | Order]:
    """Raises ValueError for a request that can't be met."""
    require_modest([*parts, *(order.part for order in orders)])
    wanted: list[str | Order] = list(parts)
    for number, order in enumerate(orders, start=1):
        require_modest((), order.name, order.due_date)
        try:
            wanted.append(read_order(cell, order.part, _given(order)))
        except InputError as cause:
            raise InputError(f"order {number}: {cause}") from None
    return wanted


def _given(order: msg.Order) -> dict[str, str]:
    blank = msg.Order()
    keys = ("name", "quantity", "lot", "release", "due", "due_date", "weight")
    given = {key: str(getattr(order, key)) for key in keys}
    given = {key: text for key, text in given.items() if text != str(getattr(blank, key))}
    if "due_date" in given:
        if "due" in given:
            raise InputError("give `due` or `due_date`, not both")
        given["due"] = given.pop("due_date")
    return given


def feedback_message(status: Status, event: str) -> ScheduleRequest.Feedback:
    return ScheduleRequest.Feedback(
        phase=status.phase,
        progress=float(status.progress),
        best_value=float(status.best_value),
        leg=status.leg,
        legs=status.legs,
        time=round(float(status.time), 3),
        event=event,
    )


def read_feedback(message: ScheduleRequest.Feedback) -> tuple[Status, str]:
    status = Status(
        message.phase, message.progress, message.best_value, message.leg, message.legs, message.time
    )
    return status, message.event


def result_message(outcome: Outcome) -> ScheduleRequest.Result:
    message = ScheduleRequest.Result(
        success=outcome.success,
        message=outcome.message,
        unfinished=list(outcome.unfinished),
        run_log=outcome.run_log,
    )
    if outcome.planned:
        message.schedule = _schedule_message(outcome.planned)
        message.value = message.schedule.value
        # Several robots have no one sequence of visits.
        if len({trip.robot for trip in outcome.planned.schedule.trips}) == 1:
            message.visits = stations_of(outcome.planned.schedule)
    if outcome.driven:
        message.driven = _schedule_message(outcome.driven)
    return message


def read_outcome(message: ScheduleRequest.Result) -> Outcome:
    planned, driven = _read_schedule(message.schedule), _read_schedule(message.driven)
    unfinished = tuple(message.unfinished)
    return Outcome(message.success, message.message, planned, driven, unfinished, message.run_log)


def _schedule_message(result: Result) -> msg.Schedule:
    return msg.Schedule(
        objective=result.objective,
        value=float(result.value),
        lower_bound=float(result.lower_bound),
        status=result.status,
        evaluations=int(result.evaluations),
        seconds=float(result.seconds),
        operations=[_operation_message(entry) for entry in result.schedule.operations],
        trips=[msg.Trip(**_fields(trip)) for trip in result.schedule.trips],
        **{name: float(getattr(result.metrics, name)) for name in ("makespan", "loaded", "travel")},
        tardiness=float(result.metrics.tardiness or 0.0),
        has_due_dates=result.metrics.tardiness is not None,
    )


def _operation_message(work: ScheduledOperation) -> msg.Operation:
    arrives = float(work.start if work.arrives is None else work.arrives)
    return msg.Operation(**_fields(work), arrives=arrives)


def _fields(entry: ScheduledOperation | Trip) -> dict[str, str | float]:
    """A message has no None, and its C side aborts on an int in place of a float."""
    names = {name: value or "" for name, value in asdict(entry).items() if name != "arrives"}
    return names | {"start": float(entry.start), "end": float(entry.end)}


def _read_schedule(message: msg.Schedule) -> Result | None:
    if not message.objective:
        return None
    operations = tuple(
        ScheduledOperation(
            o.part,
            o.operation,
            o.machine,
            o.tool or None,
            o.tad or None,
            o.start,
            o.end,
            None if o.arrives == o.start else o.arrives,
        )
        for o in message.operations
    )
    trips = tuple(
        Trip(t.robot, t.part or None, t.origin, t.destination, t.start, t.end)
        for t in message.trips
    )
    tardiness = message.tardiness if message.has_due_dates else None
    return Result(
        Schedule(operations, trips),
        message.objective,
        Metrics(message.makespan, message.loaded, message.travel, tardiness),
        message.lower_bound,
        message.status,
        message.evaluations,
        message.seconds,
    )
