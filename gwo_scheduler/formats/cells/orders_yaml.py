"""Quantities, lots and due dates in a cell's YAML: a part's own, and the list of `orders`."""

from collections.abc import Mapping
from dataclasses import replace

from gwo_scheduler.documents.names import Names
from gwo_scheduler.documents.yaml_entry import Entry
from gwo_scheduler.formats.reading import Reading
from gwo_scheduler.model.limits import MAX_OPERATIONS, MAX_QUANTITY, MAX_WEIGHT
from gwo_scheduler.model.orders import Order

ORDER_KEYS = ("quantity", "lot", "release", "due", "weight")


def read_order_keys(part: str, fields: Mapping[str, Entry], reading: Reading) -> Order:
    attempt = reading.faults.attempt
    quantity, lot = (
        attempt(fields[key].integer, 1, MAX_QUANTITY) if key in fields else None
        for key in ("quantity", "lot")
    )
    release = max(0.0, reading.yaml_moment(fields["release"])) if "release" in fields else None
    due = reading.yaml_moment(fields["due"], day_ends=True) if "due" in fields else None
    weight = attempt(fields["weight"].number, 0, MAX_WEIGHT) if "weight" in fields else None
    return Order(part, None, quantity, lot, release, due, weight and round(weight, 6))


def read_orders(entry: Entry, products: Names, reading: Reading) -> list[Order]:
    orders, names = [], set()
    if not 1 <= len(entry.items()) <= MAX_OPERATIONS:
        raise entry.error(f"expected 1 to {MAX_OPERATIONS:,} orders")
    for item in entry.items():
        with reading.faults.caught():
            fields = item.fields(["part"], ["name", *ORDER_KEYS], reading.faults)
            order = read_order_keys(fields["part"].one_of(products), fields, reading)
            name = fields["name"].text() if "name" in fields else None
            if name and name in names:
                raise fields["name"].error(f"{name!r} names two orders")
            names.add(name)
            orders.append(replace(order, name=name))
    return orders
