"""Picture files: their formats, and saving them. Matplotlib loads only to save."""

import io
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.documents.files import write_whole

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FORMATS = ("png", "svg", "pdf", "jpg", "jpeg")


def save_figure(figure: "Figure", file: str | Path) -> None:
    """Writes the picture whole or not at all, in the format that its name ends with."""
    import matplotlib

    path, data = Path(file), io.BytesIO()
    # A user's matplotlibrc must not send names through TeX.
    with warnings.catch_warnings(), matplotlib.rc_context({"text.usetex": False}):
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure.savefig(data, format=picture_format(path), dpi=130)
    write_whole(path, data.getvalue())


def picture_format(path: Path) -> str:
    ending = path.suffix[1:].lower() or "png"
    if ending not in _FORMATS:
        raise InputError(f"{path}: a picture's name must end in one of .{', .'.join(_FORMATS)}")
    return ending
