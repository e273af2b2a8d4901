"""A template and its figures to a PDF, or to HTML where no renderer can be loaded."""

from typing import Any, NamedTuple

from crackcost.messages import Message
from crackcost.outputs.font import characters, font_file
from crackcost.outputs.reports.renderers import chosen_renderer
from crackcost.outputs.templating import templates


class Page(NamedTuple):
    """A document before it is laid out, on paper or on a screen."""

    template: str
    context: dict[str, Any]


class Document(NamedTuple):
    suffix: str
    content: bytes
    warnings: tuple[str, ...] = ()


def render(template: str, context: dict[str, Any]) -> Document:
    write = chosen_renderer()

    def html(breaks_before_details: bool) -> str:
        font_url = font_file().as_uri() if write else None
        page = templates().get_template(template)
        return page.render(context, font_url=font_url, breaks_before_details=breaks_before_details)

    text = html(True)
    if not write:
        return Document(".html", text.encode(errors="replace"), (Message("pango_missing"),))
    # A character that the font lacks would be drawn as an empty box.
    lacking = {ord(character): f"[U+{ord(character):04X}]" for character in sorted(set(text) - characters())}
    warning = Message("font_lacks_characters", codes=" ".join(lacking.values()))
    pdf = write(lambda breaks: (text if breaks else html(False)).translate(lacking))
    return Document(".pdf", pdf, (warning,) if lacking else ())
