"""The font of the documents, which has Japanese."""

import io
from functools import cache
from importlib.util import find_spec
from pathlib import Path

_RARER = frozenset([*range(0x2E80, 0x2FE0), 0xAD, 0x301C])  # radicals, the soft hyphen, the wave dash


@cache
def font_file() -> Path:
    """Found without importing its package, which would load matplotlib."""
    spec = find_spec("matplotlib_fontja")
    assert spec and spec.origin
    return next(Path(spec.origin).parent.rglob("*.ttf"))


@cache
def characters() -> frozenset[str]:
    from fontTools.ttLib import TTFont

    with TTFont(font_file(), lazy=True) as font:
        # Numbering the glyphs spares reading their names.
        font.setGlyphOrder([str(at) for at in range(font["maxp"].numGlyphs)])
        return frozenset(map(chr, font.getBestCmap())) | frozenset("\n\r\t")


@cache
def without_doubles() -> tuple[bytes, dict[int, int]]:
    """The font without the rarer of two characters that share a glyph, and for each of those the other.

    Cairo would write the radical ⼩ into a PDF for 小, and a search would then find no 小学校.
    """
    from fontTools.ttLib import TTFont

    changed = io.BytesIO()
    with TTFont(font_file(), lazy=True, recalcBBoxes=False, recalcTimestamp=False) as font:
        font.setGlyphOrder([str(at) for at in range(font["maxp"].numGlyphs)])
        glyphs = font.getBestCmap()
        usual = {glyph: code for code, glyph in glyphs.items() if code not in _RARER}
        doubles = {code: usual[glyphs[code]] for code in _RARER if glyphs.get(code) in usual}
        for table in (table for table in font["cmap"].tables if table.isUnicode() and table.cmap):
            table.cmap = {code: glyph for code, glyph in table.cmap.items() if code not in doubles}
        font.save(changed)
    return changed.getvalue(), doubles


def subset_woff(text: str) -> bytes:
    """The font cut down to the characters of a text. The same text always gives the same bytes."""
    from fontTools.subset import Options, Subsetter
    from fontTools.ttLib import TTFont

    subsetter, woff = Subsetter(Options(layout_features=[], hinting=False, name_IDs=["*"])), io.BytesIO()
    subsetter.populate(text="".join(set(text)))
    with TTFont(font_file(), lazy=True, recalcTimestamp=False) as font:
        subsetter.subset(font)
        font.flavor = "woff"
        font.save(woff)
    return woff.getvalue()
