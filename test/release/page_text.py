"""What `gwo-scheduler report` says of a run."""

import html
import re

from gwo_scheduler.cli.main import main

_SECTIONS = ("events", "figures", "utilisation", "travel", "parts")
_ROW_END = re.compile(r"</(?:li|tr|p)>")


def report_on(log, page):
    """The rows of each section, as plain text."""
    assert main(["report", str(log), str(page)]) == 0
    source = page.read_text(encoding="utf-8")
    sections = {"outcome": re.search(r"<h1.*?</header>", source, re.S)[0]}
    for name in _SECTIONS:
        sections[name] = re.search(rf'<(\w+) id="{name}".*?</\1>', source, re.S)[0]
    return {name: _rows(section) for name, section in sections.items()}


def _rows(section):
    texts = (html.unescape(re.sub(r"<[^>]*>", " ", row)) for row in _ROW_END.split(section))
    return [" ".join(text.split()) for text in texts if text.strip()]
