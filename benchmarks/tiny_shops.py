"""Seeded tiny flexible shops with one or two robots, as mappings for `load_cell`."""

import random
from typing import Any


def tiny_shop(seed: int, most_operations: int = 14) -> dict[str, Any]:
    """From shops that robots bound to shops that machines do. Trips need not be symmetric."""
    chance = random.Random(seed)
    machines = [f"M{number}" for number in range(1, chance.randint(3, 5) + 1)]
    longest, most_ways = chance.choice([12, 25, 60]), chance.choice([2, 3, 3])
    parts: dict[str, Any] = {}
    left = chance.randint(most_operations - 4, most_operations)
    while left:
        steps = min(left, chance.randint(2, 4))
        parts[f"P{len(parts) + 1}"] = {
            "operations": {
                f"op{step}": _times(chance, machines, longest, most_ways) for step in range(steps)
            }
        }
        left -= steps
    return {
        "name": f"tiny-{seed}",
        "machines": machines,
        "parts": parts,
        "depot": "store",
        "travel": _travel(chance, ["store", *machines]),
        "robots": 1 + seed % 2,
        "objective": "makespan",
    }


def _times(
    chance: random.Random, machines: list[str], longest: int, most_ways: int
) -> dict[str, int]:
    usual = chance.randint(longest // 4, longest)
    able = chance.sample(machines, chance.randint(most_ways - 1, most_ways))
    return {machine: round(usual * chance.uniform(0.75, 1.25)) for machine in able}


def _travel(chance: random.Random, stations: list[str]) -> dict[str, Any]:
    spots = chance.sample([(x, y) for x in range(7) for y in range(5)], len(stations))
    rows = [
        [abs(x - u) + abs(y - v) + chance.randint(1, 4) * ((x, y) != (u, v)) for u, v in spots]
        for x, y in spots
    ]
    return {"to": stations, "from": dict(zip(stations, rows, strict=True))}
