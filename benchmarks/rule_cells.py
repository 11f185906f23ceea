"""Seeded cells that mix the rules of a shop, as mappings for `load_cell`."""

import random
from collections.abc import Collection
from typing import Any

RULES = ("lots", "due", "set-ups", "places", "closed", "robots", "choices", "tools")

Fields = dict[str, Any]


def rule_cell(
    seed: int,
    products: int = 3,
    steps: int = 3,
    machines: int = 3,
    rules: Collection[str] = RULES,
) -> Fields:
    """With `lots`, some products make two. With `robots`, a quarter of the cells have none."""
    chance = random.Random(seed)
    names = [f"M{number}" for number in range(1, machines + 1)]
    span = max(12 * steps, 12 * products * steps // machines)  # about the makespan
    parts = {
        f"P{number}": _product(chance, names, steps, span, rules)
        for number in range(1, products + 1)
    }
    cell: Fields = {"name": f"rules-{seed}", "machines": names, "parts": parts}
    if "set-ups" in rules:
        cell["changeovers"] = {name: _changeovers(chance) for name in names[::2]}
    if "places" in rules:
        cell["places"] = {
            name: chance.choice([1, 1, 2]) for name in names if chance.random() < 0.85
        }
    if "closed" in rules:
        cell["closed"] = {name: _breaks(chance, span) for name in names if chance.random() < 0.7}
        cell["pausing"] = chance.random() < 0.4
    if "tools" in rules:
        cell |= {"tool_change_time": chance.randint(0, 2), "setup_time": chance.randint(0, 1)}
    if "robots" in rules and chance.random() < 0.75:
        cell |= _transport(chance, names)
    objectives = ["makespan", *["tardiness"] * 2 * ("due" in rules)]
    return cell | {"objective": chance.choice(objectives + ["travel"] * ("travel" in cell))}


def _product(
    chance: random.Random, machines: list[str], steps: int, span: int, rules: Collection[str]
) -> Fields:
    names = [f"op{number}" for number in range(1, steps + 1)]
    part: Fields = {"operations": {name: _ways(chance, machines, rules) for name in names}}
    if "choices" in rules and steps > 2 and chance.random() < 0.5:
        part["plan"] = [*names[:-2], {chance.choice(["either", "any_order"]): names[-2:]}]
    if "lots" in rules:
        part |= {"quantity": chance.choice([1, 2, 2, 3]), "lot": 2}
    if "due" in rules:
        release = chance.choice([0, 0, chance.randint(0, span // 3)])
        due = release + chance.randint(span // 4, span)
        part |= {"release": release, "due": due, "weight": chance.choice([1, 1, 2, 0.5])}
    return part


def _ways(chance: random.Random, machines: list[str], rules: Collection[str]) -> list[Fields]:
    ways = []
    for machine in chance.sample(machines, min(len(machines), chance.randint(1, 2))):
        way: Fields = {"times": {machine: chance.randint(1, 6)}}
        if "set-ups" in rules:
            way |= {"setup": chance.choice([0, 1, 2, 4]), "family": chance.choice("AB")}
        if "tools" in rules and chance.random() < 0.5:
            way |= {"tool": chance.choice(["T1", "T2"]), "tads": [chance.choice(["+z", "-z"])]}
        ways.append(way)
    return ways


def _changeovers(chance: random.Random) -> Fields:
    return {
        "start": {"A": chance.randint(0, 2)},
        "A": {"B": chance.randint(0, 5)},
        "B": {"A": chance.randint(0, 5)},
    }


def _breaks(chance: random.Random, span: int) -> list[list[int]]:
    starts = [chance.randrange(first, first + 20) for first in range(0, span, 30)]
    return [[start, start + chance.randint(2, 8)] for start in starts]


def _transport(chance: random.Random, machines: list[str]) -> Fields:
    depot = ["store"] * (chance.random() < 0.7)
    stations = [*depot, *machines]
    times = {a: [0 if a == b else chance.randint(1, 4) for b in stations] for a in stations}
    transport: Fields = {
        "travel": {"to": stations, "from": times},
        "robots": chance.randint(1, 2),
        "loading_time": chance.randint(0, 1),
    }
    if depot:
        transport |= {"depot": "store", "return_to_depot": chance.random() < 0.4}
    return transport
