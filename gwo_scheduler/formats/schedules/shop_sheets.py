"""What a foreman takes away: the sheet of orders, and a work list for each machine."""

from gwo_scheduler.formats.schedules.table import Clock, Table, Value
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.machine_work import Job, jobs_by_machine
from gwo_scheduler.model.order_outcomes import order_outcomes
from gwo_scheduler.model.schedule import Schedule


def has_orders(cell: Cell) -> bool:
    """Whether its lots are more than one piece of each part."""
    return any(lot.pieces > 1 or lot.of_order or lot.of_product for lot in cell.parts)


def has_shop_rules(cell: Cell) -> bool:
    for_machines = cell.has_set_ups or cell.places or cell.calendars
    return bool(for_machines or cell.start_date or cell.has_due_dates or has_orders(cell))


def order_sheet(cell: Cell, schedule: Schedule) -> Table:
    clock, outcomes = Clock(cell.start_date), order_outcomes(cell, schedule)
    has_releases = any(each.release for each in outcomes)
    has_weights = any(each.weight != 1 for each in outcomes)
    return Table.of(
        {
            "order": each.order,
            "part": each.product,
            "quantity": each.quantity,
            "lots": each.lots,
            "release": clock.moment(each.release) if has_releases else None,
            "start": clock.moment(each.start),
            "finish": clock.moment(each.finish),
            "due": clock.moment(each.due),
            "lateness": clock.length(each.lateness),
            "weight": each.weight if has_weights else None,
        }
        for each in outcomes
    )


def work_lists(cell: Cell, schedule: Schedule) -> dict[str, Table]:
    """For each machine that has work."""
    clock, lots = Clock(cell.start_date), {lot.name: lot for lot in cell.parts}

    def line(job: Job) -> dict[str, Value]:
        work, lot = job.work, lots[job.work.part]
        return {
            "set-up from": clock.moment(job.set_up[0][0]) if job.set_up else None,
            "set-up": clock.length(job.set_up_time or None),
            "start": clock.moment(work.start),
            "end": clock.moment(work.end),
            "lot": lot.name,
            "part": lot.product,
            "operation": work.operation,
            "pieces": lot.pieces,
            "family": job.family,
            "tool": work.tool,
            "TAD": work.tad,
        }

    every = jobs_by_machine(cell, schedule).items()
    return {machine: Table.of(map(line, jobs)) for machine, jobs in every if jobs}
