"""What the words of a table mean, by resource/table_titles.yaml."""

import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

import yaml

from gwo_scheduler.documents.bundled import resource_folder
from gwo_scheduler.documents.names import fold
from gwo_scheduler.documents.numbers import is_unit

BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")

_FIGURES = ("time", "lot_time", "setup", "quantity", "lot", "base", "release", "due", "weight")
_PER = r" ?(?:/|\b(?:per|pro|je|por) ?) ?"
_PER_PIECE = re.compile(
    _PER + r"(pcs?|pce|piece|part|unit|item|ea|each|op|cycle|trip"
    r"|stk?|stuck|teil|pza?|pieza|unidade?|ud|un|peca|adet|件)\b"
)
_PER_LOT = re.compile(_PER + r"(lot|batch|order|job|los|auftrag|lote|parti|批)\b")
_NUMBERED = re.compile(
    r"(id|no|nr|num|number|code|name|nummer|kodu|adi|numarasi|编号|名称|编码|代码|号)$"
    r"|^(numero|codigo|cod|nombre|nome|id|no|n)(del|dela|de|da|do)"
)


@dataclass(frozen=True)
class Title:
    words: str  # without its unit and brackets
    unit: str = ""
    per: str = ""  # `piece` or `lot`, if it says so


@dataclass(frozen=True, order=True)
class Meaning:
    kind: str
    rank: int
    is_english: bool = True


def plain(text: str) -> str:
    """Without case and accents. `RunQty` is two words."""
    text = fold(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text[:200]))
    letters = unicodedata.normalize("NFKD", text.replace("\N{LATIN SMALL LETTER DOTLESS I}", "i"))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def key_of(text: str) -> str:
    """What two spellings of a title share. An umlaut may be written as `ue`."""
    return re.sub(r"[\W_]|(?<=[aou])e(?=\w)", "", plain(text).replace("#", "no"))


@lru_cache(maxsize=4096)
def parse_title(text: str) -> Title:
    """`Time (min)` gives `time` and `min`. So does `minutes`, with its own spelling."""
    text = plain(text[:100])
    per = "lot" if _PER_LOT.search(text) else "piece" if _PER_PIECE.search(text) else ""
    text = _PER_LOT.sub("", _PER_PIECE.sub("", text))
    units = [unit.strip(" .").removeprefix("in ") for unit in BRACKETS.findall(text)]
    words = re.sub(r"[-_/,.*]|:$", " ", BRACKETS.sub(" ", text)).split()
    joined = re.fullmatch(r"(\w+?)(hours|hrs|minutes|mins|seconds)", "".join(words))
    if joined and len(words) == 1 and key_of(joined[1]) in _meanings():
        words = list(joined.groups())  # as in ESTPRODHOURS
    last = words[-1] if words else ""
    if is_unit(last) or (unit_named(last) and (words[1:] or len(last) > 4)):
        units.append(words.pop() if is_unit(last) or words[1:] else unit_named(words.pop()))
        words = words[:-1] if words[-1:] in (["in"], ["en"], ["em"]) else words or ["time"]
    name = " ".join(words)
    # `Std` is an hour in German, but not beside an English title.
    if not any(meaning.is_english for meaning in _meanings().get(key_of(name), ())):
        units = [unit_named(unit) for unit in units]
    return Title(name, next(filter(is_unit, units), ""), per)


def unit_named(text: str) -> str:
    """The unit of time in English, or nothing."""
    word = plain(text).strip(" .")
    return word if is_unit(word) else _translations("units").get(word, "")


def days_in_english(text: str) -> str:
    days = _translations("weekdays") | dict.fromkeys(["bis", "a", "至"], "to")
    return re.sub(r"(\w+)(-feira)?\.?", lambda word: days.get(word[1], word[1]), plain(text))


def meaning_of(text: str, kinds: Collection[str]) -> Meaning | None:
    """`Part No.` ranks just after `Part`."""
    title = parse_title(text)
    keys = [key_of(title.words), _NUMBERED.sub("", key_of(title.words), count=1)]
    if "days" in kinds:
        keys.insert(0, key_of(text))  # and not the unit
    for key in keys:
        for known in _meanings().get(key, ()):
            kind = "lot_time" if (known.kind, title.per) == ("time", "lot") else known.kind
            is_label = key != keys[0] and kind in _FIGURES  # `Lot No.` is no lot size
            if kind in kinds and not is_label and (kind, title.per) != ("setup", "piece"):
                return Meaning(kind, 2 * known.rank + (key != keys[0]), known.is_english)
    return None


def without_titles(text: str, kinds: tuple[str, ...]) -> str:
    """`Saw` from `Saw run time`, for the kind `time`."""
    return " ".join(_titles_pattern(kinds).sub(" ", text[:200]).split()).strip("_-:/ ")


@cache
def _titles_pattern(kinds: tuple[str, ...]) -> re.Pattern[str]:
    lists = (titles for kind in kinds for titles in _data()["columns"][kind].values())
    titles = {form for each in lists for t in _listed(each) for form in (t, plain(t))}
    forms = (re.sub(" |(?<=set)(?=up)", "[-_ ]?", title) for title in sorted(titles, key=len)[::-1])
    return re.compile(rf"(?<![a-zà-ž])({'|'.join(forms)})(?![a-zà-ž])", re.IGNORECASE)


def english_titles(kind: str) -> list[str]:
    return _listed(_data()["columns"][kind].get("en", ""))


def export_columns(titles: Collection[str]) -> list[str]:
    """What the ERP system that wrote this header means by it, in the form of --columns."""
    keys = set(map(key_of, titles))
    exports = _data()["exports"]
    return [each["means"] for each in exports if keys >= set(map(key_of, _listed(each["has"])))]


def mentions(text: str, group: str) -> bool:
    return bool(_pattern(group).search(re.sub(r"[\W_]+", " ", plain(text))))


def is_one_of(text: str, group: str) -> bool:
    return bool(_pattern(group).fullmatch(plain(text).strip(" :.")))


@cache
def _pattern(group: str) -> re.Pattern[str]:
    words = map(plain, _listed(_data()["words"][group]))
    return re.compile(
        "|".join(
            rf"\b{word}(?![a-z])" if word.isascii() and word[-1] != "*" else word.rstrip("*")
            for word in words
        )
    )


@cache
def _meanings() -> dict[str, list[Meaning]]:
    meanings: dict[str, list[Meaning]] = {}
    for kind, languages in _data()["columns"].items():
        titles = [(title, code) for code in languages for title in _listed(languages[code])]
        for rank, (title, code) in enumerate(titles):
            meaning = Meaning(kind, rank, code in ("en", "erp"))
            # `tiempo de ciclo` is also written `tiempo ciclo`.
            for key in {key_of(title), key_of(re.sub(" d(el?|[ao]) ", " ", title))}:
                meanings.setdefault(key, []).append(meaning)
    return meanings


@cache
def _translations(section: str) -> dict[str, str]:
    entries = _data()[section].items()
    return {plain(word): english for english, words in entries for word in _listed(words)}


@cache
def _data() -> Any:
    text = (resource_folder() / "table_titles.yaml").read_text(encoding="utf-8")
    return yaml.load(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader))


def _listed(text: str) -> list[str]:
    return [word.strip() for word in text.split(",") if word.strip()]
