"""The local search's view of a task list: a cursor that sweeps it from start to end.

Behind the cursor, the lanes say when everything is free. Ahead of it, each task knows its tail:
the longest chain from its start to the schedule's end. A move rewrites a short window at the
cursor. Timing that window and adding the tails beyond it gives the new makespan exactly, at a cost
that doesn't grow with the length of the list.

`tasks` holds the tasks behind the cursor, a gap, those ahead of it, a sentinel, and then spare
tasks for moves to fill. The gap lets a window change its length.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gwo_scheduler.search.arrays.compilation import Record, Records, bundle, inner
from gwo_scheduler.search.arrays.shop import Shop, record_type
from gwo_scheduler.search.arrays.task_list import (
    LANE,
    TASK,
    copy_task,
    effort,
    perform,
    reset_lanes,
    task_capacity,
)

LINK = record_type(
    start=np.int64,  # as last timed; a change before it may have shifted it since
    tail=np.int64,
    driving=np.int64,  # of this task and all later ones, less the changeovers that lead into them
    work=np.int64,
    next_of_part=np.uint32,
    next_on_resource=np.uint32,
)
STATE = record_type(
    stream=np.uint64,
    behind=np.int64,  # how many tasks are behind the cursor
    cursor=np.int64,
    end=np.int64,  # the sentinel's index
    driving_behind=np.int64,
    work_behind=np.int64,
    makespan=np.int64,
    driving=np.int64,
    work=np.int64,
    window_length=np.int64,
    window_end=np.int64,  # the window replaces the tasks from the cursor up to this one
    makespan_weight=np.float64,
    driving_weight=np.float64,
    work_weight=np.float64,
    temperature=np.float64,
    margin=np.float64,
    allowance=np.float64,  # how much energy the move now being tried may add
    rise=np.float64,  # how much the last move taken added
)


@bundle
class Sweep(NamedTuple):
    """One thread's working memory."""

    state: Records  # one record
    tasks: Records
    links: Records
    lanes: Records  # at the cursor
    trial: Records  # at the window's end
    window: NDArray[np.uint32]  # indices into tasks
    staged: Records
    latest: NDArray[np.int64]  # per part: its last task behind the cursor, or -1
    done: NDArray[np.bool_]  # per operation: whether it is behind the cursor
    marks: NDArray[np.int8]  # per window entry, lane or branch, as a move needs
    numbers: NDArray[np.int64]  # four rows for moves to use


def new_sweep(shop: Shop) -> Sweep:
    capacity = task_capacity(shop)
    state = np.zeros(1, STATE)
    state["end"] = capacity
    return Sweep(
        state=state,
        tasks=np.zeros(2 * capacity + 1, TASK),
        links=np.zeros(capacity + 1, LINK),
        lanes=np.zeros(shop.lanes, LANE),
        trial=np.zeros(shop.lanes, LANE),
        window=np.zeros(capacity, np.uint32),
        staged=np.zeros(capacity, TASK),
        latest=np.zeros(len(shop.parts), np.int64),
        done=np.zeros(len(shop.operations), np.bool_),
        marks=np.zeros((2, max(capacity, shop.lanes, len(shop.branches))), np.int8),
        numbers=np.zeros((4, max(capacity, shop.lanes) + 1), np.int64),
    )


@inner
def rewind(shop: Shop, sweep: Sweep) -> None:
    """Starts a sweep of the tasks behind the cursor, first sorting them by time.

    Neighbours in the list are then neighbours in time. An operation stays as close behind its trip
    as its machine allows, so that the two tend to move together.
    """
    state, tasks, lanes = sweep.state[0], sweep.tasks, sweep.lanes
    keys, lane_keys, starts, order = (
        sweep.numbers[0],
        sweep.numbers[1],
        sweep.numbers[2],
        sweep.window,
    )
    count = state.behind
    reset_lanes(shop, lanes)
    for lane in range(shop.lanes):
        lane_keys[lane] = -1
    for part in range(len(shop.parts)):
        sweep.latest[part] = -1
    state.makespan = state.driving = state.work = 0
    for index in range(count):
        task = tasks[index]
        end, driving, work = perform(shop, lanes, task)
        state.makespan = max(state.makespan, end)
        state.driving += driving
        state.work += work
        starts[index] = key = end - task.duration
        if task.is_trip:
            sweep.latest[task.part] = index
        elif sweep.latest[task.part] >= 0:
            key = max(lane_keys[task.part], lane_keys[task.resource])
        keys[index] = lane_keys[task.part] = lane_keys[task.resource] = key
        copy_task(sweep.staged[index], task)
        place = index
        while place > 0 and keys[order[place - 1]] > key:
            order[place] = order[place - 1]
            place -= 1
        order[place] = index

    state.cursor = state.end - count
    state.behind = state.driving_behind = state.work_behind = 0
    for index in range(count):
        copy_task(tasks[state.cursor + index], sweep.staged[order[index]])
        sweep.links[state.cursor + index].start = starts[order[index]]
    reset_lanes(shop, lanes)
    for lane in range(shop.lanes):
        lanes[lane].upcoming = state.end
    for part in range(len(shop.parts)):
        sweep.latest[part] = -1
    for operation in range(len(shop.operations)):
        sweep.done[operation] = False
    _link(shop, sweep, state.end)


