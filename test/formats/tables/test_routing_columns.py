"""Which column is what, and that none which could change the plan is passed over."""

import re
import shlex

import pytest
from formats.samples import routes_of

from gwo_scheduler import InputError

PLAIN = "Part,Operation,Machine,Time"


@pytest.mark.parametrize(
    "titles",
    [
        "Item No.,Task,Resource,Batch size,Set-up [min],Time per piece (min)",
        "PartNum,OpCode,WorkCenter,OrderQty,SetupMinutes,RunMinutes",
        "PARTNUM,OPCODE,RESOURCEGRPID,RUNQTY,ESTSETMINUTES,RUNMINUTES",
        "Artikel-Nr.,Vorgang,Arbeitsplatz,Stueckzahl,Rüstzeit in Minuten,Stückzeit (min/Stk)",
        "Código de pieza,Operacion,Centro de trabajo,Cantidad,Preparación (min),Tiempo (minutos)",
        "Produto,Operação,Máquina,Qtde,Tempo de setup (min),Tempo por peça (min)",
        "PARÇA ADI,İŞLEM,TEZGAH,ADET,HAZIRLIK SÜRESİ (DK),İŞLEM SÜRESİ (DK)",
        "零件名称,工序,设备编号,数量,准备时间（分钟）,加工时间（分钟）",  # noqa: RUF001
    ],
)
@pytest.mark.parametrize("step", [1, -1])
def test_titles_in_any_language_and_order(load, titles, step):
    rows = [titles, "P,cut,saw,4,2,1", "P,turn,lathe,4,,3"]
    cell = load("\n".join(",".join(row.split(",")[::step]) for row in rows))
    assert routes_of(cell) == {"P": "saw:240+120 lathe:720"}


@pytest.mark.parametrize(
    ("text", "routes"),
    [
        (f"{PLAIN},Qty,Lot size\nP,a,M,2,5,3", {"P": "M:6", "P#2": "M:4"}),
        (f"{PLAIN},Qty,Base quantity\nP,a,M,30,20,100", {"P": "M:6"}),
        (f"{PLAIN},Units\nP,a,M,2,5", {"P": "M:10"}),
        (f"{PLAIN},Qty\nP,a,M,2,5 pcs\nQ,a,M,2,0", {"P": "M:10"}),
        (f"{PLAIN} (s/lot),Qty\nP,a,M,10,3", {"P": "M:10"}),
        (f"{PLAIN},Qty,Total time\nP,a,M,2,3,6", {"P": "M:6"}),
        (f"{PLAIN},Step\nP,b,B,2,20\nP,a,A,1,10", {"P": "A:1 B:2"}),
        (f"{PLAIN},Order\nP,b,B,2,2\nP,a,A,1,1\nQ,a,A,3,1", {"P": "A:1 B:2", "Q": "A:3"}),
        (f"{PLAIN},Order\nP,a,A,3,3\nP,a,A,1,1\nP,b,B,2,2", {"P": "A:1 B:2 A:3"}),
        (f"{PLAIN},Seq\nP,a,A,3,3\nP,a,A,1,1\nP,b,B,2,2", {"P": "A:1 B:2 A:3"}),
        ("Job,Seq,Machine,Time\nP,2,B,2\nP,1,A,1\nP,1,B,4", {"P": "A:1|B:4 B:2"}),
        (f"{PLAIN},Job\nP,a,A,1,7\nP,a,A,1,8", {"7": "A:1", "8": "A:1"}),
        (
            f"Order,{PLAIN}\n7,P,a,A,1\n,,b,B,2\n8,P,a,A,1\n,,b,B,3",
            {"7": "A:1 B:2", "8": "A:1 B:3"},
        ),
        (f"Order,{PLAIN},Qty\n7,P,a,A,1,1\n7,Q,a,A,1,2", {"7 P": "A:1", "7 Q": "A:2"}),
        (f"Order,{PLAIN}\n7,P,a,A,1\n7,P,b,A,1", {"P": "A:1 A:1"}),
        (f"{PLAIN}\nP,a,saw or mill,1\nP,b,mill,2", {"P": "saw:1|mill:1 mill:2"}),
        (f'{PLAIN}\nP,a,"[M1; M2]",1\nP,b,M1 M3,2', {"P": "M1:1|M2:1 M1:2|M3:2"}),
        (f'{PLAIN}\nP,a,"Oven, large",1', {"P": "Oven, large:1"}),
        (f"{PLAIN}\nP,a,A,1\nP,b,B,2\nZusammen,,,3", {"P": "A:1 B:2"}),
        (f"{PLAIN}\nP,a,A,1\nP,b,B,2\n,,Summe,3", {"P": "A:1 B:2"}),
        (f"{PLAIN},Start,End,Cost,Weight (kg),Wait\nP,a,A,1,5,6,7,8,0", {"P": "A:1"}),
        (f"{PLAIN},Lot No.,Pos,Ready\nP,a,A,1,4711,7,yes\nP,b,A,2,4711,7,no", {"P": "A:1 A:2"}),
        (f'{PLAIN}\nP,a,"M1, M2",1\nP,b,"saw, mill",2', {"P": "M1:1|M2:1 saw:2|mill:2"}),
        ("Part,Op,Machine,Setup,Unit,Time,Unit\nP,a,A,1,h,2,min", {"P": "A:120+3600"}),
    ],
)
def test_columns_are_read(load, text, routes):
    assert routes_of(load(text)) == routes


