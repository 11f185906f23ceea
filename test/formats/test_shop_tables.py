"""A shop's schedule as tables: the orders, the work lists, and reading them back."""

import csv
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

import pytest
import yaml
from hand_made_shop import FIELDS, shop
from openpyxl import load_workbook

from gwo_scheduler import InputError, Result, Schedule, load_cell, load_schedule, save_schedule
from gwo_scheduler.formats.schedules.workbook import sheet_names
from gwo_scheduler.model.schedule import Metrics, ScheduledOperation, Trip

CELL, RESULT = shop()
ENDINGS = ["json", "csv", "tsv", "xlsx"]


def records(sheet):
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_the_workbook_has_the_orders_and_a_work_list_for_each_machine(tmp_path):
    save_schedule(RESULT, tmp_path / "plan.xlsx", CELL)
    book = load_workbook(tmp_path / "plan.xlsx")
    assert book.sheetnames == ["orders", "saw", "lathe", "operations", "trips", "summary"]
    assert [
        (row["order"], row["quantity"], row["finish"], row["due"], row["lateness"])
        for row in records(book["orders"])
    ] == [
        ("A", 3, datetime(2026, 3, 6, 13), datetime(2026, 3, 7), timedelta(0)),
        ("B", 1, datetime(2026, 3, 9, 7, 30), datetime(2026, 3, 9, 6), timedelta(hours=1.5)),
    ]
    assert [
        (row["lot"], row["pieces"], row["set-up from"], row["set-up"], row["start"])
        for row in records(book["lathe"])
    ] == [
        ("A", 2, datetime(2026, 3, 6, 11), timedelta(hours=0.5), datetime(2026, 3, 6, 11, 30)),
        ("A#2", 1, None, None, datetime(2026, 3, 6, 12, 30)),
        ("B", 1, datetime(2026, 3, 6, 13), timedelta(hours=1.5), datetime(2026, 3, 9, 6, 30)),
    ]


def test_a_csv_file_has_the_orders_and_the_tardiness(tmp_path):
    save_schedule(RESULT, tmp_path / "plan.csv", CELL)
    with (tmp_path / "plan.csv").open(encoding="utf-8-sig", newline="") as stream:
        *_, order, total = csv.DictReader(stream)
    fields = [order[key] for key in ("kind", "order", "end_date", "lateness")]
    assert fields == ["order", "B", "2026-03-09 07:30:00", "5400"]
    assert (total["kind"], total["tardiness"]) == ("total", "10800")


def test_sheet_names_are_legal_and_distinct():
    wanted = ["a/b", "a:b", "A?B", "Orders", "History", "'", "'x'", "[1]\\*", "\x07", "_x000D_"]
    wanted += ["m" * 40, "m" * 41, "m" * 30 + "'s", "\N{GRINNING FACE}" * 20]
    names = list(sheet_names(wanted, ["orders"]).values())
    assert len({name.lower() for name in names} - {"orders", "history"}) == len(wanted)
    for name in names:
        assert 0 < len(name.encode("utf-16-le")) <= 62
        assert name.isprintable() and name == name.strip("'") and not set(name) & set("\\/*?:[]")


def test_a_work_list_keeps_its_names_as_text(tmp_path):
    part = {"quantity": 2, "operations": {"01": {"=a/b": 1, "summary": 1}}}
    cell = load_cell({"machines": ["=a/b", "summary"], "parts": {"=1+1": part}})
    schedule = Schedule((ScheduledOperation("=1+1", "01", "=a/b", None, None, 0, 2),), ())
    save_schedule(Result(schedule, "makespan", Metrics(2, 0, 0)), tmp_path / "plan.xlsx", cell)
    book = load_workbook(tmp_path / "plan.xlsx")
    assert [each.value for each in book["=a-b"][2]] == ["=a/b", 0, 2, "=1+1", "=1+1", "01", 2]
    assert all(each.data_type != "f" for sheet in book for row in sheet for each in row)


@pytest.mark.parametrize("ending", ENDINGS)
def test_awkward_names_and_numbers_are_read_back(tmp_path, ending):
    operations = (ScheduledOperation("=A1", "01", "Fräse;@x", "-", "+z", 1.125, 2.5, 0),)
    schedule = Schedule(operations, (Trip("R1", None, 'a,"b"', "#N/A", 2.5, 1234567.25),))
    save_schedule(replace(RESULT, schedule=schedule), tmp_path / f"plan.{ending}")
    assert load_schedule(tmp_path / f"plan.{ending}") == schedule


@pytest.mark.parametrize("ending", ENDINGS)
def test_check_reads_the_schedule_and_its_tardiness(command, ending):
    Path("cell.yaml").write_text(yaml.safe_dump(FIELDS, sort_keys=False))
    save_schedule(RESULT, f"plan.{ending}", CELL)
    assert load_schedule(f"plan.{ending}") == RESULT.schedule
    status, out, _ = command(f"check cell.yaml plan.{ending}")
    assert (status, "tardiness 10800" in out) == (0, True)
    save_schedule(replace(RESULT, metrics=replace(RESULT.metrics, tardiness=1)), f"plan.{ending}")
    status, out, _ = command(f"check cell.yaml plan.{ending}")
    assert (status, "tardiness is stated as 1," in out) == (1, True)


@pytest.mark.parametrize(
    ("sheet", "place", "value", "message"),
    [
        ("operations", "A3", "soon", "operations:A3: start: expected a number"),
        ("operations", "C2", None, "operations:C2: 'part' is empty"),
        ("operations", "B1", "finish", "has the column 'end'"),
        ("operations", "B1", "Start", "'start' is given twice"),
        ("summary", "B2", 2, "needs a newer gwo_scheduler"),
    ],
)
def test_a_fault_in_an_edited_workbook_has_its_place(tmp_path, sheet, place, value, message):
    save_schedule(RESULT, path := tmp_path / "plan.xlsx", CELL)
    book = load_workbook(path)
    book[sheet][place] = value
    book.save(path)
    with pytest.raises(InputError, match=message):
        load_schedule(path)


def test_a_cell_without_rules_adds_nothing(tmp_path):
    cell = load_cell({"machines": ["saw"], "parts": {"P": {"operations": {"cut": {"saw": 2}}}}})
    schedule = Schedule((ScheduledOperation("P", "cut", "saw", None, None, 0, 2),), ())
    save_schedule(Result(schedule, "makespan", Metrics(2, 0, 0)), tmp_path / "plan.xlsx", cell)
    book = load_workbook(tmp_path / "plan.xlsx")
    assert book.sheetnames == ["operations", "trips", "summary"]
    assert book["operations"].max_column == 7
    with pytest.raises(InputError, match="not of the cell"):
        save_schedule(RESULT, tmp_path / "plan.xlsx", cell)
