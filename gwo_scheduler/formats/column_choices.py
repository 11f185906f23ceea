"""What the user says that columns hold: `--columns part=Artikel,time=Zeit`."""

import re
import shlex
from collections.abc import Iterable, Mapping, Sequence

from gwo_scheduler.documents.arguments import shown
from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.documents.names import Names
from gwo_scheduler.documents.numbers import is_unit
from gwo_scheduler.documents.sheets.titles import key_of, parse_title

ORDER_KINDS = ("order", "part", "quantity", "lot", "release", "due", "weight")
ROUTING_KINDS = (
    *ORDER_KINDS,
    *("operation", "sequence", "machine", "time", "lot_time", "setup", "base", "family"),
    *("tool", "tads", "after", "alternative", "unit", "time_unit", "setup_unit", "per", "version"),
)
IGNORE = "ignore"
_KINDS = Names("kind", [*ROUTING_KINDS, "from", "to", "days", "opens", "closes", "places", IGNORE])

Columns = str | Mapping[str, str | Sequence[str]]


class ColumnChoices:
    def __init__(self, columns: Columns | None = None) -> None:
        self.pairs: list[tuple[str, str]] = []  # a kind, and a title
        self.unit = ""  # of the times that name none
        self._found: set[str] = set()
        if columns is not None:
            self.add(columns)

    def add(self, columns: Columns) -> None:
        for name, title in _pairs(columns):
            if not (kind := _KINDS.find(name.replace("-", "_").replace("set_up", "setup"))):
                raise InputError(f"--columns: {_KINDS.unknown(name)}")
            if kind == "unit" and is_unit(title.lower()):
                self.unit = self.unit or title.lower()
            else:
                self.pairs.append((kind, title))

    def kinds_in(self, titles: Sequence[str]) -> dict[str, list[int]]:
        """The columns chosen for each kind. A title may be given without its unit."""
        chosen: dict[str, list[int]] = {}
        keys = list(map(key_of, titles)) if self.pairs else []
        for kind, title in self.pairs:
            wanted = key_of(title)
            columns = [at for at, key in enumerate(keys) if key == wanted and titles[at]] or [
                at for at, text in enumerate(titles) if key_of(parse_title(text).words) == wanted
            ]
            if columns and wanted:
                self._found.add(title)
                chosen.setdefault(kind, []).extend(columns)
        return chosen

    def ignores(self, name: str) -> bool:
        return IGNORE in self.kinds_in([name])

    def unfound(self) -> list[str]:
        return [title for _, title in self.pairs if title not in self._found]

    def flag(self, more: Iterable[tuple[str, str]]) -> str:
        """The option as it would be typed, with these added."""
        added = [(kind, " ".join(title[:100].split())) for kind, title in more]
        kept = [p for p in self.pairs if p[1] in self._found and p[1] not in dict(added).values()]
        pairs = [*kept, *([("unit", self.unit)] if self.unit else []), *added]
        text = ",".join(f"{kind}={title}" for kind, title in pairs)
        is_bare = re.fullmatch(r"[\w=,.]*", text)
        return f"--columns {text if is_bare else shlex.quote(text)}"


def _pairs(columns: Columns) -> list[tuple[str, str]]:
    pairs: list[tuple[object, object]] = [(None, None)]
    if isinstance(columns, str):
        pieces = re.split(r",(?=\s*[\w-]+\s*=)", columns)
        pairs = [(piece.partition("=")[0], piece.partition("=")[2]) for piece in pieces]
    elif isinstance(columns, Mapping):
        lists = {k: v if isinstance(v, list | tuple) else [v] for k, v in columns.items()}
        pairs = [(kind, title) for kind, titles in lists.items() for title in titles]
    if not all(isinstance(text, str) and text.strip() for pair in pairs for text in pair):
        raise InputError(
            f"--columns: expected pairs such as part=Artikel,time=Zeit, not {shown(columns)}"
        )
    return [(str(kind).strip(), str(title).strip()) for kind, title in pairs]
