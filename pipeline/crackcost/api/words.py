"""The words of the summary and the charts."""

import tomllib
from functools import cache

from crackcost.errors import Fault, InputError
from crackcost.outputs.wording import LANGUAGES
from crackcost.resources import TEMPLATES
from crackcost.results import Results


@cache
def _words() -> dict[str, list[str]]:
    return tomllib.loads((TEMPLATES / "overview.toml").read_text(encoding="utf-8"))


def word(key: str, lang: str, *values: object) -> str:
    return _words()[key][LANGUAGES.index(lang)].format(*values)


def language(results: Results, lang: str | None) -> str:
    if lang not in (None, *LANGUAGES):
        problem = f"this is not one of {', '.join(LANGUAGES)}. Choose one of them."
        raise InputError(Fault("lang", problem, value=str(lang)))
    return lang or results.lang
