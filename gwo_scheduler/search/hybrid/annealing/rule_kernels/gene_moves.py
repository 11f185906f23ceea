"""Small random changes of a plan's genes. Every result is a plan."""

from gwo_scheduler.search.arrays.compilation import Record, Records, inner, signed
from gwo_scheduler.search.arrays.randomness import below, run_length, uniform
from gwo_scheduler.search.arrays.rules.board import Board
from gwo_scheduler.search.arrays.rules.rule_arrays import Rules
from gwo_scheduler.search.arrays.shop import Shop, precedes

# A move is of the first kind that its draw is below, and that can change something.
_OPTION, _ROBOT, _BRANCH, _REORDER, _EXCHANGE = 0.25, 0.32, 0.37, 0.42, 0.52
# Chances, for a move of turns.
_WHOLE_LOT = 0.3
_GATHER = 0.5
_AFTER_NEW_OPTION = 0.4


@inner
def mutate(shop: Shop, rules: Rules, board: Board, wolf: Record) -> None:
    genes, turns = board.genes, rules.turns * len(shop.operations)
    position, kind = below(wolf, len(shop.operations)), uniform(wolf)
    operation = shop.operations[shop.options[genes[position].option].operation]
    number, ways = signed(operation.part), signed(operation.end_option - operation.first_option)
    part = shop.parts[number]
    if kind < _OPTION and ways > 1 and genes[position].is_taken:
        way = genes[position].option - operation.first_option + 1 + below(wolf, ways - 1)
        genes[position].option = operation.first_option + way % ways
        if uniform(wolf) >= _AFTER_NEW_OPTION:
            return
    elif _OPTION <= kind < _ROBOT and shop.robots > 1:
        genes[position].robot = below(wolf, shop.robots + 1)
        return
    elif _ROBOT <= kind < _BRANCH and part.first_choice < part.end_choice:
        _change_branch(shop, board, part, wolf)
        return
    elif _BRANCH <= kind < _REORDER and part.reorderable:
        _reorder(shop, genes, part, position, wolf)
        return
    skipped = (position - part.first_operation) * rules.turns + below(wolf, rules.turns)
    count = run_length(wolf, 0.5)
    distance = int(float(turns) ** uniform(wolf))
    is_earlier = uniform(wolf) < 0.5
    turn = _find(genes, number, skipped)
    if _REORDER <= kind < _EXCHANGE:
        other = min(max(turn + (-distance if is_earlier else distance), 0), turns - 1)
        _exchange(shop, rules, genes, number, signed(genes[other].lot))
        return
    if uniform(wolf) < _WHOLE_LOT:
        count = turns
        if uniform(wolf) < 0.5:
            own = (part.end_operation - part.first_operation) * rules.turns
            turn = _find(genes, number, 0 if is_earlier else own - 1)
    step = -1 if is_earlier else 1
    _shift(genes, turns, turn, step, distance, count, uniform(wolf) < _GATHER)


@inner
def _find(genes: Records, number: int, skipped: int) -> int:
    turn = -1
    while skipped >= 0:
        turn += 1
        skipped -= genes[turn].lot == number
    return turn


@inner
def _shift(
    genes: Records, turns: int, turn: int, step: int, distance: int, count: int, gather: bool
) -> None:
    """Moves a turn, and those of its lot that trail it: by the same distance, or up behind it."""
    number, limit = genes[turn].lot, 0 if step < 0 else turns - 1
    while count and 0 <= turn < turns:
        if genes[turn].lot == number:
            moved = (limit - turn) * step
            if not (gather and distance < 0):
                moved = min(moved, abs(distance))
            end = turn + step * moved
            for at in range(turn, end, step):
                genes[at].lot = genes[at + step].lot
            genes[end].lot = number
            # The sign tells that the first has been moved.
            count, limit, distance = count - 1, end - step, -abs(distance)
        turn -= step


@inner
def _exchange(shop: Shop, rules: Rules, genes: Records, one: int, other: int) -> None:
    """Two lots take each other's turns, as far as both have them."""
    a, b = shop.parts[one], shop.parts[other]
    fewest = min(a.end_operation - a.first_operation, b.end_operation - b.first_operation)
    of_one = of_other = signed(fewest) * rules.turns
    for turn in range(rules.turns * len(shop.operations) if one != other else 0):
        if genes[turn].lot == one and of_one:
            genes[turn].lot, of_one = other, of_one - 1
        elif genes[turn].lot == other and of_other:
            genes[turn].lot, of_other = one, of_other - 1


@inner
def _change_branch(shop: Shop, board: Board, part: Record, wolf: Record) -> None:
    genes, is_taken = board.genes, board.branches
    index = part.first_choice + below(wolf, part.end_choice - part.first_choice)
    choice, arm = shop.choices[index], signed(genes[index].arm)
    for _ in range(1 + below(wolf, choice.arms - 1)):
        arm = signed(shop.branches[arm].end)
        if arm == choice.end_branch:
            arm = signed(choice.first_branch)
    genes[index].arm = arm
    for branch in range(part.root, shop.branches[part.root].end):
        is_taken[branch] = branch == part.root
    for each in range(part.first_choice, part.end_choice):
        is_taken[genes[each].arm] = is_taken[shop.choices[each].parent]
    for position in range(part.first_operation, part.end_operation):
        operation = shop.operations[shop.options[genes[position].option].operation]
        genes[position].is_taken = is_taken[operation.branch]


@inner
def _reorder(shop: Shop, genes: Records, part: Record, position: int, wolf: Record) -> None:
    """Moves an operation past some of its lot's others, as far as precedences let it."""
    step = -1 if uniform(wolf) < 0.5 else 1
    for _ in range(run_length(wolf, 0.5)):
        first = min(position, position + step)
        if first < part.first_operation or first + 1 >= part.end_operation:
            return
        a, b = genes[first], genes[first + 1]
        earlier, later = shop.options[a.option].operation, shop.options[b.option].operation
        if precedes(shop, signed(earlier), signed(later)):
            return
        a.option, b.option = b.option, a.option
        a.is_taken, b.is_taken = b.is_taken, a.is_taken
        position += step
