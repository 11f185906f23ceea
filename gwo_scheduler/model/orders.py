"""Products, orders for them, and the lots that an order is made in."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from gwo_scheduler.documents.arguments import shown
from gwo_scheduler.documents.errors import InputError, suggest
from gwo_scheduler.model.limits import MAX_OPERATIONS, MAX_TIME
from gwo_scheduler.model.part import Operation, Part


@dataclass(frozen=True)
class Product:
    """What can be ordered. Its part has the times of one piece."""

    part: Part
    quantity: int = 1
    lot: int | None = None  # None for the whole quantity


@dataclass(frozen=True)
class Order:
    """What it leaves as None is its product's own."""

    part: str  # the product's name
    name: str | None = None
    quantity: int | None = None
    lot: int | None = None
    release: float | None = None
    due: float | None = None
    weight: float | None = None


def lots_of(orders: Iterable[Order], products: Mapping[str, Product]) -> tuple[Part, ...]:
    """Further lots of one name end in #2, #3 and so on. An order is named like its first lot.

    Later orders don't change the names of earlier ones. Raises InputError.
    """
    lots: dict[str, Part] = {}
    copies: Counter[str] = Counter()
    scaled: dict[tuple[str, int], tuple[Operation, ...]] = {}
    operations = 0
    for order in orders:
        product = _product(order.part, products)
        part, stem = product.part, order.name or product.part.name
        quantity = order.quantity or product.quantity
        size = min(order.lot or product.lot or quantity, quantity)
        operations += -(-quantity // size) * max(1, len(part.operations))
        if operations > MAX_OPERATIONS:
            cause = f": {stem} is {quantity:,} pieces in lots of {size:,}" * (quantity > size)
            raise InputError(f"the parts have more than {MAX_OPERATIONS:,} operations{cause}")
        first = ""
        for made in range(0, quantity, size):
            name = stem
            while name in lots or (name != stem and name in products):
                copies[stem] += 1
                name = f"{stem}#{copies[stem] + 1}"
            first, pieces = first or name, min(size, quantity - made)
            if (part.name, pieces) not in scaled:
                scaled[part.name, pieces] = _for_pieces(part, pieces)
            lots[name] = replace(
                part,
                name=name,
                operations=scaled[part.name, pieces],
                release=part.release if order.release is None else order.release,
                due=part.due if order.due is None else order.due,
                weight=part.weight if order.weight is None else order.weight,
                pieces=pieces * part.pieces,
                of_product="" if part.product == name else part.product,
                of_order="" if first == name else first,
            )
    if not lots:
        raise InputError("no part is named")
    return tuple(lots.values())


def orders_of(lots: Sequence[Part]) -> tuple[Order, ...]:
    """The inverse of `lots_of`, with nothing left as None that has a value."""
    quantities: Counter[str] = Counter()
    firsts: dict[str, Part] = {}
    for lot in lots:
        quantities[lot.order] += lot.pieces
        firsts.setdefault(lot.order, lot)
    return tuple(
        Order(lot.product, name, quantities[name], lot.pieces, lot.release, lot.due, lot.weight)
        for name, lot in firsts.items()
    )


def _product(name: object, products: Mapping[str, Product]) -> Product:
    if not (isinstance(name, str) and name in products):
        hint = suggest(name, products) if isinstance(name, str) else "a name is text"
        raise InputError(f"unknown part {shown(name)}; {hint}")
    return products[name]


def _for_pieces(part: Part, pieces: int) -> tuple[Operation, ...]:
    if pieces == 1:
        return part.operations
    operations = []
    for operation in part.operations:
        options = tuple(
            way if way.is_per_lot else replace(way, time=round(way.time * pieces, 6))
            for way in operation.options
        )
        if any(option.time > MAX_TIME for option in options):
            raise InputError(
                f"{part.name}'s operation {operation.name} takes more than {MAX_TIME:,}"
                f" for a lot of {pieces:,}; give it a smaller `lot`"
            )
        operations.append(replace(operation, options=options))
    return tuple(operations)
