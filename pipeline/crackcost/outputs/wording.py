"""Words and figures in a document's language and currency."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import ROUND_HALF_DOWN, ROUND_HALF_UP, Context, Decimal
from typing import Any

import pandas as pd

from crackcost.messages import LANGUAGES
from crackcost.models.jma import intensity_class
from crackcost.outputs.plain_words import setting_value, source_text, without_folders
from crackcost.resources import word_list

_WORD_LISTS = (
    "wording",
    "stock_wording",
    "form_wording",
    "claim_wording",
    "changes_wording",
    "risk_wording",
    "app_wording",
)
_CHANCE_WORTH_SAYING = 0.005
_MYRIADS = ((10**12, "兆"), (10**8, "億"), (10**4, "万"))


def some(names: list[str], limit: int = 5) -> str:
    return ", ".join(names[:limit]) + (f", … ({len(names):,})" if len(names) > limit else "")


def significant(value: float, figures: int = 3, rounding: str = ROUND_HALF_UP) -> float:
    """Halves round up, as they do on the map and by hand."""
    return float(Context(prec=figures, rounding=rounding).create_decimal(float(value)))


def parts_that_add_up(first: float, second: float, figures: int = 3) -> tuple[float, float]:
    """Each to so many figures, and so that their sum rounds to the rounded sum. If need be, the larger gives way."""
    total, smaller = significant(first + second, figures), significant(min(first, second), figures)
    larger = significant(max(first, second), figures)
    if significant(larger + smaller, figures) != total:
        larger = significant(total - smaller, figures, ROUND_HALF_DOWN)
    return (larger, smaller) if first >= second else (smaller, larger)


@dataclass(frozen=True)
class Wording:
    lang: str
    currency: str

    def __call__(self, key: str, *values: object) -> str:
        return self.pattern(key).format(*values)

    def pattern(self, key: str) -> str:
        """With {0}, {1}, ... where the values go."""
        for name in _WORD_LISTS:
            if key in word_list(name):
                return str(word_list(name)[key][LANGUAGES.index(self.lang)])
        raise KeyError(key)

    def kind(self, column: str, word: str) -> str:
        """A building's use, era or inventory."""
        return self.term(f"{column}_{word}") if word else self("unknown")

    def term(self, word: str) -> str:
        """A value of a result table; one without a translation stays as it is."""
        return str(word_list("wording")["terms"].get(word, (word, word))[LANGUAGES.index(self.lang)])

    def phrase(self, text: str) -> str:
        """A shipped source or default."""
        return source_text(text, self.lang)

    @property
    def decimals(self) -> int:
        return 0 if self.currency == "JPY" else 2

    @property
    def myriads(self) -> tuple[tuple[int, str], ...]:
        """Yen in Japanese are counted in 万, 億 and 兆."""
        return _MYRIADS if (self.lang, self.currency) == ("ja", "JPY") else ()

    def number(self, value: float, decimals: int = 0) -> str:
        return "–" if math.isnan(value) else f"{round(value, decimals) + 0.0:,.{decimals}f}"

    def amount(self, value: float) -> str:
        return self.number(value, self.decimals)

    def change(self, value: float) -> str:
        return ("+" if round(value, self.decimals) > 0 else "") + self.amount(value)

    def money(self, value: float) -> str:
        return f"{self.amount(value)} {self.term(self.currency)}"

    def about(self, value: float, figures: int = 3) -> str:
        """Money to an estimate's precision: 37,200,000 JPY, or in Japanese 3,720万円 and 1.23億円."""
        if math.isnan(value):
            return "–"
        rounded, unit = significant(value, figures), self.term(self.currency)
        scale, word = next(((scale, word) for scale, word in self.myriads if abs(rounded) >= scale), (1, ""))
        unit = unit if self.myriads else f" {unit}"
        needed = figures - 1 - Decimal(repr(rounded / scale)).adjusted() if rounded else 0
        return self.number(rounded / scale, max(needed if word else min(needed, self.decimals), 0)) + word + unit

    def per_cent(self, fraction: float, decimals: int = 2) -> str:
        return "–" if math.isnan(fraction) else f"{self.number(100 * fraction, decimals)} %"

    def share(self, fraction: float) -> str:
        """In whole per cent, but never 0 % for something, nor 100 % for less than all."""
        if 0 < fraction < 0.01:
            return "< 1 %"
        return "> 99 %" if 0.99 < fraction < 1 - 1e-12 else self.per_cent(fraction, 0)

    def in_currency(self, key: str) -> str:
        return f"{self(key)}, {self.currency}" if self.lang == "en" else f"{self(key)}（{self.term(self.currency)}）"

    def item_name(self, item: dict[str, Any]) -> str:
        return str(item["label_ja" if self.lang == "ja" else "label"])

    def item(self, item: dict[str, Any]) -> str:
        """A price item's name, with its widths and kinds."""
        label = self.item_name(item)
        if item["width_from_mm"] is not None:
            label = self("item_of_width", label, band_label(item["width_from_mm"], item["width_to_mm"], self.lang))
        return self("bracketed", label, self.listed(map(self.term, item["kinds"]))) if item["kinds"] else str(label)

    def listed(self, words: Iterable[str]) -> str:
        return self("list_separator").join(words)

    def source(self, item: dict[str, Any]) -> str:
        ours = item["shipped"] or item["unit"] == "sum"
        return (self.phrase(item["source"]) if ours else without_folders(item["source"], self.lang)) + (
            f", {item['year']}" if item["year"] else ""
        )