def test_orders_with_the_same_rows_share_a_product(load):
    cell = load(f"Order,{PLAIN},Setup,Qty\n7,P,a,A,1,5,2\n8,P,a,A,1,5,3\n9,P,a,B,1,5,3")
    assert [(lot.name, lot.product) for lot in cell.parts] == [
        ("7", "P"),
        ("8", "P"),
        ("9", "P (9)"),
    ]


@pytest.mark.parametrize("due", ["2026-03-13", "13.03.2026", "3/13/2026", "13/03/26 24:00"])
def test_dates_count_from_the_start(load, due):
    text = f"{PLAIN} (min),Deadline,Arrival,Weight\nP,a,M,1,{due},2026-03-13 01:00,3"
    cell = load(text, start="2026-03-13")
    assert [(lot.release, lot.due, lot.weight) for lot in cell.parts] == [(3600, 86400, 3)]
    assert cell.objective == "tardiness"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{PLAIN},Queue time\nP,a,M,1,5", "csv:1: the column 'Queue time'.*'ignore=Queue time'"),
        (f"{PLAIN},Cooling (min)\nP,a,M,1,5", "'Cooling .min.' is not read"),
        (f"{PLAIN},Setup (min/pc)\nP,a,M,1,5", "'Setup .min/pc.' is not read"),
        (f"{PLAIN},Due,Priority\nP,a,M,1,5,1\nQ,a,M,1,5,2", "--columns weight=Priority"),
        (f"{PLAIN},Lot\nP,a,M,1,4711", "a lot's size or its number"),
        (f"{PLAIN},Setup No.\nP,a,M,1,2", "'Setup No.' is not read"),
        (f"{PLAIN},Due\nP,a,M,1,46094", "could be dates without their format"),
        (f"Order,{PLAIN}\n,P,a,M,1\n7,P,b,M,1\n7,P,c,M,1", "csv:2: Order: the name is missing"),
        (
            "Job,Machine,Time,Order\nP,A,1,1\nP,B,1,1\nP,A,1,2\nQ,A,1,1",
            "could name orders, or a part's",
        ),
        (f"{PLAIN},Customer due date\nP,a,M,1,5", "'Customer due date' is not read"),
        (f"{PLAIN},Parts\nP,a,M,1,20", "'Parts' is not read"),
        (f"{PLAIN},Alternative machine\nP,a,A,1,B", "names further machines"),
        (f"{PLAIN},Status\nP,a,M,1,Done", "marks rows as 'Done'"),
        (f"{PLAIN},Second machine\nP,a,A,1,B\nP,b,B,1,", "names further machines"),
        ("Teil,Vorgang,Maschine,Zeit,Aufwand\nP,a,M,1,5", "'Aufwand' holds numbers"),
        ("Job,Thing,Machine,Time\nP,a,A,1\nP,a,B,1\nP,b,A,2", "--columns operation=Thing"),
        (f"{PLAIN},Qty\nP,a,M,1,2\nP,b,M,1,3", "csv:3: Qty: P has another one"),
        (f"{PLAIN},Qty\nP,a,M,1,2.5", "csv:2: Qty: expected a whole number"),
        (f"{PLAIN},Qty\nP,a,M,1,1.000", "could be a decimal or a number of thousands"),
        (f"{PLAIN},Qty,Lot size\nP,a,M,1,1e9,1", "1,000,000,000 pieces in lots of 1"),
        (f"{PLAIN},Seq\nP,a,M,1,1\nP,b,M,1,1\nP,c,M,1,2", "csv:3: Seq: .*same number"),
        (f"{PLAIN}\nP,a,A,0\nP,a,B,1\nP,b,A,1", "takes 0 on one machine"),
        (f'{PLAIN}\nP,a,"M1, M2","5,7"', "a time for each machine"),
        (f"{PLAIN},Due\nP,a,M,1,2026-03-13", "--start '2026-03-13 06:00'"),
        (f"{PLAIN},Due\nP,a,M,1,03/04/2026", "could be 2026-04-03 or 2026-03-04"),
    ],
)
def test_what_could_change_the_plan_is_refused(load, text, message):
    with pytest.raises(InputError, match=message):
        load(text)


