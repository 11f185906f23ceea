"""A run's events in words."""

from gwo_scheduler.dispatch.events import kinds as ev
from gwo_scheduler.dispatch.events.run_summary import Notice
from gwo_scheduler.dispatch.events.state import State


def narrate(event: ev.Event, state: State) -> Notice | None:
    """`state` is as it stood before the event."""
    if text := _routine(event, state):
        return Notice(event.time, text)
    text = _notable(event, state)
    return Notice(event.time, text, is_notable=True) if text else None


def list_unfinished(reasons: dict[str, str]) -> str:
    return "; ".join(f"{part} ({reason})" for part, reason in reasons.items())


def _routine(event: ev.Event, state: State) -> str | None:
    robot = state.robot
    match event:
        case ev.SetUpStarted(operation=work):
            return f"{work.machine} is set up for operation {work.operation} of {work.part}"
        case ev.OperationStarted(operation=work):
            return f"{work.machine} starts operation {work.operation} of {work.part}"
        case ev.OperationDone():
            part = state.running[event.machine].operation.part
            if not state.due_for[part] and part not in state.waiting:
                return f"{part} is finished on {event.machine}"
        case ev.RobotLeft():
            action = f"carries {robot.load}" if robot.load else "drives empty"
            return f"The robot {action} from {robot.origin} to {robot.target}"
        case ev.RobotSent() if robot.place is None:
            return f"The robot turns to {event.station}" + f" with {event.part}" * bool(event.part)
        case ev.RobotReached() if not robot.load:
            return f"The robot reaches {event.station}"
        case ev.PartPutDown():
            return f"The robot puts {robot.load} down at {robot.place}"
    return None


def _notable(event: ev.Event, state: State) -> str | None:
    match event:
        case ev.Restarted():
            return "The run is taken up again from its log"
        case ev.Replanned():
            return _new_plan(event)
        case ev.FellBehind():
            return f"The run is {event.seconds:.0f} s behind its plan"
        case ev.PartAdded():
            return f"{event.part} is added" + (_terms(event.lot) if event.lot else "")
        case ev.Paused():
            return "Paused"
        case ev.Resumed():
            return "Resumed"
        case ev.OperationInterrupted():
            work = state.running[event.machine].operation
            return f"Operation {work.operation} of {work.part} is interrupted on {work.machine}"
        case ev.MachineDown():
            return f"{event.machine} is down: {event.cause}"
        case ev.MachineUp():
            return f"{event.machine} is back"
        case ev.LegAbandoned():
            return f"The robot stops on its way to {state.robot.target}"
        case ev.WayBlocked():
            return f"The way to {event.station} is blocked: {event.cause}"
        case ev.WayReopened():
            return f"The way to {event.station} may be tried again"
        case ev.Ended():
            return f"The run ends: {event.message}"
    return None


def _terms(lot: ev.Lot) -> str:
    pieces = f", {lot.pieces:,} pieces" * (lot.pieces > 1)
    return pieces if lot.due is None else f"{pieces}, due at {lot.due:.10g} s"


def _new_plan(event: ev.Replanned) -> str:
    ends = [work.end for work in event.schedule.operations]
    ends += [trip.end for trip in event.schedule.trips]
    text = f"New plan, as {event.reason}: "
    if ends and event.is_makeshift:
        text += "parts are in each other's way, so it takes one at a time"
    else:
        text += f"it ends at {max(ends):.1f} s" if ends else "it has nothing to begin"
    return text + f". Waiting: {list_unfinished(event.waiting)}" * bool(event.waiting)
