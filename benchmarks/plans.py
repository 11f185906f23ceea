"""A part's plans, listed one by one: for the plain methods that the search is compared with."""

import itertools

from gwo_scheduler.model.part import Branch


def plans(branch: Branch) -> list[set[str]]:
    """Each set of operations that completes the branch."""
    per_choice = [[plan for arm in choice for plan in plans(arm)] for choice in branch.choices]
    return [set(branch.operations).union(*picked) for picked in itertools.product(*per_choice)]
