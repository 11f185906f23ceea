"""Calendars, orders and wide layouts that are easily misread."""

import re
import shlex

import pytest
from formats.samples import book_of, routes_of, saved

from gwo_scheduler import InputError

ROUTING = "Part,Operation,Machine,Time (min)\nP,a,saw,1\nP,b,mill,2\nQ,a,saw,3"
MONDAY = "2026-03-02 00:00"
SHIFT = "Days,From,To\nMon,6:00,14:00"
ALWAYS, EARLY, SPLIT = [(0, 48)], [(6, 14)], [(6, 10), (11, 14)]


@pytest.mark.parametrize(
    ("sheets", "saw", "mill"),
    [
        ({"Shifts Saw": SHIFT}, EARLY, ALWAYS),
        ({"saw班次": SHIFT, "Turnos_mill": SHIFT.replace("14", "22")}, EARLY, [(6, 22)]),
        ({"Shifts": f"Hours of the mill\n{SHIFT}"}, ALWAYS, EARLY),
        ({"Early shift": SHIFT, "Late shift": "Days,From,To\nMon,14,22"}, [(6, 22)], [(6, 22)]),
        ({"Shifts": "Days,From,To,Break\nMon,6:00,14:00,10:00-11:00"}, SPLIT, SPLIT),
        ({"Schichten saw": "Tage,Von,Bis,Pause\nSo,22,6,2:00-3:00"}, [(0, 2), (3, 6)], ALWAYS),
        ({"Turnos": "Turno,Días,Desde,Hasta\nA,lun,6,14\nAlmuerzo,lun,10,11"}, SPLIT, SPLIT),
        ({"Shifts": SHIFT, "Breaks": "Machine,Days,From,To\nsaw,Mon,10:00,11:00"}, SPLIT, EARLY),
        ({"X": "Maschine,Mo,Di\nsaw,6:00-14:00,frei\nmill,6-10 / 11-14,"}, EARLY, SPLIT),
        ({"Wartung saw": "Datum,Von,Bis\n2.3.2026 00:00,22:00,2:00"}, [(0, 22), (26, 48)], ALWAYS),
        ({"Holidays": "Date\n2026-03-03 00:00:00"}, [(0, 24)], [(0, 24)]),
        ({"Closed saw": "From,To\n2026-03-02 22:00,2026-03-03 00:00"}, [(0, 22), (24, 48)], ALWAYS),
    ],
)
def test_sheets_give_each_machine_its_hours(load, sheets, saw, mill):
    cell = load({"Routing": ROUTING, **sheets}, start=MONDAY)
    spans = (cell.calendar(name).open_between(0, 48 * 3600) for name in ("saw", "mill"))
    assert [[(a / 3600, b / 3600) for a, b in each] for each in spans] == [saw, mill]


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"Orders": "Part,Qty\nP,2", "Rush": "Part,Qty\nQ,1"}, "Orders, Rush each hold orders"),
        ({"Orders": "Part,Qty\nP,2", "Demand": "Part,Week 9\nQ,5"}, "#Demand: this sheet"),
        ({"Demand": "Part,Week 10,Week 11\nP,1,2"}, "could hold quantities"),
        ({"Forecast": "Part,Week 10,Week 11\nP,4,2"}, "#Forecast: this sheet"),
        ({"Shifts summer": SHIFT, "Shifts winter": SHIFT}, "each hold every machine's shifts"),
        ({"Shifts Lathe": SHIFT}, "names none of the routing's"),
        ({"Shifts": "Days,From,To,Break\nMon,6,14,30"}, "Break: expected hours"),
        ({"Shifts": "Days,From,To,Fika\nMon,6,14,9:00-9:15"}, "'Fika' holds hours"),
        ({"Shifts": "Days,From,To,Note\nMon,6,14,with a break"}, "a break or a shift"),
        ({"Closed": "Kone,Date\nsaw,2026-03-03"}, "'Kone' names machines"),
        ({"Aukiolo": "Kone,Ma,Ti\nsaw,6:00-14:00,6:00-14:00"}, "#Aukiolo: this sheet"),
        ({"Huolto": "Kone,Pvm\nsaw,2026-03-03"}, "#Huolto: this sheet"),
    ],
)
def test_a_doubt_is_refused_with_a_flag_that_settles_it(load, sheets, message):
    with pytest.raises(InputError, match=message) as refusal:
        load({"Routing": ROUTING, **sheets}, start=MONDAY)
    flag = re.search(r"--columns ('[^']*'|[\w=,]*\w)", str(refusal.value))[1]
    assert load({"Routing": ROUTING, **sheets}, start=MONDAY, columns=shlex.split(flag)[0]).parts