@inner
def _link(shop: Shop, sweep: Sweep, end: int) -> None:
    """Links the tasks from the cursor up to `end`, given the lanes' upcoming tasks at `end`."""
    tasks, links, lanes = sweep.tasks, sweep.links, sweep.lanes
    for index in range(end - 1, sweep.state[0].cursor - 1, -1):
        task, link = tasks[index], links[index]
        link.next_of_part = lanes[task.part].upcoming
        link.next_on_resource = lanes[task.resource].upcoming
        lanes[task.part].upcoming = lanes[task.resource].upcoming = index
        changeover = shop.changeover[task.exit, tasks[link.next_on_resource].entry]
        link.tail = task.duration + max(
            links[link.next_of_part].tail, changeover + links[link.next_on_resource].tail
        )
        driving, work = effort(shop, task, changeover)
        link.driving = links[index + 1].driving + driving
        link.work = links[index + 1].work + work


@inner
def advance(shop: Shop, sweep: Sweep) -> None:
    state = sweep.state[0]
    task, link = sweep.tasks[state.cursor], sweep.links[state.cursor]
    _, driving, work = perform(shop, sweep.lanes, task)
    state.driving_behind += driving
    state.work_behind += work
    sweep.lanes[task.part].upcoming = link.next_of_part
    sweep.lanes[task.resource].upcoming = link.next_on_resource
    sweep.latest[task.part] = state.behind
    if not task.is_trip:
        sweep.done[shop.options[task.option].operation] = True
    copy_task(sweep.tasks[state.behind], task)
    state.behind += 1
    state.cursor += 1


@inner
def copy_lanes(target: Records, source: Records, first: int, end: int) -> None:
    for lane in range(np.uint64(first), np.uint64(end)):
        target[lane].free = source[lane].free
        target[lane].place = source[lane].place
        target[lane].upcoming = source[lane].upcoming


@inner
def try_window(shop: Shop, sweep: Sweep) -> bool:
    """Times the window, and takes it into the list if its energy is within the allowance."""
    state, tasks, links, trial = sweep.state[0], sweep.tasks, sweep.links, sweep.trial
    copy_lanes(trial, sweep.lanes, 0, shop.lanes)
    for index in range(np.uint64(state.cursor), np.uint64(state.window_end)):
        trial[tasks[index].part].upcoming = links[index].next_of_part
        trial[tasks[index].resource].upcoming = links[index].next_on_resource
    driving = state.driving_behind + links[state.window_end].driving
    work = state.work_behind + links[state.window_end].work
    starts = sweep.numbers[0]
    for index in range(state.window_length):
        task = tasks[sweep.window[index]]
        end, more_driving, more_work = perform(shop, trial, task)
        starts[index] = end - task.duration
        driving += more_driving
        work += more_work

    # A machine or robot with nothing ahead doesn't count: it may only have been busy at the start.
    makespan = 0
    for index in range(np.uint64(shop.first_robot), np.uint64(shop.lanes)):
        lane = trial[index]
        empty = shop.changeover[lane.place, tasks[lane.upcoming].entry]
        end = lane.free + empty + links[lane.upcoming].tail
        makespan = max(makespan, end if lane.upcoming < state.end else 0)
        driving += shop.count_empty * empty
    if _energy_change(state, makespan, driving, work) > state.allowance:
        return False
    for index in range(np.uint64(len(shop.parts)), np.uint64(shop.first_robot)):
        lane = trial[index]
        changeover = shop.changeover[lane.place, tasks[lane.upcoming].entry]
        end = lane.free + changeover + links[lane.upcoming].tail
        makespan = max(makespan, end if lane.upcoming < state.end else 0)
        work += changeover
    for part in range(len(shop.parts)):
        makespan = max(makespan, trial[part].free + links[trial[part].upcoming].tail)
    if _energy_change(state, makespan, driving, work) > state.allowance:
        return False

    state.rise = _energy_change(state, makespan, driving, work)
    state.makespan, state.driving, state.work = makespan, driving, work
    for index in range(state.window_length):
        copy_task(sweep.staged[index], tasks[sweep.window[index]])
    state.cursor = state.window_end - state.window_length
    for index in range(state.window_length):
        copy_task(tasks[state.cursor + index], sweep.staged[index])
        links[state.cursor + index].start = starts[index]
    for index in range(shop.lanes):
        sweep.lanes[index].upcoming = trial[index].upcoming
    _link(shop, sweep, state.window_end)
    return True


@inner
def _energy_change(state: Record, makespan: int, driving: int, work: int) -> float:
    return float(
        state.makespan_weight * (makespan - state.makespan)
        + state.driving_weight * (driving - state.driving)
        + state.work_weight * (work - state.work)
    )


@inner
def store(sweep: Sweep, target: Records, score: Record) -> None:
    """Copies the whole list out, without its gap."""
    state = sweep.state[0]
    for index in range(state.behind):
        copy_task(target[index], sweep.tasks[index])
    for index in range(state.cursor, state.end):
        copy_task(target[index - state.cursor + state.behind], sweep.tasks[index])
    score.makespan, score.driving, score.work = state.makespan, state.driving, state.work
    score.length = state.behind + state.end - state.cursor
