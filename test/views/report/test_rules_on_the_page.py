import html
import re
from dataclasses import replace

from hand_made_shop import shop, work
from views.report.summaries import empty

from gwo_scheduler.views.report.page import save_page


def page_of(tmp_path, **changes):
    cell, result = shop()
    run = replace(empty(), machines=cell.machines, planned=result, driven=result, shop=cell)
    save_page(replace(run, **changes), None, 0.03, tmp_path / "page.html")
    source = (tmp_path / "page.html").read_text(encoding="utf-8")
    return source, " ".join(html.unescape(re.sub(r"<[^>]*>", " ", source)).split())


def test_the_page_has_the_rules_the_orders_and_dates(tmp_path):
    source, text = page_of(tmp_path)
    for title in (
        "lathe: set-up\n2026-03-06 13:00:00 to 2026-03-06 14:00:00",
        "lathe: closed\n2026-03-06 14:00:00 to 2026-03-09 06:00:00",
        "saw: blocked\n2026-03-06 11:45:00 to 2026-03-06 12:30:00",
        "B: 5,400.0 s late",
        "B: due 2026-03-09 06:00:00",
    ):
        assert source.count(f'title="{title}') == 2
    assert "Tardiness 10,800.0 s planned 10,800.0 s · 1 of 2 late" in text
    assert "B bush 1 2026-03-09 06:00:00 2026-03-09 07:30:00 2026-03-09 07:30:00 5,400.0 s" in text
    assert "Sat 2026-03-07" in text


def test_an_unfinished_order_is_not_on_time(tmp_path):
    _, text = page_of(tmp_path, unfinished={"A#2": "lathe is down"})
    assert "A shaft 3 2026-03-07 00:00:00 2026-03-06 13:00:00 unfinished –" in text


def test_a_driven_set_up_is_where_the_log_has_it(tmp_path):
    planned = shop()[1]
    source, _ = page_of(tmp_path, planned=planned, set_ups=(work("B", "bore", "lathe", 2, 2.5),))
    driven = source.partition('id="driven"')[2]
    assert re.findall(r"set-up\n(.*?) \(", driven) == ["2026-03-06 13:00:00 to 2026-03-06 13:30:00"]
