"""HTML in which every plain string is text, whatever it holds."""

from collections.abc import Iterable, Sequence
from html import escape

from gwo_scheduler.documents.errors import printable


class Html(str):
    """Markup that is already safe."""


def join(pieces: Iterable[str]) -> Html:
    return Html("".join(piece if isinstance(piece, Html) else _text(piece) for piece in pieces))


def tag(selector: str, *content: str, **attributes: object) -> Html:
    """`tag("p.note", "a < b", data_part=1)` is `<p class="note" data-part="1">a &lt; b</p>`."""
    name, *classes = selector.split(".")
    settings = f' class="{" ".join(classes)}"' if classes else ""
    for key, value in attributes.items():
        settings += f' {key.replace("_", "-")}="{_text(str(value))}"'
    return Html(f"<{name}{settings}>{join(content)}</{name}>")


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> Html:
    """Each row's first cell names it."""
    head = tag("tr", *(tag("th", heading, scope="col") for heading in headings))
    body = [
        tag("tr", tag("th", name, scope="row"), *(tag("td", cell) for cell in cells))
        for name, *cells in rows
    ]
    if not body:
        return tag("p.note", "None.")
    return tag("div.scroll", tag("table", tag("thead", head), tag("tbody", *body)), tabindex=0)


def _text(text: str) -> str:
    return escape(text if text.isprintable() else printable(text))
