"""What all pictures share: colours, literal text, and saving."""

import io
import warnings
from collections.abc import Iterable
from itertools import cycle
from pathlib import Path

import matplotlib
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from gwo_scheduler.plots.files import picture_format
from khepera_driver.documents.errors import printable
from khepera_driver.documents.files import write_whole

_LONGEST_LABEL = 90


def part_colours(names: Iterable[str]) -> dict[str, str]:
    """Strong colours first, then their pale twins. Grey is kept for what is not a part."""
    palette = matplotlib.colormaps["tab20"]
    order = [index for start in (0, 1) for index in range(start, 20, 2) if index not in (14, 15)]
    return dict(zip(names, cycle(to_hex(palette(index)) for index in order)))


def plain(text: str) -> str:
    """The user's text, so that Matplotlib draws it as it is and not as a formula."""
    if len(text) > _LONGEST_LABEL:
        text = text[: _LONGEST_LABEL - 1] + "…"
    return printable(text).replace("$", r"\$")


def save_figure(figure: Figure, file: str | Path) -> None:
    """Writes the picture whole or not at all, in the format that its name ends with."""
    path, data = Path(file), io.BytesIO()
    # A user's matplotlibrc must not send names through TeX.
    with warnings.catch_warnings(), matplotlib.rc_context({"text.usetex": False}):
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure.savefig(data, format=picture_format(path), dpi=130)
    write_whole(path, data.getvalue())
