"""Our English messages in the user's language.

Messages are made and stored in English, and translated where they are shown, by matching them against the patterns
of templates/ja/. docs/contributing.md says how to add one.
"""

import re
import tomllib
from dataclasses import dataclass
from functools import cache, lru_cache
from string import Formatter
from typing import Any, NamedTuple

from crackcost.errors import Fault, InputError, first_few
from crackcost.resources import TEMPLATES

_FIELD = re.compile(r"\{(\d)(?::([nstw]))?\}")
_NUMBER = r"([-+]?\d[\d,.]*(?:e[-+]?\d+)?)"
_SENTENCE_END = re.compile(r"(?<=[.?])(,? |\n)")
_FAULT_PLACE = re.compile(r"(.*?)(?:, row (\d+))?(?:, column (.*?))?(?:, value (['\"])(.*)\4)?", re.DOTALL)
_MOST_SENTENCES = 6  # of one pattern, unless it is the whole text
_MOST_COLONS = 6  # in a place, whose value may have some
_LONGEST_TEXT = 20_000


class _Found(NamedTuple):
    """Of several readings of a text, the one in which most characters were our own words wins."""

    score: int
    text: str


@dataclass(frozen=True)
class _Pattern:
    english: str
    japanese: str

    def read(self, text: str) -> _Found | None:
        found = _regex(self).fullmatch(text)
        filled = _fill(self.japanese, found.groups()) if found else None
        return filled and _Found(filled.score + len(self.english.replace("{}", "")), filled.text)


@cache
def catalog(section: str) -> dict[str, Any]:
    """That section of all the files."""
    return {key: entry for file in _files() for key, entry in file.get(section, {}).items()}


@cache
def _files() -> list[dict[str, Any]]:
    return [tomllib.loads(file.read_text(encoding="utf-8")) for file in sorted((TEMPLATES / "ja").glob("*.toml"))]


def translate(text: str, lang: str, is_part: bool = False) -> str:
    """What is not one of our messages stays as it is. `is_part` also allows phrases that are no whole message."""
    if lang != "ja" or len(text) > _LONGEST_TEXT:
        return text
    try:
        return _joined(text, is_part).text
    except RecursionError:  # a user's text with hundreds of colons
        return text


def phrase(pattern: str, lang: str, *values: object) -> str:
    """`pattern.format(*values)`, in the wording that the catalog's [said] has for this very pattern."""
    pieces = list(Formatter().parse(pattern))
    japanese = catalog("said").get("".join(text + "{}" * (field is not None) for text, field, _, _ in pieces))
    if lang != "ja" or japanese is None:
        return pattern.format(*values)
    specs = [spec or "" for _, field, spec, _ in pieces if field is not None]
    filled = _fill(japanese, tuple(map(format, values, specs)))
    return filled.text if filled else pattern.format(*values)


def table_name(table: str, lang: str) -> str:
    return str(catalog("table_names").get(table, table)) if lang == "ja" else table


def column_name(table: str, column: str, lang: str) -> str:
    names = catalog("column_names") if lang == "ja" else {}
    return str(names.get(f"{table}.{column}", names.get(column, column)))


def choice_name(word: str, lang: str) -> str:
    return str(catalog("choice_names").get(word, word)) if lang == "ja" else word


def fault_text(fault: Fault, lang: str) -> str:
    if lang != "ja":
        return str(fault)
    return f"{_place(fault.file, fault.row, fault.column, fault.shown_value)}：{translate(fault.problem, lang)}"


def error_lines(error: InputError, lang: str) -> list[str]:
    if lang != "ja":
        return str(error).split("\n")
    return [
        fault_text(fault, lang) + (f"（建物：{first_few(buildings)}）" if buildings else "")
        for fault, buildings in error.distinct()
    ]


def _place(file: str, row: object, column: str | None, value: str | None) -> str:
    place = [_whole(file, False).text if file.endswith(")") else file]
    if row is not None:
        place.append(f"{row} 行目")
    if column is not None:
        # A column that is missing, or typed in English, is given by both its names.
        japanese = column_name("", column, "ja")
        place.append(f"列「{column}」" if japanese == column else f"列「{japanese}（{column}）」")
    if value is not None:
        shown = catalog("parts").get(value) if value.startswith("formula ") else None
        place.append(f"値「{shown or ' '.join(value.splitlines())}」")
    return "、".join(place)


