"""Simulated annealing on a wolf's genes. Each move is decoded whole."""

from gwo_scheduler.search.arrays.compilation import Record, Records, inner, kernel
from gwo_scheduler.search.arrays.randomness import exponential, run_length, uniform
from gwo_scheduler.search.arrays.rules.board import Board
from gwo_scheduler.search.arrays.rules.decoder import copy_genes, decode, turns_as_played
from gwo_scheduler.search.arrays.rules.rule_arrays import Rules
from gwo_scheduler.search.arrays.shop import Shop
from gwo_scheduler.search.arrays.task_list import WORST, copy_score
from gwo_scheduler.search.hybrid.annealing.kernels.wolf_arrays import (
    Pack,
    beats,
    energy,
    slot_for_find,
)
from gwo_scheduler.search.hybrid.annealing.rule_kernels.gene_moves import mutate

# Chances.
_FURTHER_CHANGE = 0.3
_MEND_DEADLOCK = 0.25


@kernel
def anneal_genes(
    shop: Shop, rules: Rules, board: Board, pack: Pack, own: Records, trials: Records, index: int
) -> None:
    """Gives one wolf a turn. `own[0]` is its record, with the number of moves as its `cursor`."""
    wolf, trial, genes, score = own[0], trials[0], pack.lists[index], pack.scores[index]
    wolf.setbacks, is_settled = 0, True
    copy_genes(board.genes, genes)
    for _ in range(wolf.cursor):
        # Steps that were made out of turn get those turns, or they would drift.
        if not is_settled:
            turns_as_played(rules, board)
        for _ in range(run_length(wolf, _FURTHER_CHANGE) if is_settled else 0):
            mutate(shop, rules, board, wolf)
        is_mended = not is_settled or uniform(wolf) < _MEND_DEADLOCK
        decode(shop, rules, board, trial, 2 if is_mended else 1)
        wolf.evaluations += 1
        rise = energy(wolf, trial) - energy(wolf, score)
        if rise > wolf.temperature * exponential(wolf):
            copy_genes(board.genes, genes)
            is_settled = True
            continue
        if rise > 0 and wolf.heeds_makespan:
            wolf.setbacks += trial.makespan > score.makespan
        elif rise > 0:
            wolf.setbacks += trial.driving > score.driving
        is_feasible = trial.makespan < WORST
        is_settled = not (is_settled and is_feasible and board.totals[0].out_of_turn)
        _keep(board, trial, genes, score)
        if beats(pack.makespan_first, trial, pack.best_scores[index]):
            _keep(board, trial, pack.best_lists[index], pack.best_scores[index])
        slot = slot_for_find(pack, index, trial) if len(pack.front) > 0 and is_feasible else -1
        if slot >= 0:
            _keep(board, trial, pack.find_lists[index, slot], pack.find_scores[index, slot])


@inner
def _keep(board: Board, trial: Record, genes: Records, score: Record) -> None:
    copy_genes(genes, board.genes)
    copy_score(score, trial)
