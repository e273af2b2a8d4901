"""The font of the documents, which has Japanese."""

import io
from functools import cache
from importlib.util import find_spec
from pathlib import Path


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
