"""What the commands print for a cell with shop rules."""

from pathlib import Path

import pytest
import yaml
from hand_made_shop import FIELDS, shop

from gwo_scheduler.cli.printing import print_result


def words_by_line(text):
    return [" ".join(line.split()) for line in text.splitlines()]


def test_the_work_lists_and_the_orders_have_dates(capsys):
    print_result(*shop())
    expected = [
        "Work list of saw",
        "2026-03-06 11:30 2026-03-06 11:45 A#2 shaft cut 1",
        "Work list of lathe",
        "2026-03-06 13:00 1:30:00 2026-03-09 06:30 2026-03-09 07:30 B bush bore 1 brass",
        "B bush 1 1 2026-03-09 06:30 2026-03-09 07:30 2026-03-09 06:00 1:30:00 2",
        "Late: 1 of 2 orders (B).",
    ]
    assert [line for line in words_by_line(capsys.readouterr().out) if line in expected] == expected


def test_validate_tells_of_each_rule(command):
    fields = FIELDS | {"closed": {"saw": [["2026-03-10", "2026-03-10"]]}}
    Path("cell.yaml").write_text(yaml.safe_dump(fields, sort_keys=False))
    assert command("validate cell.yaml")[1].splitlines()[:10] == [
        "cell.yaml is valid: 5 operations in 3 lots of 2 orders, 2 machines, no transport",
        "Start: Friday 2026-03-06 11:00.",
        "Orders: 4 pieces of 2 parts.",
        "Due dates: 2 of 2 orders, 2026-03-07 00:00 to 2026-03-09 06:00.",
        "Set-ups: on lathe.",
        "Changeovers: on lathe.",
        "Places: 1 at saw, 1 at lathe.",
        "Shifts: 40 hours a week on saw, lathe.",
        "Closed: 1 period on saw.",
        "Operations do not pause while a machine is closed.",
    ]


@pytest.mark.parametrize("name", ["solve", "compare"])
def test_tardiness_needs_a_due_date(command, name):
    status, out, err = command(f"{name} paper --objective tardiness")
    assert (status, out, "needs a due date" in err) == (2, "", True)
