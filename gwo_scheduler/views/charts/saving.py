"""A figure as a picture file."""

import io
import warnings
from pathlib import Path

from matplotlib.figure import Figure

from gwo_scheduler.documents.files import write_whole
from gwo_scheduler.views.charts.fonts import find_fonts_for
from gwo_scheduler.views.picture_names import picture_format


def save_figure(figure: Figure, path: Path) -> None:
    """Writes the picture whole or not at all, in the format that its name ends with."""
    data, ending = io.BytesIO(), picture_format(path)
    find_fonts_for(figure)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
        figure.savefig(data, format=ending, dpi=130)
    write_whole(path, data.getvalue())
