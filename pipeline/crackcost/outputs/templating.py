"""The templates. All that they are given is escaped, unless they say otherwise."""

import base64
import hashlib
from functools import cache
from typing import Any

import jinja2

from crackcost.outputs.font import subset_woff
from crackcost.resources import TEMPLATES


@cache
def templates() -> jinja2.Environment:
    loader = jinja2.FileSystemLoader(TEMPLATES)
    return jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)


def standalone_page(template: str, scripts: tuple[str, ...], context: dict[str, Any]) -> bytes:
    """One file with its script, which its policy names by hash, and with the characters that it uses.

    A machine without a Japanese font would otherwise show boxes.
    """
    script = "".join((TEMPLATES / name).read_text(encoding="utf-8") for name in scripts)
    script_hash = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    page, context = templates().get_template(template), context | {"script": script, "script_hash": script_hash}
    font = base64.b64encode(subset_woff(page.render(context, font=""))).decode()
    return page.render(context, font=font).encode(errors="replace")
