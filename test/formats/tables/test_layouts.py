"""One shop in every layout, and the layouts that could mean two things."""

import json

import pytest
from formats.samples import routes_of, write

from gwo_scheduler import InputError, load_cell

SHOP = {"J1": "M2:5 M1:16 M3:7", "J2": "M1:11 M3:15 M2:9"}
TIMES = "Job,Op 1,Op 2,Op 3\nJ1,5,16,7\nJ2,11,15,9\n"
MACHINES = "Job,Op 1,Op 2,Op 3\nJ1,M2,M1,M3\nJ2,M1,M3,M2\n"
PAIRS = [[[1, 5], [0, 16], [2, 7]], [[0, 11], [2, 15], [1, 9]]]
TAILLARD = "Nb of jobs, Nb of Machines\n2 3 77 88\nTimes\n5 16 7\n11 15 9\nMachines\n2 1 3\n1 3 2\n"
LIBRARY = "+++\ninstance a\n+++\nIts title\n2 3\n1 5 0 16 2 7\n0 11 2 15 1 9\n+++\n"


def jobs(step):
    return [[step(machine, time) for machine, time in job] for job in PAIRS]


LAYOUTS = {
    "pairs": "Job,M1,T1,M2,T2,M3,T3\nJ1,M2,5,M1,16,M3,7\nJ2,M1,11,M3,15,M2,9",
    "pairs with one title": "Teil;Maschine;Zeit;Maschine;Zeit;Maschine;Zeit\n"
    "J1;M2;5;M1;16;M3;7\nJ2;M1;11;M3;15;M2;9",
    "pairs by step": "Job,Op1 time,Op1 machine,Op2 time,Op2 machine,Op3 time,Op3 machine\n"
    "J1,5,M2,16,M1,7,M3\nJ2,11,M1,15,M3,9,M2",
    "pairs of steps": "Job,Op1,Time1,Op2,Time2,Op3,Time3\nJ1,M2,5,M1,16,M3,7\nJ2,M1,11,M3,15,M2,9",
    "blocks with bare titles": f"{MACHINES}\n{TIMES}".replace("Job", "").replace("Op ", ""),
    "json lists": json.dumps(
        [{"machines": [m for m, _ in j], "times": [t for _, t in j]} for j in PAIRS]
    ),
    "arrows": "Order,Routing\nJ1,M2 (5) → M1 (16) → M3 (7)\nJ2,M1[11]->M3[15]->M2[9]",
    "colons": 'Job,Steps\nJ1,"M2:5, M1:16, M3:7"\nJ2,M1:11 - M3:15 - M2:9',
    "tuples": 'Job,Route\nJ1,"(M2,5), (M1,16), (M3,7)"\nJ2,"(M1, 11) (M3, 15) (M2, 9)"',
    "a stop in each cell": "Job,Op 1,Op 2,Op 3\nJ1,M2(5),M1(16),M3(7)\nJ2,M1(11),M3(15),M2(9)",
    "two lists": 'Job,Machines,Times\nJ1,M2-M1-M3,"5,16,7"\nJ2,"M1, M3, M2",11 15 9',
    "blocks": f"{MACHINES}\n{TIMES}",
    "blocks with captions": f"Zeiten\n{TIMES}Maschinen\n{MACHINES}",
    "times by machine": f"{MACHINES}\nJob,M1,M2,M3\nJ1,16,5,7\nJ2,11,9,15",
    "sheets": {"Tabelle1": TIMES, "Notes": "rev 2", "Tabelle2": MACHINES},
    "taillard": TAILLARD,
    "taillard bare": "2 3\n5 16 7\n11 15 9\n2 1 3\n1 3 2",
    "wrapped": "2 3\n1 5\n0 16 2 7\n0 11 2 15\n1 9",
    "or-library": LIBRARY,
    "json pairs": json.dumps(PAIRS),
    "json time first": json.dumps({"jobs_data": jobs(lambda m, t: [[t, m]])}),
    "json tasks": json.dumps(
        {"jobs": [{"tasks": job} for job in jobs(lambda m, t: {"machine_id": m, "time": t})]}
    ),
    "json by machine": json.dumps({"jobs": jobs(lambda m, t: {f"M{m + 1}": t})}),
    "json matrices": json.dumps({"times": jobs(lambda _, t: t), "machines": jobs(lambda m, _: m)}),
    "json rows": json.dumps(
        [
            {"job": f"J{n}", "machine": m, "time": t}
            for n, job in enumerate(PAIRS, 1)
            for m, t in job
        ]
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_gives_the_shop(load, layout):
    assert routes_of(load(LAYOUTS[layout], "shop")) == SHOP


@pytest.mark.parametrize(
    ("text", "route"),
    [
        ("Part,Step,saw,lathe,Qty\nJ1,a,2,x,2\nJ1,b,3,4,2", "saw:4 saw:6|lathe:8"),
        ("Job,Op,M1 (min),M2 (s)\nJ1,1,1,0\n,2,,4", "M1:60 M2:4"),
        ("Job,Op,Machine 1,Time 1,Machine 2,Time 2\nJ1,1,A,1,B,2\nJ1,2,B,3,,", "A:1|B:2 B:3"),
        ("Job,Route\nJ1,A(1)/B(2) > B(3)", "A:1|B:2 B:3"),
        ("Job,Cutting time,Sewing time,Total,Due\nJ1,1,2,3,9\nJ2,1,2,3,9", "Cutting:1 Sewing:2"),
        ("Times in minutes\n,A,B,C\nJ1,1,,2\nTotal,1,,2", "A:60 C:120"),
        ("Job,A,B\n1,5,6\nJ1,7,8", "A:7 B:8"),
        ("Job,A,B,Notes\n,min,min,\nJ1,1,2,ok", "A:60 B:120"),
        ('[[{"machines": ["saw", "mill"], "time": 2}]]', "saw:2|mill:2"),
        ("Job,Machine,Time\nJ1,Lathe (2),5\nJ1,Mill (1),6", "Lathe (2):5 Mill (1):6"),
        ("Machine,J1,J2\nM1,1,2\nM2,3,4", "M1:1 M2:3"),
        (
            "number of jobs, number of machines\n3 2 9\nprocessing times :\n1 2 3\n4 5 6",
            "M1:1 M2:4",
        ),
    ],
)
def test_alternatives_and_flow_shops(load, text, route):
    assert routes_of(load(text))["J1"] == route


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TIMES, "found no header"),
        (f"{MACHINES}\n{TIMES}\nJob,Due\nJ1,4\nJ2,5", "csv:9: this block is neither"),
        (f"{MACHINES}\n{TIMES}J3,1,1,1", "'J3' has no row in the other block"),
        (f"{MACHINES}\n{TIMES}".replace("Op ", "M"), "could be by machine, or in the order"),
        ("Job,Op,Foo,Bar\nJ1,1,1,5\nJ1,2,2,7", "--columns machine=Foo,time=Bar"),
        ("Job,M1,M2,Setup M3\nJ1,1,2,3", "'Setup M3' is not read"),
        ("Job,M1,M2\nJ1,1,2\nJ2,1,soon", "csv:3: time: expected a number"),
        ("Job,Route\nJ1,A(1)\nJ2,A(1)\nJ3,A(1) > B", "csv:4: expected a route"),
        (TAILLARD.replace("11 15 9", "11 15"), "csv:5: the line ends"),
        (TAILLARD * 2, "holds 2 instances .*csv#1"),
        ("[[[1, 2], [2, 1]]]", "either number could be the machine"),
        (json.dumps({"jobs": PAIRS, "setup_times": [[1]]}), "'setup_times' is not read"),
        ('{"jobs": [[{"machine": 1, "time": 2, "lag": 3}]]}', "'lag' is not read"),
        ('{"jobs": [[{"machine": 1, "time": -2}]]}', "way 1: time: must be at least 0"),
    ],
)
def test_a_layout_in_doubt_is_refused(load, text, message):
    with pytest.raises(InputError, match=message):
        load(text)


def test_an_instance_is_chosen_by_its_name(tmp_path):
    path = write(tmp_path / "all.txt", LIBRARY.replace(" a", " b").replace("16", "6") + LIBRARY)
    assert routes_of(load_cell(f"{path}#a")) == SHOP


def test_matrices_after_a_flexible_shop_are_its_set_ups(load):
    cell = load("2 2 1\n1 1 1 5\n1 2 1 6 2 7\n\n9 3\n4 9\n1000000 1000000\n1000000 9", "shop")
    assert cell.transport is None
    assert cell.changeovers["M1"] == {"J1.1": {"J2.1": 3}, "J2.1": {"J1.1": 4}}
    assert cell.parts[1].operations[0].options[1].family == "J2.1"