def test_hours_within_a_shift_are_no_second_shift(load):
    with pytest.raises(InputError, match="A3: these hours lie within another shift's"):
        load({"Routing": ROUTING, "Shifts": f"{SHIFT}\nMon,9:00,9:15"}, start=MONDAY)


@pytest.mark.parametrize(("hour", "dues"), [("00:00", [48, 48]), ("12:00", [24, 36])])
def test_a_column_of_midnights_holds_dates(load, hour, dues):
    orders = f"Part,Due\nP,2026-03-03 00:00:00\nQ,2026-03-03 {hour}"
    cell = load(ROUTING, orders=orders, start=MONDAY)
    assert [lot.due / 3600 for lot in cell.parts] == dues and "00:00" in cell.note


def test_no_sheet_goes_unmentioned(load):
    book = book_of(June=ROUTING, July=ROUTING, Old=ROUTING, Notes="Hello")
    book["Old"].sheet_state = "hidden"
    note = load(saved(book), columns="ignore=July").note
    assert all(name in note for name in book.sheetnames)


def test_the_note_names_the_machines_that_have_their_own_changeovers(load):
    matrix = "from (min),P,Q\nP,,1\nQ,2,"
    cell = load({"Routing": ROUTING, "Setups saw": matrix, "Setups mill": matrix})
    assert "between parts, on saw, mill." in cell.note


def test_the_settings_forbid_exchanges_unless_the_cell_says_otherwise(load):
    assert not load({"Routing": ROUTING, "Settings": "Exchanges,no"}).exchanges
    assert not load("format: 1\nparts: shop.xlsx", "cell.yaml").exchanges
    assert load("format: 1\nparts: shop.xlsx\nexchanges: true", "cell.yaml").exchanges


@pytest.mark.parametrize(
    "header",
    [
        "Part,Saw set-up (min),Saw run time (s),Mill setup (min),Mill run time (s)",
        "Teil,Rüstzeit Säge (min),Stückzeit Säge (s),Rüstzeit Fräse (min),Stückzeit Fräse (s)",
        "工件,车床准备时间(min),车床加工时间(s),铣床准备时间(min),铣床加工时间(s)",
    ],
)
def test_a_machines_column_may_have_a_set_up_beside_it(load, header):
    steps = load(f"{header}\nP,1,2,3,4").parts[0].operations
    assert [(s.options[0].setup, s.options[0].time) for s in steps] == [(60, 2), (180, 4)]


@pytest.mark.parametrize("summary", ["Average", "Max", "Mittelwert", "Média", "平均值"])
def test_summaries_and_stock_are_neither_jobs_nor_machines(load, summary):
    cell = load(f"Job,Stock,Saw,Mill,{summary}\nP,9,1,3,2\n{summary},9,1,3,2")
    assert routes_of(cell) == {"P": "Saw:1 Mill:3"}


@pytest.mark.parametrize("title", ["Shelf", "Saw queue"])
def test_a_stranger_among_machines_is_refused(load, title):
    table = f"Job,{title},Saw,Mill\nP,9,1,3"
    with pytest.raises(InputError, match=f"ignore={title}"):
        load(table)
    assert routes_of(load(table, columns=f"ignore={title}")) == {"P": "Saw:1 Mill:3"}


def test_each_part_may_have_a_sheet(load):
    sheets = {"Shaft": "Op,Machine,Minutes\n1,saw,2", "Pin": "Op,Machine,Minutes\n1,mill,1"}
    assert routes_of(load(sheets)) == {"Shaft": "saw:120", "Pin": "mill:60"}
    assert list(routes_of(load(sheets, columns="ignore=Pin"))) == ["Shaft"]
    with pytest.raises(InputError, match="#Pin:C2"):
        load(sheets | {"Pin": "Op,Machine,Minutes\n1,mill,soon"})
    with pytest.raises(InputError, match="needs the columns and units of the sheet Shaft"):
        load(sheets | {"Pin": "Op,Machine,Seconds\n1,mill,1"})
