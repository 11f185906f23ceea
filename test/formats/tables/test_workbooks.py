"""The sheets beside a routing, and the traps of workbooks."""

import datetime
import re
import runpy
from pathlib import Path

import pytest
from formats.samples import book_of, content_of, rezipped, routes_of, saved, write

from gwo_scheduler import InputError, load_cell

ROUTING = "Part,Operation,Machine,Time (min)\nP,a,saw,1\nP,b,mill,2\nQ,a,saw,3"
START = "Start,2026-03-02 06:00"
HOUR = 3600


@pytest.mark.parametrize(
    "orders",
    [
        "Order,Part,Quantity,Due\n7,P,2,10\n8,p,3,20\nTotal,,5,",
        "Liefertermin (h),Menge,Artikel,Auftrag,Kunde\n0:10:00,2,P,7,X\n0:20:00,3,P,8,Y",
        "Job,Product,Qty,Deadline\n7,P,2,10\n8,P,3,20\n9,Q,0,5",
    ],
)
def test_only_the_orders_are_made(load, tmp_path, orders):
    by_option = load(ROUTING, orders=orders)
    by_key = load("format: 1\nparts: shop.csv\norders: orders.csv", "cell.yaml")
    for cell in (by_option, by_key, load({"Blatt2": orders, "Blatt1": ROUTING})):
        assert routes_of(cell) == {"7": "saw:120 mill:240", "8": "saw:180 mill:360"}
        assert ([lot.due for lot in cell.parts], cell.objective) == ([600, 1200], "tardiness")
        assert "not made: Q" in cell.note


def test_the_option_replaces_a_workbooks_orders_and_orders_a_benchmarks_jobs(load):
    cell = load({"Routing": ROUTING, "Orders": "Part,Qty\nP,2"}, orders="Part\nQ")
    assert list(routes_of(cell)) == ["Q"] and "Sheets not read: Orders" in cell.note
    assert routes_of(load("1 1 1\n1 1 1 5", "shop", orders="Job,Qty\nJ1,3")) == {"J1": "M1:15"}


@pytest.mark.parametrize(
    ("sheets", "machines"),
    [
        ({"Rüstmatrix": "von (min),P,Q\nP,,1\nQ,2,"}, ["saw", "mill"]),
        ({"S": "Set-up times in minutes\n,Q,P\nP,1,-\nQ,-,2"}, ["saw", "mill"]),
        ({"Changeovers saw": "from,to,minutes\nP,Q,1\nQ,P,2"}, ["saw"]),
        ({"Changeovers": "Machine,from (min),P,Q\nsaw,P,,1\nsaw,Q,2,"}, ["saw"]),
        ({"Setups": "mill (min),P,Q\nP,,1\nQ,2,"}, ["mill"]),
    ],
)
def test_a_sheet_gives_changeovers(load, sheets, machines):
    cell = load({"Routing": ROUTING, **sheets})
    assert cell.changeovers == {name: {"P": {"Q": 60}, "Q": {"P": 120}} for name in machines}
    assert (cell.transport, cell.parts[1].operations[0].options[0].family) == (None, "Q")


def test_sheets_give_shifts_closed_times_and_places(load):
    sheets = {
        "Routing": ROUTING,
        "Schichten": "Maschine,Tage,Von,Bis\nalle,Mo-Fr,6:00,14:00\nmill,Di,8:00,9:00",
        "Maintenance": "Machine,From,To,Reason\nsaw,2026-03-02 07:00,2026-03-02 08:00,blade",
        "Machines": "Machine,Places\nsaw,2\nmill,",
        "Settings": f"{START}\nPausing,yes",
    }
    cell = load(sheets)
    opened = {m: list(cell.calendar(m).open_between(0, 28 * HOUR)) for m in cell.machines}
    assert opened["saw"] == [(0, HOUR), (2 * HOUR, 8 * HOUR), (24 * HOUR, 28 * HOUR)]
    assert opened["mill"] == [(26 * HOUR, 27 * HOUR)]
    assert (cell.places, cell.pausing) == ({"saw": 2}, True)
    keyed = load("format: 1\nparts: shop.xlsx\nplaces: 1", "cell.yaml")
    assert (keyed.calendars, keyed.places) == (cell.calendars, {"saw": 1, "mill": 1})


