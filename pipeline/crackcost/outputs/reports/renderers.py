"""HTML to PDF: by WeasyPrint, or where its system libraries are missing by PlutoPrint, which brings its own."""

import contextlib
import html
import io
import os
import re
from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Any

from crackcost.errors import Fault, InputError
from crackcost.messages import Message
from crackcost.outputs.font import without_doubles

VARIABLE = "CRACKCOST_PDF"
_DETAILS = '<div id="details"'
_WHOLE_WORDS = "* { overflow-wrap: normal !important; }"
_TEXT_OR_SVG = re.compile(r"(?s)<svg.*?</svg>|<[^>]*>|[^<]+")
_LETTER = r"&[#\w]+;|[^\s&\u3000-\uffef]"  # Japanese breaks anywhere as it is
_LONG_WORD = re.compile(f"(?:{_LETTER}){{22,}}")
_FOOTER_CHARACTERS = 54  # of full width, which is as many as fit


# Takes a page's HTML as a function of whether it breaks before its details. Exact sums never start on page one; but
# after a first page that has run over, a break would only leave a gap.
Renderer = Callable[[Callable[[bool], str]], bytes]


@cache
def library(name: str) -> Any:
    """None if it cannot be loaded."""
    try:
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            return import_module(name)
    except (OSError, ImportError):
        return None


def _by_weasyprint(page: Callable[[bool], str]) -> bytes:
    weasyprint = library("weasyprint")
    fetcher = weasyprint.URLFetcher(allowed_protocols=["file"])
    document = weasyprint.HTML(string=page(True), url_fetcher=fetcher).render()
    if any("details" in each.anchors for each in document.pages[2:]) and "details" not in document.pages[1].anchors:
        document = weasyprint.HTML(string=page(False), url_fetcher=fetcher).render()
    return bytes(document.write_pdf())


def _by_plutoprint(page: Callable[[bool], str]) -> bytes:
    text = page(True)
    if _DETAILS in text and _book(text.partition(_DETAILS)[0]).get_page_count() > 1:
        text = page(False)
    pdf = io.BytesIO()
    _book(text).write_to_pdf_stream(pdf)
    return pdf.getvalue()


def _book(text: str) -> Any:
    plutoprint = library("plutoprint")
    book = plutoprint.Book(plutoprint.PAGE_SIZE_A4, media=plutoprint.MEDIA_TYPE_PRINT)
    book.custom_resource_fetcher = _font_fetcher()
    head, _, body = text.translate(without_doubles()[1]).partition("</style>")
    book.load_html(f"{head}{_footer_rule(head)}{_WHOLE_WORDS}</style>{_TEXT_OR_SVG.sub(_with_breaks, body)}")
    return book


def _with_breaks(found: re.Match[str]) -> str:
    """Told to break a word where it must, PlutoPrint breaks every line's last, amounts too. So only long ones may."""
    if found[0].startswith("<"):
        return found[0]
    return _LONG_WORD.sub(lambda word: "<wbr>".join(re.findall(_LETTER, word[0])), found[0])


@cache
def _font_fetcher() -> Any:
    plutoprint = library("plutoprint")
    font = plutoprint.ResourceData(without_doubles()[0], "font/ttf")

    class OnlyTheFont(plutoprint.ResourceFetcher):  # type: ignore[name-defined]
        def fetch_url(self, url: str) -> Any:
            return font

    return OnlyTheFont()


def _footer_rule(text: str) -> str:
    """PlutoPrint has no running strings, so the document's title stands in the footer, escaped letter by letter."""
    title = html.unescape(found[1]) if (found := re.search(r"(?s)<title>(.*?)</title>", text)) else ""
    title = title if len(title) <= _FOOTER_CHARACTERS else title[: _FOOTER_CHARACTERS - 1] + "…"
    escaped = "".join(f"\\{ord(character):06x}" for character in " ".join(title.split()))
    return f'@page {{ @bottom-left {{ content: "{escaped}"; }} }}'


_RENDERERS = {"weasyprint": _by_weasyprint, "plutoprint": _by_plutoprint}


def chosen_renderer() -> Renderer | None:
    """The one that the environment names, or else the first that works."""
    if wanted := os.environ.get(VARIABLE, "").strip().lower():
        if wanted not in _RENDERERS:
            raise InputError(Fault(VARIABLE, Message("not_a_choice", choices=list(_RENDERERS)), value=wanted))
        if not library(wanted):
            raise InputError(Fault(VARIABLE, Message("renderer_missing"), value=wanted))
    names = [wanted] if wanted else _RENDERERS
    return next((_RENDERERS[name] for name in names if library(name)), None)
