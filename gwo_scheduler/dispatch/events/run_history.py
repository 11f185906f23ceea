"""A run's events, each stored before anything acts on it."""

from collections.abc import Callable, Iterator, Sequence

from gwo_scheduler.dispatch.events import kinds as ev
from gwo_scheduler.dispatch.events.logged_shop import logged_cell
from gwo_scheduler.dispatch.events.run_summary import (
    Downtime,
    Notice,
    Pause,
    RunSummary,
    TrackPoint,
)
from gwo_scheduler.dispatch.events.state import State
from gwo_scheduler.dispatch.events.wording import narrate
from gwo_scheduler.model.schedule import Result, measure

Store = Callable[[ev.Event], None]


class RunHistory:
    def __init__(self, events: Sequence[ev.Event], store: Store = lambda _: None) -> None:
        """`events` starts with the run's `Began`, and is stored already."""
        began, *rest = events
        assert isinstance(began, ev.Began)
        self.state = State(began)
        self.events: list[ev.Event] = [began]
        self.notices: list[Notice] = []
        self._store = store
        for event in rest:
            self.replay(event)

    def add(self, event: ev.Event) -> None:
        self._store(event)
        self.replay(event)

    def replay(self, event: ev.Event) -> None:
        notice = narrate(event, self.state)
        self.state.apply(event)
        self.events.append(event)
        if notice:
            self.notices.append(notice)

    def driven(self) -> Result:
        """What has been completed, with the times that really passed."""
        state, began = self.state, self.state.began
        cell = logged_cell(state)
        status = "feasible" if state.ending and state.ending.success else "incomplete"
        schedule = state.driven
        return Result(schedule, began.plan.objective, measure(cell, schedule), status=status)

    def summary(self) -> RunSummary:
        state, began = self.state, self.state.began
        seen = (event for event in self.events if isinstance(event, ev.RobotSeen))
        lots = state.lots.values()
        has_orders = any(lot.pieces > 1 or lot.due is not None for lot in lots)
        return RunSummary(
            cell=began.cell,
            machines=began.machines,
            depot=began.depot,
            parts=dict(state.joined),
            success=bool(state.ending and state.ending.success),
            message=state.ending.message if state.ending else "the run has not ended",
            duration=state.time,
            planned=began.plan,
            driven=self.driven(),
            interrupted=tuple(state.interrupted),
            downtimes=self._downtimes(),
            unfinished=state.unfinished(),
            notices=tuple(sorted(self.notices, key=lambda notice: notice.time)),
            track=tuple(TrackPoint(at.time, at.x, at.y, at.heading) for at in seen),
            pauses=tuple(self._pauses()),
            shop=logged_cell(state) if began.rules or has_orders else None,
            set_ups=tuple(state.set_ups),
        )

    def _pauses(self) -> Iterator[Pause]:
        paused_at, latest = None, 0.0
        for event in self.events:
            if isinstance(event, ev.Paused):
                paused_at = event.time
            elif isinstance(event, ev.Resumed) and paused_at is not None:
                yield Pause(paused_at, event.time)
                paused_at = None
            elif isinstance(event, ev.Restarted) and paused_at is None:
                yield Pause(latest, event.time)
            if not isinstance(event, ev.ClockSet):
                latest = max(latest, event.time)
        if paused_at is not None:
            yield Pause(paused_at, self.state.time)

    def _downtimes(self) -> tuple[Downtime, ...]:
        downtimes, since = [], {}
        for event in self.events:
            if isinstance(event, ev.MachineDown):
                since[event.machine] = event.time
            elif isinstance(event, ev.MachineUp):
                downtimes.append(Downtime(event.machine, since.pop(event.machine), event.time))
        return (*downtimes, *(Downtime(name, at, self.state.time) for name, at in since.items()))
