"""A template and its figures to a PDF, or to HTML where Pango is missing."""

import contextlib
import io
from functools import cache
from typing import Any, NamedTuple

from crackcost.outputs.font import characters, font_file
from crackcost.outputs.templating import templates

_NO_PANGO = (
    "PDFs need the Pango library, so the reports were written as HTML. To get PDFs, install it and run "
    "`crackcost report`. Debian or Ubuntu: apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0. "
    "macOS: brew install pango. Windows, in MSYS2: pacman -S mingw-w64-x86_64-pango."
)


class Document(NamedTuple):
    suffix: str
    content: bytes
    warnings: tuple[str, ...] = ()


@cache
def _weasyprint() -> Any:
    try:
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            import weasyprint
    except (OSError, ImportError):
        return None
    return weasyprint


def render(template: str, context: dict[str, Any]) -> Document:
    weasyprint = _weasyprint()
    html = templates().get_template(template).render(context, font_url=font_file().as_uri() if weasyprint else None)
    if not weasyprint:
        return Document(".html", html.encode(errors="replace"), (_NO_PANGO,))
    # WeasyPrint would draw a character that the font lacks as an empty box, and only log it.
    lacking = {ord(character): f"[U+{ord(character):04X}]" for character in sorted(set(html) - characters())}
    warning = f"The report's font lacks some characters, which are shown by their codes: {' '.join(lacking.values())}"
    page = weasyprint.HTML(
        string=html.translate(lacking), url_fetcher=weasyprint.URLFetcher(allowed_protocols=["file"])
    )
    return Document(".pdf", page.write_pdf(), (warning,) if lacking else ())
