"""The rounding tables against a plain search for the nearest numbers."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.part import Operation, Option, Part
from gwo_scheduler.search.arrays.compilation import kernel
from gwo_scheduler.search.arrays.from_cell import encode
from gwo_scheduler.search.paper.rounding import STRINGS, nearest_row, new_rounding

MACHINES = tuple("ABCDEFG")
OPTIONS = st.builds(
    Option,
    st.sampled_from(MACHINES),
    st.just(1),
    st.sampled_from([None, *"STUVW"]),
    st.lists(st.sampled_from("vwxyz"), max_size=4, unique=True).map(tuple),
)


@kernel
def compiled_nearest_row(shop, rounding, position, operation):
    return nearest_row(shop, rounding, position, operation)


@given(ways=st.lists(st.lists(OPTIONS, min_size=1, max_size=12), min_size=1, max_size=3))
def test_each_string_is_rounded_in_turn_and_a_tie_goes_down(ways):
    part = Part.chain("P", tuple(Operation(str(n), tuple(each)) for n, each in enumerate(ways)))
    shop = encode(Cell("many options", MACHINES, (part,)), "makespan", every_option=True).shop
    rounding, count = new_rounding(shop), len(ways)
    for position in np.random.default_rng(0).integers(-4, 36, (20, 1 + 4 * count)) / np.float32(4):
        for operation in range(count):
            left = shop.options[shop.options["operation"] == operation]
            for field, number in zip(
                STRINGS, position[1 + count + operation :: count], strict=True
            ):
                nearest = min(left[field], key=lambda value: (abs(value - number), value))
                left = left[left[field] == nearest]
            row = compiled_nearest_row(shop, rounding, position, operation)
            assert shop.options[rounding.numbers[row]["option"]] == left[0]
