"""The workbook's own words, and what it calls price items and works."""

from functools import cache
from typing import Any

from crackcost.messages import LANGUAGES
from crackcost.outputs.wording import Wording
from crackcost.resources import word_list

Item = dict[str, Any]  # of `prices.items` in run.json


@cache
def _words(lang: str) -> dict[str, str]:
    return {key: pair[LANGUAGES.index(lang)] for key, pair in word_list("workbook").items()}


class Words:
    """`shared` has the terms and cautions that the reports use too."""

    def __init__(self, lang: str, currency: str) -> None:
        self.shared = Wording(lang, currency)
        self.lang, self.decimals, self.term = lang, self.shared.decimals, cache(self.shared.term)
        self.currency = self.term(currency)
        self._words = _words(lang)

    def __call__(self, key: str, *values: object) -> str:
        return self._words[key].format(*values) if key in self._words else self.shared(key, *values)

    def joined(self, *parts: str) -> str:
        return self._words["separator"].join(filter(None, parts))

    def item_name(self, item: Item) -> str:
        return self.shared.item_name(item)

    def specification(self, item: Item) -> str:
        """The widths and the kinds of member that an item is for."""
        low_mm, high_mm, widths = item["width_from_mm"], item["width_to_mm"], ""
        if low_mm is not None and high_mm is not None:
            widths = self("width_between" if low_mm else "width_below", float(low_mm), float(high_mm))
        elif low_mm is not None:
            widths = self("width_from" if low_mm else "any_width", float(low_mm))
        return self.joined(widths, *map(self.term, item["kinds"]))

    def item_head(self, item: Item) -> str:
        """Over a column of its quantities. A lump sum's quantity is money."""
        unit = self.currency if item["unit"] == "sum" else self.term(item["unit"])
        return "\n".join(filter(None, (self.item_name(item), self.specification(item), f"({unit})")))
