"""What a time is for, and what only the values of a routing's columns show."""

import re
import shlex

import pytest
from formats.samples import routes_of

from gwo_scheduler import InputError

TOP = "Part,Operation,Machine,Qty"
PLAIN = "Part,Op,Machine,Time"


@pytest.mark.parametrize(
    ("title", "seconds"),
    [
        ("Pieces per hour", 6000),
        ("Time (pcs/min)", 100),
        ("Leistung (Stk/h)", 6000),
        ("Stück pro Stunde", 6000),
        ("Piezas por hora", 6000),
        ("Produção (peças/h)", 6000),
        ("Adet/saat", 6000),
        ("产量(件/小时)", 6000),
        ("Zeit je 100 Stk (min)", 900),
        ("Time (min/100)", 900),
        ("Time (s/1,000 pcs)", 1.5),
        ("Minutes per 10 pieces", 9000),
        ("Minutes per hundred", 900),
        ("Tiempo por lote (min)", 1800),
        ("Parti başına süre (dk)", 1800),  # noqa: RUF001
        ("每批时间(分钟)", 1800),
        ("Time/min", 90000),
    ],
)
@pytest.mark.parametrize("is_chosen", [False, True])
def test_the_title_says_what_a_time_is_for(load, title, seconds, is_chosen):
    text = f"Part;Operation;Machine;Qty;{title}\nP;a;M;50;30"
    cell = load(text, columns={"time": title} if is_chosen else None)
    assert routes_of(cell) == {"P": f"M:{seconds}"}


@pytest.mark.parametrize(
    ("text", "route"),
    [
        (
            f"{TOP},Time,Unit\nP,a,A,5,2,s/pc\nP,b,B,5,2,min/lot\nP,c,C,5,60,pcs/h",
            "A:10 B:120 C:300",
        ),
        (f"{TOP},Time,ZE\nP,a,A,5,2,Min/Stk\nP,b,B,5,1,Std/100 Stk", "A:600 B:180"),
        (f"{TOP},Time,Per\nP,a,A,5,2,piece\nP,b,B,5,2,lot\nP,c,C,5,20,100", "A:10 B:2 C:1"),
        (f"{TOP},Setup,Time (s)\n,,,pcs,h,s/lot\nP,a,A,5,1,2", "A:2+3600"),
        (f"Times in minutes per lot\n{TOP},Time\nP,a,A,,2\nP,b,A,5,3", "A:120 A:180"),
        (f"Set-up times per lot\n{TOP},Time\nP,a,A,5,2", "A:10"),
        (
            f"{TOP},Time per piece,Time per lot\nP,a,A,5,2,\nP,b,B,5,0,7\nP,c,C,5,1,5",
            "A:10 B:7 C:5",
        ),
        (f"{TOP},Setup,Time (min/100)\nP,a,A,50,1,2", "A:60+60"),
        ("Item,Qty To Manufacture,Op,Machine,Time (Operations)\nP,5,a,A,2", "A:120"),
        ("Item,Operation No.,Type,No.,Run Time\nP,10,Work Center,110,2", "110:2"),
        (f'{TOP},Time\nP,a,A,"1,200",2', "A:2400"),
        ("Teil;Vorgang;Maschine;Menge;Zeit\nP;a;A;1.000;0,5", "A:500"),
        (f'{PLAIN}\nP,a,A,1\n-"-,b,B,2\ndito,c,〃,3', "A:1 B:2 B:3"),
        (f"{PLAIN}\nP,a,A,1\nP Ergebnis,,,1\nGesamtergebnis,,,1", "A:1"),
        ("Job,Qty,M1 (min/pc),M2 (min/100),M3 (min/lot)\nP,50,1,2,3", "M1:3000 M2:60 M3:180"),
        ("Times in minutes per lot\nJob,Qty,M1,M2\nP,50,2,3", "M1:120 M2:180"),
        (f"{TOP},Time\nP,a,A,5,2 s/pc\nP,b,B,5,3 min/lot", "A:10 B:180"),
        (f"{PLAIN},Closed height\nP,a,A,1,12", "A:1"),
        (f"{PLAIN},Rev,Done\nP,10,A,1,A,no\nP,20,B,2,C,", "A:1 B:2"),
    ],
)
def test_what_is_plain_is_read(load, text, route):
    assert routes_of(load(text)) == {"P": route}


