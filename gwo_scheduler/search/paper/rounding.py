"""Rounds an operation's machine, tool and TAD numbers to an allowed option, by table.

The choice changes only halfway between two whole numbers, so a table has an entry per half step.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gwo_scheduler.search.arrays.compilation import Records, bundle, inner
from gwo_scheduler.search.arrays.shop import Shop, record_type

STRINGS = ("station", "tool", "tad")

NUMBERS = record_type(station=np.float32, tool=np.float32, tad=np.float32, option=np.uint32)
# Twice a number, clipped to `low` and `high` and rounded up, plus `offset`, is an index.
SPAN = record_type(low=np.float32, high=np.float32, offset=np.int32)


@bundle
class Rounding(NamedTuple):
    """A row is an option, in the order of operations and then of the three numbers."""

    numbers: Records  # per row
    spans: Records  # per row and string: for a choice among the rows from this one on
    rows: NDArray[np.uint32]  # the table: the first row that has the nearest number


def new_rounding(shop: Shop) -> Rounding:
    order = np.lexsort([shop.options[field] for field in reversed(("operation", *STRINGS))])
    options = shop.options[order]
    numbers, spans = np.zeros(len(order), NUMBERS), np.zeros((len(order), len(STRINGS)), SPAN)
    numbers["option"] = order
    rows = np.zeros(0, np.int64)
    begins_choice = _changes(options["operation"])
    for string, field in enumerate(STRINGS):
        numbers[field] = options[field]
        begins_value = begins_choice | _changes(options[field])
        firsts = np.flatnonzero(begins_value)
        values, is_least = options[field][firsts], begins_choice[firsts]
        # The least and the greatest value need one entry each, as numbers beyond them are clipped.
        above, widths = np.append(values[1:], 0), np.ones(len(firsts), np.int64)
        between = np.flatnonzero(~is_least[:-1] & ~is_least[1:])
        widths[between] = values[between + 1] - values[between - 1]
        least = np.flatnonzero(is_least)
        low, sizes = (values + above)[least], np.add.reduceat(widths, least)
        spans["low"][begins_choice, string] = low
        spans["high"][begins_choice, string] = low + sizes - 1
        spans["offset"][begins_choice, string] = len(rows) + sizes.cumsum() - sizes - low
        rows = np.concatenate([rows, firsts.repeat(widths)])
        begins_choice = begins_value
    return Rounding(numbers, spans, rows.astype(np.uint32))


def _changes(values: NDArray[np.int32]) -> NDArray[np.bool_]:
    return np.concatenate([[True], values[1:] != values[:-1]])


@inner
def nearest_row(
    shop: Shop, rounding: Rounding, position: NDArray[np.float32], operation: int
) -> np.uint32:
    """The nearest allowed machine, then the nearest tool on it, then the nearest TAD."""
    row = np.uint32(shop.operations[operation].first_option)
    for string in range(3):
        number = position[
            np.uint32(len(shop.parts) + (string + 1) * len(shop.operations) + operation)
        ]
        span = rounding.spans[row, string]
        twice = np.int32(np.ceil(min(max(number + number, span.low), span.high)))
        row = rounding.rows[np.uint32(span.offset + twice)]
    return row