def test_dates_need_a_unit_of_time(load):
    text = f"{PLAIN},Due\nP,a,M,2,2026-03-13"
    with pytest.raises(InputError, match=r"csv:2: Time: 2 has no unit.*--columns unit=min"):
        load(text, start="2026-03-13")
    assert routes_of(load(text, start="2026-03-13", columns="unit=min")) == {"P": "M:120"}


@pytest.mark.parametrize(
    "titles", ["Pièce;Gamme;Poste de charge;Durée, nette", "Part;Operation;Kone;Aika"]
)
def test_the_refusal_suggests_an_option_that_works(load, titles):
    text = f"{titles}\nP;a;saw;5\nP;b;mill;7"
    with pytest.raises(InputError) as refusal:
        load(text)
    [columns] = shlex.split(re.search("--columns (.*)", str(refusal.value))[1])
    assert routes_of(load(text, columns=columns)) == {"P": "saw:5 mill:7"}


def test_chosen_columns_replace_those_of_known_titles(load):
    text = f"{PLAIN},Net,Queue time\nP,a,M,1,2,3"
    cell = load(text, columns={"time": "net", "ignore": ["Queue time"]})
    assert routes_of(cell) == {"P": "M:2"}
    assert "time = Net (no unit)" in cell.note and "not read: Time, Queue time" in cell.note


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ("setup=Nothing", "names 'Nothing', which no table has"),
        ("tmie=Time", "did you mean 'time'"),
        ("Time", "expected pairs"),
        ({"time": 3}, "expected pairs"),
        (3, "expected pairs"),
    ],
)
def test_wrong_choices_are_refused(load, columns, message):
    with pytest.raises(InputError, match=message):
        load(f"{PLAIN}\nP,a,M,1", columns=columns)


@pytest.mark.parametrize("row", ["P.,b,M,2,1", "P,b,M.,2,1"])
def test_a_stray_mark_makes_no_new_name_in_a_table_with_rules(load, row):
    with pytest.raises(InputError, match=r"csv:3: .*\.' could be '[PM]' or another"):
        load(f"{PLAIN},Setup\nP,a,M,2,1\n{row}")


def test_an_orders_name_is_one_in_any_case_and_width(load):
    rows = "".join(
        f"\nP,{step},M,2,{order},1" for step, order in enumerate(["A1", "A1", "a\uff11"])
    )
    assert routes_of(load(f"{PLAIN},Order,Quantity{rows}")) == {"A1": "M:2 M:2 M:2"}
