"""Orders as goals, services and the command line give them. Each refusal is an InputError."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache

from gwo_scheduler.documents.dates import is_date, parse_date
from gwo_scheduler.documents.errors import InputError, suggest
from gwo_scheduler.documents.numbers import parse_number, parse_time, require_range
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.limits import MAX_MOMENT, MAX_QUANTITY, MAX_WEIGHT
from gwo_scheduler.model.orders import Order
from gwo_scheduler.model.plannable import plannable

_KEYS = ("name", "quantity", "lot", "release", "due", "weight")


def as_orders(cell: Cell, wanted: Sequence[str | Order]) -> list[Order]:
    """A name is that of a part, for its own quantity, or of one of the cell's orders."""
    named = cache(lambda name: cell.with_parts([name]).orders[0])
    orders = [each if isinstance(each, Order) else named(each) for each in wanted]
    plannable(cell.with_orders(orders))
    return orders


def read_order(cell: Cell, part: str, fields: Mapping[str, str], now: float = 0.0) -> Order:
    """A time that begins with + counts from `now`."""
    (order,) = cell.with_parts([part]).orders if part not in cell.catalogue else (Order(part),)
    for key, text in fields.items():
        if key not in _KEYS:
            raise InputError(f"unknown key {key[:40]!r}; {suggest(key, _KEYS)}")
        try:
            order = _with_field(cell, order, key, text.strip(), now)
        except InputError as cause:
            raise InputError(f"{key}: {cause}") from None
    return order


def objective_of(cell: Cell, ordered: Cell, named: str | None) -> tuple[str, bool]:
    """A run's objective, and whether that holds even if orders bring due dates."""
    if named or (cell.has_due_dates and cell.objective != "tardiness"):
        return named or cell.objective, True
    if ordered.has_due_dates:
        return "tardiness", True
    return ("makespan" if cell.objective == "tardiness" else cell.objective), False


def _with_field(cell: Cell, order: Order, key: str, text: str, now: float) -> Order:
    if not text:
        raise InputError("has no value")
    match key:
        case "name":
            if not text.isprintable():
                raise InputError(f"{text[:40]!r} has a character that can't be printed")
            return replace(order, name=text)
        case "quantity":
            return replace(order, quantity=_pieces(text))
        case "lot":
            return replace(order, lot=_pieces(text))
        case "release":
            return replace(order, release=max(0.0, _moment(cell, text, now, day_ends=False)))
        case "due":
            return replace(order, due=_moment(cell, text, now, day_ends=True))
    return replace(order, weight=round(require_range(parse_number(text), text, 0, MAX_WEIGHT), 6))


def _pieces(text: str) -> int:
    number = require_range(parse_number(text), text, 1, MAX_QUANTITY)
    if number % 1:
        raise InputError(f"expected a whole number, not {text}")
    return int(number)


def _moment(cell: Cell, text: str, now: float, day_ends: bool) -> float:
    if not is_date(text):
        seconds, _ = parse_time(text.removeprefix("+"))
        seconds = require_range(seconds, text, 0, MAX_MOMENT)
        return round(seconds + now * text.startswith("+"), 6)
    if cell.start_date is None:
        raise InputError("a date needs a cell with a `start`")
    seconds = (parse_date(text, day_ends=day_ends) - cell.start_date).total_seconds()
    if abs(seconds) > MAX_MOMENT:
        raise InputError(f"{text} is more than ten years from the cell's `start`")
    return seconds
