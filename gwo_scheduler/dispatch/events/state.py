"""How a run stands. Only its events change it, so a log brings it back exactly."""

from collections import Counter, defaultdict, deque
from dataclasses import dataclass, replace

from gwo_scheduler.dispatch.events import kinds as ev
from gwo_scheduler.model.schedule import Schedule, ScheduledOperation, Trip

_ROBOT = "R1"


@dataclass
class RobotState:
    place: str | None = None  # the station that it rests at
    target: str | None = None  # of its leg, until it has put its load down there
    load: str | None = None
    is_leaving: bool = False  # it has the word, but may not have picked its load up yet
    is_bound: bool = False  # its load may lie at the target already, so it must not turn away
    knows_it_is_down: bool = False  # of its target, which only has to hold its load
    origin: str | None = None  # the last station that it was at
    trip_start: float | None = None
    since: float = 0.0  # its last departure, arrival or putting down
    leg_seconds: float = 0.0
    leg_grace: float = 0.0

    @property
    def is_driving(self) -> bool:
        return self.place is None and self.target is not None


class State:
    def __init__(self, began: ev.Began) -> None:
        self.began = began
        self.time = 0.0
        self.clock_zero: float | None = None  # None until the robot is at its first station
        self.ending: ev.Ended | None = None
        self.is_paused = False
        self.restarted_at = 0.0
        self.originals = dict(began.parts)
        self.lots = dict(began.lots)
        self.joined = dict.fromkeys(began.parts, 0.0)

        # What is left of the plan.
        self.due_on: defaultdict[str, deque[ScheduledOperation]] = defaultdict(deque)
        self.due_for: defaultdict[str, deque[ScheduledOperation]] = defaultdict(deque)
        self.errands: deque[Trip] = deque()  # the loaded trips
        self.waiting: dict[str, str] = {}
        self.courses: dict[str, list[str]] = {}  # each part's operations in its last whole plan
        self.is_makeshift = False
        self.planned_at = 0.0
        self.held_until = 0.0  # no operation starts earlier
        self.overrun = 0.0  # of the operations and legs that ended since the plan
        self.upsets: list[str] = []  # the reasons for a new plan
        self.leg = 0
        self.legs = 0

        # Each part's station, or None while the robot has it.
        self.places: dict[str, str | None] = {p: began.depot for p in began.parts if began.depot}
        self.touched: set[str] = set()  # parts that have been worked on or moved
        self.free_at = dict(self.joined)
        self.fetched_at: dict[str, float] = {}  # when the robot last took a part from a station
        self.running: dict[str, ev.OperationStarted] = {}  # by machine
        self.latest_on: dict[str, ScheduledOperation] = {}
        # What each machine has been set up for since that, and when it is ready for the last.
        self.prepared: defaultdict[str, list[ScheduledOperation]] = defaultdict(list)
        self.set_up_at: dict[str, float] = {}
        self.setting_up: dict[str, ev.SetUpStarted] = {}  # until its operation starts
        self.starts = 0
        self.failures: Counter[str] = Counter()  # of operations in a row, by machine
        self.down: dict[str, float] = {}  # since when
        self.blocked: dict[str, float] = {}  # since when
        self.blockings: Counter[str] = Counter()  # in a row, by station
        self.robot = RobotState()

        self.completed: list[ScheduledOperation] = []
        self.interrupted: list[ScheduledOperation] = []
        self.set_ups: list[ScheduledOperation] = []
        self.trips: list[Trip] = []
        self._adopt(began.plan.schedule)
        if trips := began.plan.schedule.trips:
            self.robot.target = trips[0].origin

    @property
    def driven(self) -> Schedule:
        operations = sorted(self.completed, key=lambda done: (done.start, done.end))
        return Schedule(tuple(operations), tuple(self.trips))

    @property
    def has_work(self) -> bool:
        """Whether the plan has anything left."""
        return bool(self.running or self.errands or self.robot.target or any(self.due_on.values()))

    def is_in_work(self, part: str) -> bool:
        started = self.running.get(self.places.get(part) or "")
        return started is not None and started.operation.part == part

    def unfinished(self) -> dict[str, str]:
        """Each part that is not finished, with the reason."""
        planned = {trip.part for trip in self.errands} | {self.robot.load}
        return {
            part: self.waiting.get(part, "the run ended first")
            for part in self.originals
            if part in self.waiting
            or part in planned
            or part not in self.courses
            or self.due_for[part]
            or self.is_in_work(part)
        }

    def apply(self, event: ev.Event) -> None:
        time = event.time
        self.time = max(self.time, time)
        match event:
            case ev.ClockSet():
                self.clock_zero = event.clock - time
            case ev.Restarted():
                self.ending = None
                self.robot.is_bound = bool(self.robot.load and self.robot.target)
                self.restarted_at = self.held_until = time
                self.upsets.append("the run was taken up again")
            case ev.Replanned():
                self.waiting, self.is_makeshift = event.waiting, event.is_makeshift
                self.planned_at = self.held_until = time
                self._adopt(event.schedule)
            case ev.FellBehind():
                self.upsets.append("the run fell behind")
            case ev.PartAdded():
                self.originals[event.part] = event.copy_of
                if event.lot:
                    self.lots[event.part] = event.lot
                self.joined[event.part] = self.free_at[event.part] = time
                if self.began.depot:
                    self.places[event.part] = self.began.depot
                self.upsets.append(f"{event.lot.order if event.lot else event.part} was added")
            case ev.Paused():
                self.is_paused = True
            case ev.Resumed():
                self.is_paused, self.held_until = False, time
            case ev.Ended():
                self.ending = event
            case _:
                self._apply_to_machines(event)
                self._apply_to_robot(event)

    def _adopt(self, plan: Schedule) -> None:
        self.due_on.clear()
        self.due_for.clear()
        for planned in plan.operations:
            self.due_on[planned.machine].append(planned)
            self.due_for[planned.part].append(planned)
        for part in self.originals:
            due = self.due_for[part]
            if part not in self.waiting:
                self.courses[part] = [planned.operation for planned in due]
            if due and not self.began.depot and part not in self.touched:
                self.places[part] = due[0].machine
        self.errands = deque(trip for trip in plan.trips if trip.part is not None)
        robot = self.robot
        goes_on = bool(plan.trips) and robot.trip_start is not None and robot.target is None
        self.legs = self.leg + robot.is_leaving + len(plan.trips) - goes_on
        self.overrun = 0.0
        self.upsets = []

    def _apply_to_machines(self, event: ev.Event) -> None:
        time = event.time
        match event:
            case ev.SetUpStarted():
                self._prepare(event.operation, event.operation.end)
                self.setting_up[event.operation.machine] = event
                self.set_ups.append(event.operation)
            case ev.OperationStarted():
                operation = event.operation
                self.due_on[operation.machine].popleft()
                self.due_for[operation.part].popleft()
                self.running[operation.machine] = event
                self.touched.add(operation.part)
                self._prepare(operation, time)
                self.starts += 1
            case ev.OperationDone():
                expected = self.running.pop(event.machine).operation
                self.overrun += max(0.0, time - max(expected.end, self.planned_at))
                self.latest_on[event.machine] = replace(expected, end=time)
                self.completed.append(self.latest_on[event.machine])
                self.free_at[expected.part] = time
                self.failures[event.machine] = 0
                del self.prepared[event.machine], self.set_up_at[event.machine]
                if self.is_makeshift:
                    self.upsets.append("there may be room again")
            case ev.OperationInterrupted():
                expected = self.running.pop(event.machine).operation
                self.interrupted.append(replace(expected, end=time))
                self.due_on[event.machine].appendleft(expected)
                self.due_for[expected.part].appendleft(expected)
                course = self.courses.setdefault(expected.part, [])
                if expected.operation not in course:
                    course.insert(0, expected.operation)
                self.free_at[expected.part] = self.held_until = time
                self.failures[event.machine] += 1
            case ev.MachineDown():
                self.down[event.machine] = time
                self.setting_up.pop(event.machine, None)
                if self.set_up_at.get(event.machine, time) > time:
                    del self.set_up_at[event.machine]
                self.upsets.append(f"{event.machine} went down")
            case ev.MachineUp():
                del self.down[event.machine]
                self.failures[event.machine] = 0
                self.held_until = time
                self.upsets.append(f"{event.machine} came back")

    def _prepare(self, work: ScheduledOperation, ready: float) -> None:
        self.prepared[work.machine].append(work)
        self.set_up_at[work.machine] = ready
        self.setting_up.pop(work.machine, None)

    def _apply_to_robot(self, event: ev.Event) -> None:
        robot, time = self.robot, event.time
        match event:
            case ev.RobotSent():
                self._send(event)
            case ev.RobotLeft():
                if robot.load and robot.place:
                    self.fetched_at[robot.place] = time
                robot.place, robot.is_leaving, robot.since = None, False, time
                self.leg += 1
                if robot.load:
                    self.places[robot.load] = None
            case ev.RobotReached():
                self.overrun += self.leg_overrun(time)
                robot.place, robot.since, robot.is_bound = event.station, time, bool(robot.load)
                self.blockings[event.station] = 0
                if not robot.load:
                    self._end_trip(event.station, time)
            case ev.PartPutDown() if robot.load and robot.place:
                self.places[robot.load], self.free_at[robot.load] = robot.place, time
                self._end_trip(robot.place, time)
            case ev.LegAbandoned():
                robot.place = robot.target = None
            case ev.WayBlocked():
                robot.place, robot.target, robot.is_bound = None, None, False
                self.blocked[event.station] = time
                self.blockings[event.station] += 1
                self.upsets.append(f"the way to {event.station} is blocked")
            case ev.WayReopened():
                del self.blocked[event.station]
                self.upsets.append(f"the way to {event.station} may be free again")

    def leg_overrun(self, time: float) -> float:
        """How much longer than it should the present leg has taken since the plan."""
        robot = self.robot
        if not robot.is_driving or robot.trip_start is None:
            return 0.0
        due = robot.since + robot.leg_seconds + robot.leg_grace
        return max(0.0, time - max(due, self.planned_at))

    def _send(self, event: ev.RobotSent) -> None:
        robot = self.robot
        if event.part and self.errands and self.errands[0].part == event.part:
            self.errands.popleft()
        if event.part:
            self.touched.add(event.part)
        robot.target, robot.load, robot.since = event.station, event.part, event.time
        robot.is_leaving = robot.place is not None
        robot.knows_it_is_down = event.station in self.down
        robot.leg_seconds, robot.leg_grace = event.seconds, event.grace
        if robot.trip_start is None and robot.origin is not None:
            robot.trip_start = event.since

    def _end_trip(self, station: str, time: float) -> None:
        robot = self.robot
        if robot.origin is not None and robot.trip_start is not None:
            trip = Trip(_ROBOT, robot.load, robot.origin, station, robot.trip_start, time)
            self.trips.append(trip)
        self.robot = RobotState(place=station, origin=station, since=time)
