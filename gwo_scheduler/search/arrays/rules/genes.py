"""Genes from routings, and from other genes."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from gwo_scheduler.search.arrays.compilation import Records
from gwo_scheduler.search.arrays.network import Network
from gwo_scheduler.search.arrays.rules.board import GENE, Board, gene_count, turn_count
from gwo_scheduler.search.arrays.rules.rule_arrays import Rules
from gwo_scheduler.search.arrays.shop import Shop


def genes_for(shop: Shop, rules: Rules, routings: Sequence[Sequence[int]]) -> Records:
    """Each part takes the options of its routing. The parts come one after another."""
    genes, count = np.zeros(gene_count(shop, rules), GENE), len(shop.operations)
    taken = np.array([option for routing in routings for option in routing], np.int64)
    done = shop.options["operation"][taken]
    options, is_taken = shop.operations["first_option"].copy(), np.zeros(count, bool)
    options[done], is_taken[done] = taken, True
    order = np.arange(count)
    for part in np.flatnonzero(shop.parts["reorderable"]).tolist():
        network = Network(shop, part)
        wanted = shop.options["operation"][list(routings[part])].tolist()
        span = range(network.first, network.first + network.count)
        order[span.start : span.stop] = network.in_order(list(span), wanted)
    genes["option"][:count], genes["is_taken"][:count] = options[order], is_taken[order]
    genes["lot"][: turn_count(shop, rules)] = shop.operations["part"].repeat(rules.turns)
    genes["arm"][: len(shop.choices)] = _arms(shop, done)
    return genes


def _arms(shop: Shop, done: NDArray[np.int32]) -> list[int]:
    """For each choice, the branch with operations that are done, or else one that needs none."""
    branch_of, ends = shop.operations["branch"], shop.branches["end"].tolist()
    below = np.r_[0, np.bincount(branch_of[done], minlength=len(ends)).cumsum()].tolist()
    needs = np.bincount(branch_of, minlength=len(ends)).tolist()
    chosen = []
    for _, parent, arm, end, _ in reversed(shop.choices.tolist()):
        arms = []
        while arm < end:
            arms.append(arm)
            arm = ends[arm]
        chosen.append(min(arms, key=lambda arm: (below[arm] - below[ends[arm]], needs[arm])))
        needs[parent] += min(needs[arm] for arm in arms)
    return chosen[::-1]


def genes_for_steps(shop: Shop, rules: Rules, steps: Iterable[tuple[int, int]]) -> Records:
    """For rows of (option, 1 for the move to it or 0 for its work)."""
    owners = shop.operations["part"][shop.options["operation"]].tolist()
    rows = [(option, is_move) for option, is_move in steps if rules.turns == 2 or not is_move]
    routings: list[list[int]] = [[] for _ in shop.parts]
    for option, is_move in rows:
        routings[owners[option]] += [] if is_move else [option]
    genes = genes_for(shop, rules, routings)
    positions = {option: at for at, option in enumerate(genes["option"][: len(shop.operations)])}
    called = (shop.parts["first_operation"] * rules.turns).tolist()
    turns: list[int] = []
    for option, is_move in rows:
        lot, goal = owners[option], (positions[option] + 1) * rules.turns - is_move
        turns += [lot] * (goal - called[lot])
        called[lot] = goal
    for lot, end in enumerate(shop.parts["end_operation"].tolist()):
        turns += [lot] * (end * rules.turns - called[lot])
    genes["lot"][: len(turns)] = turns
    return genes


def in_order_of_time(rules: Rules, board: Board) -> Records:
    """The genes just played, with their turns sorted, so that neighbours in it are so in time."""
    log = board.log if rules.turns == 2 else board.log[board.log["is_work"] == 1]
    genes = board.genes.copy()
    genes["lot"][: len(log)] = log["lot"][np.argsort(log["start"], kind="stable")]
    return genes


def child(
    shop: Shop, rules: Rules, one: Records, other: Records, kept: NDArray[np.bool_]
) -> Records:
    """The `kept` lots have their plans and turns from `one`. The rest follow as in the `other`."""
    genes, turns, count = one.copy(), turn_count(shop, rules), len(shop.operations)
    ours, theirs = genes["lot"][:turns], other["lot"][:turns]
    ours[~kept[ours]] = theirs[~kept[theirs]]
    positions = ~kept[shop.operations["part"]]
    for field in ("option", "is_taken", "robot"):
        genes[field][:count][positions] = other[field][:count][positions]
    choices = (~kept).repeat(shop.parts["end_choice"] - shop.parts["first_choice"])
    genes["arm"][: len(choices)][choices] = other["arm"][: len(choices)][choices]
    return genes
