"""The colours and labels that all views share."""

from collections.abc import Iterable
from itertools import cycle, dropwhile

from gwo_scheduler.documents.errors import printable

INK = "#30343a"
LATE = "#8f1410"
_LONGEST_LABEL = 90
# Matplotlib's tab20: strong colours, then their pale twins. Grey is kept for what is not a part.
_PALETTE = (
    *("#1f77b4", "#ff7f0e", "#2ca02c", "#d62728", "#9467bd", "#8c564b"),
    *("#e377c2", "#bcbd22", "#17becf", "#aec7e8", "#ffbb78", "#98df8a"),
    *("#ff9896", "#c5b0d5", "#c49c94", "#f7b6d2", "#dbdb8d", "#9edae5"),
)


def part_colours(names: Iterable[str]) -> dict[str, str]:
    return dict(zip(names, cycle(_PALETTE)))


def ink_on(colour: str) -> str:
    """White or black, whichever reads better on a colour given as #rrggbb."""
    red, green, blue = bytes.fromhex(colour[1:])
    return "white" if 0.3 * red + 0.59 * green + 0.11 * blue < 140 else "black"


def shortened(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"


def plain(text: str) -> str:
    """The user's text, so that Matplotlib draws it as it is and not as a formula."""
    return printable(shortened(text, _LONGEST_LABEL)).replace("$", r"\$")


def with_unit(quantity: str, unit: str) -> str:
    return f"{quantity} ({unit})" if unit else quantity


def length_text(time: float, in_seconds: bool) -> str:
    """Seconds in their two largest units, as `3 h 20 min`. Any other time stays a number."""
    if not in_seconds:
        return f"{time:.10g}"
    if time < 60:
        return f"{time:.3g} s"
    minutes, seconds = divmod(round(time), 60)
    hours, minutes = divmod(minutes, 60)
    fields = [(hours // 24, "d"), (hours % 24, "h"), (minutes, "min"), (seconds, "s")]
    largest = list(dropwhile(lambda field: not field[0], fields))[:2]
    return " ".join(f"{number} {unit}" for number, unit in largest if number)