@pytest.mark.parametrize(
    ("name", "sheet", "message"),
    [
        ("Machines", "Machine,Capacity\nsaw,2", "#Machines: this sheet is not understood"),
        ("Setups", "Machine,Minutes\nsaw,2", "#Setups:A1: expected changeovers"),
        ("Changeovers", "(s),red,blue\nred,0,1\nblue,1,0", "for red, blue, but none for P, Q"),
        ("Shifts", "Days,From,To\nmon,6:00,9:00", "shifts need the plan's start"),
        ("Orders", "Part,Qty\nPP,2", "#Orders:A2: Part: unknown part 'PP'"),
        ("Orders", "Part,Qty\nP,\nQ,1", "#Orders:B2: Qty: the number is missing"),
        ("Orders", "Mikä,Paljonko\nP,2", "--columns part=Mikä,quantity=Paljonko"),
        ("Settings", "Robots,2", "#Settings:A1: Robots: expected start, pausing or"),
    ],
)
def test_a_sheet_that_could_change_the_plan_is_refused(load, name, sheet, message):
    with pytest.raises(InputError, match=message):
        load({"Routing": ROUTING, name: sheet})
    cell = load({"Routing": ROUTING, name: sheet}, columns=f"ignore={name}")
    assert f"Sheets not read: {name}." in cell.note


@pytest.mark.parametrize(("name", "corner"), [("Entfernungen", ""), ("Layout", "from (m)")])
def test_distances_are_no_travel_times(load, name, corner):
    cell = load({"Routing": ROUTING, name: f"{corner},saw,mill\nsaw,0,9\nmill,9,0"})
    assert cell.transport is None and "distances give no travel times" in cell.note


@pytest.mark.parametrize(
    ("value", "number_format", "seconds"),
    [
        (2, '0.0" h"', 7200),
        (2, r"0\ \m\i\n", 120),
        (2, '0 "Std."', 7200),
        (datetime.timedelta(minutes=2), "[s]", 120),
        (datetime.timedelta(hours=25), "[h]:mm", 90_000),
        (datetime.timedelta(hours=25), "h:mm:ss", 90_000),
    ],
)
@pytest.mark.parametrize("epoch", [datetime.datetime(1899, 12, 30), datetime.datetime(1904, 1, 1)])
def test_a_number_format_gives_the_unit(load, value, number_format, seconds, epoch):
    book = book_of(S="Part,Operation,Machine,Time\nP,a,M")
    book.epoch, book["S"]["D2"] = epoch, value
    book["S"]["D2"].number_format = number_format
    assert routes_of(load(saved(book))) == {"P": f"M:{seconds}"}


def test_a_merged_cell_holds_for_its_rows(load):
    book = book_of(S="Part,Op,Machine,Time\n,,,(s)\nP,a,saw,1\n,b,,2")
    for cells in ("A1:A2", "B1:B2", "C1:C2", "A3:A4", "C3:C4"):
        book["S"].merge_cells(cells)
    assert routes_of(load(saved(book))) == {"P": "saw:1 saw:2"}
    book["S"].merge_cells("D3:D4")
    with pytest.raises(InputError, match="S:D4: Time: is merged over several operations"):
        load(saved(book))


def test_a_formula_that_was_never_calculated_is_no_time(load):
    data = saved(book_of(S=ROUTING.replace(",3", ",=1+2")))
    with pytest.raises(InputError, match=r"D4: .*no saved result"):
        load(rezipped(data, lambda xml: re.sub(rb"</f><v ?(/>|></v>)", b"</f><v>0</v>", xml)))


def test_strict_open_xml_is_read(load):
    usual = rb"schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006"
    data = saved(book_of(S=ROUTING))
    strict = rezipped(data, lambda xml: re.sub(usual, rb"purl.oclc.org/ooxml/\1", xml))
    assert load(strict) == load(data)


def test_the_bundled_workshop_is_what_its_script_writes(tmp_path):
    script = runpy.run_path(str(Path(__file__).parents[3] / "scripts/make_workshop.py"))
    cell = load_cell("workshop")
    made = load_cell(write(tmp_path / "made.xlsx", saved(script["workshop"]())))
    assert vars(content_of(made)) | {"floor": cell.floor} == vars(content_of(cell))
    assert cell.has_due_dates and cell.changeovers and cell.calendars and cell.depot
