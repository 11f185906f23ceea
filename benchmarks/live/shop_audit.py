"""What the checker can't see in a run's record: where the robot was sent, and the set-ups made."""

from collections.abc import Iterator

from gwo_scheduler.dispatch import events as ev
from gwo_scheduler.dispatch.events.run_history import RunHistory
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.schedule import ScheduledOperation
from gwo_scheduler.model.set_ups import SetUps


def shop_faults(cell: Cell, history: RunHistory) -> list[str]:
    """`cell` has the run's lots."""
    return [*_crowding(cell, history), *_missing_set_ups(cell, history)]


def _crowding(cell: Cell, history: RunHistory) -> Iterator[str]:
    """A lot counts at a machine from the moment that the robot is sent there with it."""
    assert cell.transport
    moves = list(_moves(history))
    last = {lot: index for index, (_, lot, _) in enumerate(moves)}
    staying = last.keys() if cell.transport.return_to_depot else history.state.unfinished()
    places: dict[str, str] = {}
    for index, (time, lot, station) in enumerate(moves):
        places[lot] = station
        present = [name for name, place in places.items() if place == station]
        if station in cell.places and len(present) > cell.places[station]:
            yield f"at {time} {station} has too few places for {', '.join(present)}"
        if index == last[lot] and lot not in staying:
            del places[lot]


def _moves(history: RunHistory) -> Iterator[tuple[float, str, str]]:
    working = {}
    for event in history.events:
        match event:
            case ev.RobotSent(part=str(lot)):
                yield event.time, lot, event.station
            case ev.OperationStarted(operation=work):
                working[work.machine] = work.part
                yield event.time, work.part, work.machine
            case ev.OperationDone():
                yield event.time, working[event.machine], event.machine


def _missing_set_ups(cell: Cell, history: RunHistory) -> Iterator[str]:
    """Each step must follow from the machine's last whole set-up or operation."""
    set_ups = SetUps(cell)
    state: dict[str, ScheduledOperation] = {}
    begun: dict[str, ScheduledOperation] = {}
    for event in history.events:
        if isinstance(event, ev.MachineDown):
            set_up = begun.pop(event.machine, None)
            if set_up and set_up.end <= event.time:
                state[event.machine] = set_up
        if not isinstance(event, ev.SetUpStarted | ev.OperationStarted):
            continue
        step, machine = event.operation, event.operation.machine
        calendar, set_up = cell.calendar(machine), begun.pop(machine, None)
        if set_up and set_up.end <= step.start + 1e-6:
            state[machine] = set_up
        time = 0.0
        if isinstance(event, ev.SetUpStarted):
            begun[machine], time = step, calendar.open_time(step.start, step.end)
        if time < set_ups.time(state.get(machine), step) - 1e-5:
            yield f"at {event.time} {machine} is not set up for {step.part}"
        if not calendar.open_time(step.start, step.start + 1e-3):
            yield f"at {event.time} {machine} begins while it is closed"
        if isinstance(event, ev.OperationStarted):
            state[machine] = step
