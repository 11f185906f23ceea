"""A small cell with every shop rule, and a schedule for it that was worked out by hand."""

from gwo_scheduler import Result, Schedule, load_cell
from gwo_scheduler.model.schedule import ScheduledOperation, measure

HOUR = 3600

# It starts on a Friday, three hours before the weekend.
FIELDS = {
    "format": 1,
    "name": "shop",
    "start": "2026-03-06 11:00",
    "unit": "h",
    "machines": ["saw", "lathe"],
    "shifts": {"mon-fri": "06:00-14:00"},
    "places": {"saw": 1, "lathe": 1},
    "changeovers": {"lathe": {"steel": {"brass": 1}}},
    "parts": {
        "shaft": {
            "operations": {
                "cut": {"saw": 0.25},
                "turn": [{"times": {"lathe": 0.5}, "setup": 0.5, "family": "steel"}],
            }
        },
        "bush": {
            "operations": {"bore": [{"times": {"lathe": 1}, "setup": 0.5, "family": "brass"}]}
        },
    },
    "orders": [
        {"name": "A", "part": "shaft", "quantity": 3, "lot": 2, "due": "2026-03-06"},
        {"name": "B", "part": "bush", "due": "2026-03-09 06:00", "weight": 2},
    ],
}
MONDAY = 67  # hours from the start until it opens again


def work(lot, operation, machine, start, end, arrives=None):
    arrives = None if arrives is None else arrives * HOUR
    return ScheduledOperation(
        lot, operation, machine, None, None, start * HOUR, end * HOUR, arrives
    )


def shop(**changes):
    """The saw is blocked by A#2 from 0.75 h to 1.5 h. B's set-up spans the weekend."""
    cell = load_cell(FIELDS | changes)
    operations = (
        work("A", "cut", "saw", 0, 0.5),
        work("A#2", "cut", "saw", 0.5, 0.75),
        work("A", "turn", "lathe", 0.5, 1.5),
        work("A#2", "turn", "lathe", 1.5, 2),
        work("B", "bore", "lathe", MONDAY + 0.5, MONDAY + 1.5, arrives=2),
    )
    schedule = Schedule(operations, ())
    return cell, Result(schedule, "tardiness", measure(cell, schedule))
