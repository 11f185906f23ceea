"""Installed fonts for the letters that Matplotlib's own lacks."""

import logging
from collections.abc import Iterator
from contextlib import suppress
from functools import cache

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

_OWN = "DejaVu Sans"  # comes with Matplotlib
_FIRST_CJK = "\u2e80"


def find_fonts_for(figure: Figure) -> None:
    """Gives each text further fonts to fall back on, or says once which to install."""
    texts = figure.findobj(Text)
    letters = {letter for text in texts for letter in text.get_text() if letter.isprintable()}
    missing = letters - _letters_in(_OWN, letters)
    families = [_OWN]
    for family in _installed_families() if missing else ():
        if found := _letters_in(family, missing):
            families.append(family)
            missing -= found
            if not missing:
                break
    for text in texts:
        text.set_fontfamily([*text.get_fontfamily(), *families])
    if missing:
        _advise("fonts-noto-cjk" if _FIRST_CJK <= min(missing) <= "\uffff" else "fonts-noto-core")


def _installed_families() -> Iterator[str]:
    """Plain ones first. Then those installed since Matplotlib made its list, which it keeps."""
    manager = font_manager.fontManager

    def listed() -> list[str]:
        # The Last Resort font has every letter, as a box.
        names = {font.name for font in manager.ttflist if "Last Resort" not in font.name}
        return sorted(names, key=lambda name: ("Sans" not in name, "Mono" in name, name))

    yield from (known := listed())
    for path in set(font_manager.findSystemFonts()) - {font.fname for font in manager.ttflist}:
        with suppress(Exception):  # such as a font of bitmaps
            manager.addfont(path)
    yield from (name for name in listed() if name not in known)


def _letters_in(family: str, letters: set[str]) -> set[str]:
    try:
        wanted = font_manager.FontProperties(family=[family])
        font = FT2Font(font_manager.findfont(wanted, fallback_to_default=False))
        font.set_size(10, 72)
    except (OSError, RuntimeError, ValueError):
        return set()
    return {letter for letter in letters if font.get_char_index(ord(letter))}


@cache
def _advise(package: str) -> None:
    logging.getLogger("gwo_scheduler").warning(
        "No installed font has some letters of the names, so pictures show boxes for them. "
        f"Install one that has, as with: sudo apt install {package}"
    )
