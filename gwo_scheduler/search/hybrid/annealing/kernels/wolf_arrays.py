"""The hybrid's wolves, as compiled code sees them."""

from typing import NamedTuple

import numpy as np

from gwo_scheduler.search.arrays.compilation import Record, Records, bundle, inner
from gwo_scheduler.search.arrays.shop import record_type

WOLF = record_type(
    stream=np.uint64,
    cursor=np.int64,  # where its last turn ended
    evaluations=np.int64,
    setbacks=np.int64,  # moves taken in its last turn that worsened what it heeds
    heeds_makespan=np.bool_,  # or else driving
    makespan_weight=np.float64,
    driving_weight=np.float64,
    work_weight=np.float64,
    temperature=np.float64,
    margin=np.float64,
)


@bundle
class Pack(NamedTuple):
    """Each array but `front` has a row per wolf."""

    wolves: Records
    lists: Records
    scores: Records
    best_lists: Records  # the best that the wolf has met
    best_scores: Records
    makespan_first: bool  # or else driving; the other breaks ties
    front: Records  # scores of the known trade-offs, when they are sought
    find_lists: Records  # schedules met in this turn that nothing known dominates
    find_scores: Records


@inner
def beats(makespan_first: bool, score: Record, other: Record) -> bool:
    if makespan_first:
        return bool((score.makespan, score.driving) < (other.makespan, other.driving))
    return bool((score.driving, score.makespan) < (other.driving, other.makespan))


@inner
def energy(wolf: Record, score: Record) -> float:
    return float(
        wolf.makespan_weight * score.makespan
        + wolf.driving_weight * score.driving
        + wolf.work_weight * score.work
    )


@inner
def slot_for_find(pack: Pack, index: int, score: Record) -> int:
    """Where to keep a new trade-off, or -1 if it is none. Free slots hold the worst of scores."""
    for known in range(len(pack.front)):
        if _dominates(pack.front[known], score):
            return -1
    slot = score.driving % pack.find_scores.shape[1]
    for other in range(pack.find_scores.shape[1]):
        if _dominates(pack.find_scores[index, other], score):
            return -1
        if _dominates(score, pack.find_scores[index, other]):
            slot = other
    return int(slot)


@inner
def _dominates(score: Record, other: Record) -> bool:
    return bool(score.makespan <= other.makespan and score.driving <= other.driving)