@pytest.mark.parametrize(
    ("text", "routes"),
    [
        (f"{TOP},Time,Art\nP,a,A,5,2,Stück\nP,b,B,5,2,Los", ["A:10 B:2"]),
        (f"{TOP},Time,ZE\nP,a,A,5,2,min", ["A:600"]),
        (f"{TOP},Time,Time per lot\nP,a,A,5,2,7", ["A:10+7"]),
        (f"{TOP},Batch size,Total time\nP,a,A,20,10,4", ["A:4", "A:4"]),
        (f"{PLAIN},Alt. machine\nP,a,A,1,B\nP,b,C,2,", ["A:1|B:1 C:2"]),
        ("Machine,Job,Op,Time\nA,P,20,1\nA,Q,10,2\nB,P,10,3", ["B:3 A:1", "A:2"]),
        ("Order;Activity;Work Center;Machine\nP;10;SAW;2", ["SAW:2"]),
    ],
)
def test_the_first_flag_of_a_refusal_settles_it(load, text, routes):
    with pytest.raises(InputError) as refusal:
        load(text)
    [columns] = shlex.split(re.search(r"--columns ('.*?'|\S*[^\s,])", str(refusal.value))[1])
    assert list(routes_of(load(text, columns=columns)).values()) == routes


@pytest.mark.parametrize("title", ["Rev", "Routing version", "Plan"])
def test_versions_are_never_merged(load, title):
    text = f"{PLAIN},{title}\nP,10,A,1,V1\nP,20,B,1,V1\nP,10,C,1,V2\nP,30,D,1,V2"
    with pytest.raises(InputError, match=f"version={title}"):
        load(text)
    [[one, other]] = load(text, columns={"version": title}).parts[0].network.choices
    assert (one.operations, other.operations) == (("10 V1", "20 V1"), ("10 V2", "30 V2"))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (f"{PLAIN},Out\nP,a,A,1,13-Mar-2026", {}, "'Out' holds dates.*due=Out"),
        (f"{PLAIN},Note\nP,a,A,1,per lot\nP,b,A,1,", {}, "per=Note"),
        (f"{PLAIN},Raus\nP,a,A,1,KW 12", {}, "'Raus' holds dates"),
        (f"{PLAIN},Done\nP,a,A,1,x\nP,b,A,1,", {}, "marks rows as 'x'"),
        (f"{PLAIN},Systemstatus\nP,a,A,1,TABG", {}, "marks rows as 'TABG'"),
        (f"{PLAIN},Stand\nP,a,A,1,erledigt\nP,b,A,1,offen", {}, "marks rows as 'erledigt'"),
        (f"{PLAIN},Active\nP,a,A,1,yes\nP,b,A,1,no", {}, "marks rows as 'no'"),
        (f"{PLAIN},Unit\nP,a,A,1,min/kg", {}, "unknown unit 'min/kg'"),
        (f"{PLAIN},Unit\nP,a,A,1,pcs/shift", {}, "unknown unit 'pcs/shift'"),
        (f"{PLAIN} (min/pc),Per\nP,a,A,1,lot", {}, "disagree"),
        (f"{TOP},Pieces per hour\nP,a,A,1,0", {}, "a rate above 0"),
        (f"{TOP},Pieces per day\nP,a,A,1,9", {}, "a day's hours are unknown"),
        (f"{TOP},Setup,Pieces per hour\nP,a,A,1,5,9", {}, "Setup: 5 has no unit"),
        (f"{TOP},Bottles/h\nP,a,A,1,9", {"columns": "time=Bottles/h"}, "a rate or a time"),
        (f"{PLAIN} per piece\nP,a,A,1", {"columns": "lot_time=Time"}, "no lot's time"),
        (f"{PLAIN},Per\nP,a,A,1,lot", {"orders": "part,qty\nP,5"}, "add a column `lot size`"),
        (f"{TOP},Time\nP,a,A,1.000,0.5", {}, "could be a decimal"),
    ],
)
def test_what_is_in_doubt_is_refused(load, text, options, message):
    with pytest.raises(InputError, match=message):
        load(text, **options)


@pytest.mark.parametrize("orders", [{}, {"orders": "part,qty\nP,25"}])
def test_a_smaller_last_lot_takes_all_of_a_time_per_lot(load, orders):
    text = "Part,Operation,Machine,Quantity,Lot size,Minutes per batch\nP,a,oven,25,10,2"
    assert list(routes_of(load(text, **orders)).values()) == ["oven:120"] * 3
