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
_NUMBERED = re.compile(
    r"(id|no|nr|num|number|code|name|nummer|kodu|adi|numarasi|编号|名称|编码|代码|号)$"
    r"|^(numero|codigo|cod|nombre|nome|id|no|n)(del|dela|de|da|do)"
)


@dataclass(frozen=True)
class Title:
    words: str  # without its unit and brackets
    unit: str = ""
    per: str = ""  # `piece`, `lot`, `order` or `rate`, if it says so
    pieces: int = 1  # that a time per piece is for


@dataclass(frozen=True, order=True)
class Meaning:
    kind: str
    rank: int
    is_english: bool = True


@lru_cache(maxsize=4096)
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
    if rate := _rate(text):
        return rate
    text, per, pieces = _without_basis(text)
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
    return Title(name, next(filter(is_unit, units), ""), per, pieces)


def parse_unit(text: str) -> Title:
    """A cell such as `min`, `min/lot` or `pcs/h`."""
    return parse_title(f"({text[:90].strip('()[]')})")


def basis_named(text: str) -> Title:
    """A cell such as `lot`, `per piece` or `100`."""
    if text.isdecimal() and len(text) < 10 and int(text):
        return Title("", per="piece", pieces=int(text))
    readings = (parse_title(text), parse_title(f"per {text}"))
    return next((each for each in readings if each.per and not each.words), Title(""))


def _rate(text: str) -> Title | None:
    """`Time/min` is none: it needs a word for pieces or for output, or else `per`."""
    counted = rf"(?:(?<![a-z])({_any_of('piece')})\.? ?)?"
    ratios = re.finditer(rf"{counted}({_per()})({_any_of('units')}|[a-z]+)(?![a-z])\.?", text)
    # `Pers.` is not per second.
    found = next((r for r in ratios if unit_named(r[3]) and not re.search("[a-z]$", r[2])), None)
    if not found:
        return None
    rest = " ".join(re.findall(r"\w+", text.replace(found[0], " "))).removesuffix(" in")
    is_output = is_one_of(rest, "output") or (
        bool(found[1]) and (not rest or is_one_of(rest, "rates"))
    )
    if is_output or found[1] or ("/" not in found[2] and not mentions(rest, "times")):
        return Title("time" if is_output else rest, unit_named(found[3]), "rate")
    return None


def _without_basis(text: str) -> tuple[str, str, int]:
    """The rest of the text, what its time is for, and for how many pieces."""
    piece = rf"(?:{_any_of('piece')})"
    many = (
        rf"[1-9]\d{{0,5}}(?:[., ]000)?(?= ?{piece})|1[., ]?000|100?"
        rf"|{_any_of('hundred')}|{_any_of('thousand')}"
    )
    forms = [
        ("piece", rf"(?P<many>{many})(?: ?{piece})?"),
        *((per, rf"(?:{_any_of(per)})") for per in ("lot", "order", "piece")),
    ]
    for per, form in forms:
        after = rf"(?<![a-z\d]){form} (?:{_any_of('per_after')})\b"
        before = rf"(?<!\d) ?{_per()}{form}(?![a-z\d/])"
        if found := re.search(before, text) or re.search(after, text):
            count = found.groupdict().get("many", "1")
            named = 100 if is_one_of(count, "hundred") else 1000
            return text.replace(found[0], ""), per, int(re.sub(r"\D", "", count) or named)
    return text, "", 1


def _per() -> str:
    return rf"(?:/|(?<![a-z])(?:{_any_of('per')})) ?"


@cache
def _any_of(group: str) -> str:
    """A pattern for the words of a group, or for the translated units."""
    words = _translations(group) if group == "units" else _listed(_data()["words"][group])
    return "|".join(sorted(map(plain, words), key=len, reverse=True))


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
            is_whole = known.kind == "time" and title.per in ("lot", "order")
            kind = "lot_time" if is_whole else known.kind
            if kind != "time" and (title.per == "rate" or title.pieces > 1):
                continue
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
