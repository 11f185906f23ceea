"""The shop rules as a log holds them, so that a report needs no cell file."""

from dataclasses import replace
from datetime import datetime
from functools import cache

from gwo_scheduler.dispatch.events import kinds as ev
from gwo_scheduler.dispatch.events.state import State
from gwo_scheduler.model.cell import Cell, Transport
from gwo_scheduler.model.part import Operation, Part


def logged_rules(cell: Cell) -> ev.Rules | None:
    assert cell.transport
    products = replace(cell, parts=tuple(each.part for each in cell.catalogue.values()))
    if not (products.has_set_ups or cell.places or cell.calendars or cell.start_date):
        return None
    return ev.Rules(
        operations={name: product.part.operations for name, product in cell.catalogue.items()},
        changeovers=cell.changeovers,
        tool_change_time=cell.tool_change_time,
        setup_time=cell.setup_time,
        places=cell.places,
        calendars=cell.calendars,
        pausing=cell.pausing,
        return_to_depot=cell.transport.return_to_depot,
        start=cell.start_date.isoformat() if cell.start_date else None,
    )


def logged_cell(state: State) -> Cell:
    """Enough to measure and show the run, but not to plan: it has no routings or travel times."""
    began, rules = state.began, state.began.rules

    @cache
    def operations(product: str, pieces: int) -> tuple[Operation, ...]:
        return tuple(
            replace(step, options=tuple(replace(w, time=w.time * pieces) for w in step.options))
            for step in (rules.operations.get(product, ()) if rules else ())
        )

    def part(name: str, product: str) -> Part:
        lot = state.lots.get(name, ev.Lot(name, 1, 0.0, None, 1.0))
        return as_lot(Part.chain(name, operations(product, lot.pieces)), name, product, lot)

    transport = Transport({}, depot=began.depot, loading_time=began.handling)
    parts = tuple(part(name, product) for name, product in state.originals.items())
    cell = Cell(began.cell, began.machines, parts, transport, time_unit="s")
    if rules is None:
        return cell
    return replace(
        cell,
        transport=replace(transport, return_to_depot=rules.return_to_depot),
        changeovers=rules.changeovers,
        tool_change_time=rules.tool_change_time,
        setup_time=rules.setup_time,
        places=rules.places,
        calendars=rules.calendars,
        pausing=rules.pausing,
        start_date=datetime.fromisoformat(rules.start) if rules.start else None,
    )


def logged_lot(part: Part) -> ev.Lot:
    return ev.Lot(part.order, part.pieces, part.release, part.due, part.weight)


def as_lot(part: Part, name: str, product: str, lot: ev.Lot) -> Part:
    """`part` has the times of the lot's pieces."""
    return replace(
        part,
        name=name,
        release=lot.release,
        due=lot.due,
        weight=lot.weight,
        pieces=lot.pieces,
        of_product="" if product == name else product,
        of_order="" if lot.order == name else lot.order,
    )
