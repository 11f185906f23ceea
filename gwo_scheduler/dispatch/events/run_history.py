"""A run's events, each stored before anything acts on it."""

from collections.abc import Callable, Iterator, Sequence

from gwo_scheduler.dispatch import events as ev
from gwo_scheduler.dispatch.narration import narrate
from gwo_scheduler.dispatch.state import State
from gwo_scheduler.model.cell import Cell, Transport
from gwo_scheduler.model.schedule import Result, measure
from gwo_scheduler.model.story import Downtime, Happening, Pause, Story, TrackPoint

Store = Callable[[ev.Event], None]


class Journal:
    def __init__(self, history: Sequence[ev.Event], store: Store = lambda _: None) -> None:
        """`history` starts with the run's `Began`, and is stored already."""
        began, *rest = history
        assert isinstance(began, ev.Began)
        self.state = State(began)
        self.events: list[ev.Event] = [began]
        self.happenings: list[Happening] = []
        self._store = store
        for event in rest:
            self.replay(event)

    def add(self, event: ev.Event) -> None:
        self._store(event)
        self.replay(event)

    def replay(self, event: ev.Event) -> None:
        happening = narrate(event, self.state)
        self.state.apply(event)
        self.events.append(event)
        if happening:
            self.happenings.append(happening)

    def driven(self) -> Result:
        """What has been completed, with the times that really passed."""
        state, began = self.state, self.state.began
        cell = Cell(began.cell, began.machines, (), Transport({}, loading_time=began.handling))
        status = "feasible" if state.ending and state.ending.success else "incomplete"
        schedule = state.driven
        return Result(schedule, began.plan.objective, measure(cell, schedule), status=status)

    def story(self) -> Story:
        state, began = self.state, self.state.began
        seen = (event for event in self.events if isinstance(event, ev.RobotSeen))
        return Story(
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
            happenings=tuple(sorted(self.happenings, key=lambda happening: happening.time)),
            track=tuple(TrackPoint(at.time, at.x, at.y, at.heading) for at in seen),
            pauses=tuple(self._pauses()),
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
