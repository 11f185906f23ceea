"""From the jobs of a routing table to products, and the orders for them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from gwo_scheduler.documents.errors import listed
from gwo_scheduler.documents.sheets.sheet import Row
from gwo_scheduler.formats.reading import Reading
from gwo_scheduler.formats.tables.routing.routing_network import Step
from gwo_scheduler.model.orders import Order, Product
from gwo_scheduler.model.part import Part


@dataclass
class Job:
    """The rows of one part, or of one order for it."""

    part: str
    order: str
    first_row: Row
    steps: dict[tuple[str, float | None], Step] = field(default_factory=dict)
    latest: Step | None = None
    fields: dict[str, float] = field(default_factory=dict)  # its quantity, due date and so on

    @property
    def name(self) -> str:
        return self.order or self.part


@dataclass(frozen=True)
class Routing:
    products: tuple[Product, ...]
    orders: tuple[Order, ...]
    machines: dict[str, str]  # each with the place of its first use
    part_names: dict[str, str]  # by product: several may be routings of one part
    unit: str  # of its times
    lot_time: str  # if times are for a lot of no known size, the cause of refusing quantities
    is_english: bool


def order_from(part: str, name: str | None, fields: dict[str, float]) -> Order:
    quantity, lot = (int(fields.get(key, 0)) or None for key in ("quantity", "lot"))
    return Order(part, name, quantity, lot, *map(fields.get, ("release", "due", "weight")))


def told_apart(orders: Sequence[Order]) -> tuple[Order, ...]:
    """An order for several parts is one for each, named after both."""
    counts = Counter(name for name, _ in {(order.name, order.part) for order in orders})
    return tuple(
        replace(order, name=f"{order.name} {order.part}")
        if order.name and counts[order.name] > 1
        else order
        for order in orders
    )


def products_and_orders(
    jobs: Sequence[tuple[Job, Part]], reading: Reading
) -> tuple[tuple[Product, ...], tuple[Order, ...], dict[str, str]]:
    """Orders of one part share a product if their rows agree, and so share set-ups too."""
    is_plain = len({job.part for job, _ in jobs}) == len(jobs) and not any(
        job.fields.keys() & {"quantity", "due"} for job, _ in jobs
    )
    products: dict[Part, Product] = {}
    part_names: dict[str, str] = {}
    unlike: dict[str, None] = {}
    orders = []
    for job, part in jobs:
        own = order_from(job.part, None if is_plain else job.order or None, job.fields)
        own = replace(own, quantity=own.quantity or own.lot)
        if part not in products:
            name = job.part
            if name in part_names:
                name = f"{job.part} ({job.order})"
                if any(way.setup for step in part.operations for way in step.options):
                    unlike[job.part] = None
            made = Product(replace(part, name=name))
            if not own.name:
                weight = 1.0 if own.weight is None else own.weight
                dated = replace(made.part, release=own.release or 0.0, due=own.due, weight=weight)
                made = Product(dated, own.quantity or 1, own.lot)
            products[part], part_names[name] = made, job.part
        if job.fields.get("quantity") != 0:
            orders.append(replace(own, part=products[part].part.name))
    if unmade := [job.name for job, _ in jobs if job.fields.get("quantity") == 0]:
        reading.note(f"With a quantity of 0, these are not made: {listed(unmade)}.")
    if unlike:
        reading.note(f"Orders with other rows than the first share no set-up: {listed(unlike)}.")
    return tuple(products.values()), told_apart(orders), part_names
