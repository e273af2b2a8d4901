"""Text without the differences that typing brings."""

import re
import unicodedata

_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—―−", "-") | dict.fromkeys("\u200b\ufeff"))


def plain(text: str) -> str:
    """Full-width and typographic characters as their ASCII forms, without surrounding space."""
    return unicodedata.normalize("NFKC", text).translate(_DASHES).strip()


def fold(text: str) -> str:
    """A header or a word, without what people vary: case, width and separators."""
    return re.sub(r"[\s_\-]+", "_", plain(text).casefold()).strip("_")
