"""A plan as genes, and the board on which the decoder plays it.

A lot has two steps for each of its operations: the move to the machine, and the work. The steps of
operations that its plan leaves out do nothing.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gwo_scheduler.search.arrays.compilation import Records, bundle
from gwo_scheduler.search.arrays.rules.rule_arrays import Rules
from gwo_scheduler.search.arrays.shop import Shop, record_type

# Three strings side by side. Any order of the first is a plan.
GENE = record_type(
    lot=np.int32,  # per turn: a lot's k-th turn is its k-th step, or operation
    option=np.int32,  # per position: each lot's range holds all its operations, in an allowed order
    is_taken=np.int32,  # likewise: whether the plan does it
    robot=np.int32,  # likewise: from 1, or 0 for the one that can fetch the lot first
    arm=np.int32,  # per choice: the branch that is taken
)
LOT = record_type(
    ready=np.int64,
    place=np.int64,
    slot=np.int64,  # or -1
    step=np.int64,  # its next: twice the position, plus 1 for the work
    called=np.int64,  # the step that its turns so far ask for
    last=np.int64,  # the position of its plan's last operation
    depth=np.int64,  # from 1 in the chain of lots that wait for each other, or 0
    has_escaped=np.int64,
    # Of the move that it is about to make.
    leaves=np.int64,
    duration=np.int64,
    robot=np.int64,  # or -1
)
MACHINE = record_type(
    free=np.int64,
    set_up=np.int64,  # the place that stands for its tool and TAD
    work=np.int64,
    row=np.int64,
    closes=np.int64,  # with `opens`, its next closed period
    opens=np.int64,
    room=np.int64,  # slots that no lot holds
    spare=np.int64,  # the same, in a trial
)
SLOT = record_type(free=np.int64, lot=np.int64)
ROBOT = record_type(free=np.int64, place=np.int64, is_claimed=np.int64)
# `origin` is the place that a move leaves. A step that does nothing has `option` -1.
STEP = record_type(
    start=np.int64,
    end=np.int64,
    lot=np.int32,
    option=np.int32,
    is_work=np.int32,
    origin=np.int32,
    robot=np.int32,
)
TOTALS = record_type(
    makespan=np.int64, driving=np.int64, work=np.int64, steps=np.int64, out_of_turn=np.int64
)


@bundle
class Board(NamedTuple):
    """One thread's working memory."""

    lots: Records
    machines: Records  # per place
    slots: Records
    robots: Records
    finishes: NDArray[np.int64]  # per order
    chain: NDArray[np.int64]  # each lot in it waits for the slot of the next
    log: Records  # the steps as they were made
    totals: Records  # one
    branches: NDArray[np.bool_]  # whether each is taken
    genes: Records  # of the plan that is being tried


def turn_count(shop: Shop, rules: Rules) -> int:
    return rules.turns * len(shop.operations)


def gene_count(shop: Shop, rules: Rules) -> int:
    return max(turn_count(shop, rules), len(shop.choices))


def new_board(shop: Shop, rules: Rules) -> Board:
    lots = len(shop.parts)
    return Board(
        lots=np.zeros(lots, LOT),
        machines=np.zeros(len(rules.stations), MACHINE),
        slots=np.zeros(len(rules.slots), SLOT),
        robots=np.zeros(shop.robots, ROBOT),
        finishes=np.zeros(lots, np.int64),
        chain=np.zeros(lots, np.int64),
        log=np.zeros(2 * len(shop.operations), STEP),
        totals=np.zeros(1, TOTALS),
        branches=np.zeros(len(shop.branches), np.bool_),
        genes=np.zeros(gene_count(shop, rules), GENE),
    )