@cache
def _patterns(is_part: bool) -> list[tuple[str, _Pattern]]:
    """Each with its longest run of plain text, which is quicker to look for than the pattern is to match."""
    entries = catalog("messages") | (catalog("parts") | catalog("built") if is_part else {})
    return [
        (max(english.split("{}"), key=len), _Pattern(english, japanese))
        for english, wordings in entries.items()
        for japanese in ([wordings] if isinstance(wordings, str) else wordings)
    ]


@cache
def _regex(pattern: _Pattern) -> re.Pattern[str]:
    numbers = {int(at) for at, kind in _FIELD.findall(pattern.japanese) if kind == "n"}
    first, *others = map(re.escape, pattern.english.split("{}"))
    fields = "".join((_NUMBER if at in numbers else "(.*?)") + text for at, text in enumerate(others))
    return re.compile(first + fields, re.DOTALL)


@cache
def _names() -> dict[str, str]:
    settings = {name: entry["name"] for name, entry in catalog("settings").items()}
    return {**settings, **catalog("column_names"), **catalog("choice_names")}


def _fill(japanese: str, values: tuple[str, ...]) -> _Found | None:
    """{0} stays as it is, {0:n} is a number and {0:s} a table. {0:t} must be our text; {0:w} may be, or list such."""
    fields = {}
    for field in _FIELD.finditer(japanese):
        value = values[int(field[1])]
        found = _Found(0, value)
        if field[2] == "t":
            found = _joined(value.strip(), True)
            if not found.score:
                return None
        elif field[2] == "s":
            found = _Found(0, table_name(value, "ja"))
        elif field[2] == "w":
            found = _listed(value.strip())
        fields[field[0]] = found
    text = _FIELD.sub(lambda field: fields[field[0]].text, japanese)
    return _Found(sum(found.score for found in fields.values()), text)


def _listed(text: str) -> _Found:
    readings = [_whole(text, True)]
    for separator in ("; ", ", ", " or "):
        if separator in text:
            items = [_whole(item, True) for item in text.split(separator)]
            joint = " または " if separator == " or " else "、"
            readings.append(_Found(sum(item.score for item in items), joint.join(item.text for item in items)))
    return max(readings, key=lambda reading: reading.score)


@lru_cache(8192)
def _joined(text: str, is_part: bool) -> _Found:
    """Messages one after another, perhaps with the user's own sentences between them."""
    pieces = _SENTENCE_END.split(text)
    count = len(pieces) // 2 + 1
    best = [_Found(0, "")]  # of the first so many sentences
    for end in range(1, count + 1):
        readings = []
        for start in sorted({*range(max(end - _MOST_SENTENCES, 0), end), *[0] * (end == count)}, reverse=True):
            found, before = _whole("".join(pieces[2 * start : 2 * end - 1]), is_part), best[start]
            gap = pieces[2 * start - 1] if start else ""
            gap = gap.strip(", ") if before.score and before.text.endswith("。") else gap
            readings.append(_Found(before.score + found.score, before.text + gap + found.text))
        best.append(max(readings, key=lambda reading: reading.score))
    return best[-1]


@lru_cache(8192)
def _whole(text: str, is_part: bool) -> _Found:
    """One message, perhaps after the file or the place that it is about."""
    if is_part and text in _names():
        return _Found(len(text), _names()[text])
    readings = [_Found(0, text)]
    readings += [found for words, pattern in _patterns(is_part) if words in text and (found := pattern.read(text))]
    for colon in list(re.finditer(": ", text))[:_MOST_COLONS]:
        place, rest = _FAULT_PLACE.fullmatch(text[: colon.start()]), _whole(text[colon.end() :], False)
        # Only a file's name may stand there: not a sentence, which would be passed over, nor half a value.
        if place and rest.score and not re.search(r"[.?] |, value ['\"]", place[1] + (place[3] or "")):
            readings.append(_Found(rest.score, f"{_place(place[1], place[2], place[3], place[5])}：{rest.text}"))
    return max(readings, key=lambda reading: reading.score)
