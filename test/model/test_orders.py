from dataclasses import replace

import pytest

from gwo_scheduler import InputError
from gwo_scheduler.model.orders import Order, Product, lots_of, orders_of
from gwo_scheduler.model.part import Operation, Option, Part

SHAFT = Part.chain("shaft", (Operation("cut", (Option("saw", 0.1, setup=4),)),))
PRODUCTS = {"shaft": Product(replace(SHAFT, due=9, weight=2), quantity=23, lot=10)}


def test_the_last_lot_takes_the_remainder_and_set_ups_do_not_grow():
    lots = lots_of([Order("shaft")], PRODUCTS)
    ways = [(lot.name, lot.operations[0].options[0]) for lot in lots]
    assert [(name, way.time, way.setup) for name, way in ways] == [
        ("shaft", 1, 4),
        ("shaft#2", 1, 4),
        ("shaft#3", 0.3, 4),
    ]
    assert {(lot.product, lot.order, lot.due) for lot in lots} == {("shaft", "shaft", 9)}


def test_lots_take_their_orders_name_and_what_it_says():
    orders = [Order("shaft", "A", 12, release=1, due=0, weight=0), Order("shaft", "B", 4)]
    lots = lots_of(orders, PRODUCTS)
    assert [
        (lot.name, lot.order, lot.pieces, lot.release, lot.due, lot.weight) for lot in lots
    ] == [
        ("A", "A", 10, 1, 0, 0),
        ("A#2", "A", 2, 1, 0, 0),
        ("B", "B", 4, 0, 9, 2),
    ]
    assert lots_of(orders_of(lots), PRODUCTS) == lots


def test_two_orders_without_names_stay_two():
    lots = lots_of([Order("shaft", quantity=11)] * 2, PRODUCTS)
    assert [lot.order for lot in lots] == ["shaft", "shaft", "shaft#3", "shaft#3"]


@pytest.mark.parametrize(
    ("orders", "reason"),
    [
        ([Order("shaft", quantity=10**9, lot=1)], "1,000,000,000 pieces in lots of 1"),
        ([Order("shaft", quantity=10**9, lot=10**9)], "smaller `lot`"),
        ([Order("shafd")], "unknown part"),
        ([], "no part"),
    ],
)
def test_what_cannot_be_made_is_refused(orders, reason):
    with pytest.raises(InputError, match=reason):
        lots_of(orders, PRODUCTS)
