"""The tables of ../shared, each against its known optimum."""

import csv

import pytest

from gwo_scheduler import InputError, check, load_cell, solve
from support import SHARED

REFUSED = {
    "22-many-instances.txt": "choose one",
    "25-uncalculated-formulas.xlsx": "no saved result",
}


def rows_in(name):
    path = SHARED / name
    return list(csv.DictReader(path.read_text().splitlines())) if path.exists() else []


def best(cell, objective):
    result = solve(cell, objective=objective, iterations=3, threads=1)
    assert check(cell, result.schedule) == []
    return getattr(result.metrics, objective)


@pytest.mark.parametrize("case", rows_in("tables/cases.csv"), ids=lambda case: case["file"])
def test_a_case_has_its_optimum(case):
    path = SHARED / "tables" / case["file"]
    if case["file"] in REFUSED:
        with pytest.raises(InputError, match=REFUSED[case["file"]]):
            load_cell(path)
        if path.suffix != ".txt":
            return
        path = f"{path}#cell01"
    cell = load_cell(path, travel=SHARED / "tables" / case["travel"] if case["travel"] else None)
    assert best(cell, case["objective"]) == float(case["value"])


@pytest.mark.parametrize("case", rows_in("benchmarks/fattahi_setup/optima.csv")[:6])
def test_a_shop_with_set_ups_has_its_optimum(case):
    assert best(load_cell(SHARED / "benchmarks" / case["file"]), "makespan") == float(
        case["optimum"]
    )
