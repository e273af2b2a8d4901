"""A template and its figures to a PDF, or to HTML where Pango is missing."""

import contextlib
import io
from functools import cache
from typing import Any, NamedTuple

from crackcost.messages import Message
from crackcost.outputs.font import characters, font_file
from crackcost.outputs.templating import templates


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

    def html(breaks_before_details: bool = True) -> str:
        font_url = font_file().as_uri() if weasyprint else None
        page = templates().get_template(template)
        return page.render(context, font_url=font_url, breaks_before_details=breaks_before_details)

    text = html()
    if not weasyprint:
        return Document(".html", text.encode(errors="replace"), (Message("pango_missing"),))
    # WeasyPrint would draw a character that the font lacks as an empty box, and only log it.
    lacking = {ord(character): f"[U+{ord(character):04X}]" for character in sorted(set(text) - characters())}
    warning = Message("font_lacks_characters", codes=" ".join(lacking.values()))
    fetcher = weasyprint.URLFetcher(allowed_protocols=["file"])
    document = weasyprint.HTML(string=text.translate(lacking), url_fetcher=fetcher).render()
    # Exact sums never start on page one. But after a first page that has run over, a break would only leave a gap.
    if any("details" in page.anchors for page in document.pages[2:]) and "details" not in document.pages[1].anchors:
        document = weasyprint.HTML(string=html(False).translate(lacking), url_fetcher=fetcher).render()
    return Document(".pdf", document.write_pdf(), (warning,) if lacking else ())