def band_label(from_mm: float, to_mm: float | None, lang: str = "en") -> str:
    """A band includes its lower limit and not its upper one."""
    if lang == "ja":
        lower = [f"{_width_text(from_mm)} mm 以上"] if from_mm or to_mm is None else []
        return " ".join(lower if to_mm is None else [*lower, f"{_width_text(to_mm)} mm 未満"])
    if to_mm is None:
        return f"{from_mm:g} mm +"
    return f"{from_mm:g}–{to_mm:g} mm" if from_mm else f"< {to_mm:g} mm"


def _width_text(width_mm: float) -> str:
    return f"{width_mm:.1f}" if width_mm % 1 == 0 else f"{width_mm:g}"


def intensity_classes(intensity: pd.Series) -> pd.Series:
    """JMA's classes, such as 6-; empty where no intensity is known."""
    return intensity.astype(object).map(lambda value: "" if pd.isna(value) else intensity_class(value))


def cautions(run: dict[str, Any], billed_items: set[int], say: Wording) -> list[str]:
    """What every document must say. Prices are indicative as long as a shipped one is in use."""
    items = run["prices"]["items"]
    used = [items[at] for at in billed_items if items[at]["unit"] != "sum"] or [
        item for item in items if item["width_from_mm"] is not None
    ]
    return [*[say("indicative")] * any(item["shipped"] for item in used), say("no_inspection")]


def engineer_limit(run: dict[str, Any], say: Wording) -> str:
    """The residual capacity below which repair or rebuilding is the engineer's decision."""
    return setting_value(
        "verdict", "engineer_capacity_share", run["settings"]["verdict"]["engineer_capacity_share"], say.lang
    )


def engineer_sentence(case: pd.Series, run: dict[str, Any], say: Wording) -> str:
    """Of a row of case_figures, or empty. An integrated chance is never quite 0, so a tiny one is left out."""
    share = case["engineer_share"]
    if not share > (_CHANCE_WORTH_SAYING if case["is_integrated"] else 0):
        return ""
    if share == 1:
        return say("engineer", engineer_limit(run, say))
    key = "engineer_by_chance" if case["is_integrated"] else "engineer_in_share"
    return say(key, engineer_limit(run, say), say.share(share))


def engineer_count(buildings: float, is_expected: bool, run: dict[str, Any], say: Wording) -> str:
    """For how many buildings it is."""
    key = "engineer_expected" if is_expected else "engineer_count"
    return say(key, engineer_limit(run, say), count_text(buildings, is_expected, say))


def count_text(count: float, is_expected: bool, say: Wording) -> str:
    """Of a number above 0. An expected one is never rounded to nothing."""
    if not is_expected:
        return say.number(count)
    return say.number(count, 1) if count > 0.05 else "< 0.1"
