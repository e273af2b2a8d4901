"""The templates. All that they are given is escaped, unless they say otherwise."""

from functools import cache

import jinja2

from crackcost.resources import TEMPLATES


@cache
def templates() -> jinja2.Environment:
    loader = jinja2.FileSystemLoader(TEMPLATES)
    return jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
