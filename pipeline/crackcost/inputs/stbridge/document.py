"""An ST-Bridge file as XML, with the versions' names made alike."""

import contextlib
import math
import re
from typing import Any

import numpy as np
from lxml import etree

from crackcost.errors import Fault, InputError
from crackcost.models.arrays import Floats

Element = Any  # lxml has no type information


def parse(text: str, file: str) -> Element:
    """Tags lose their namespace, and attribute names their case and underscores."""
    if re.search(r"<!(DOCTYPE|ENTITY)", text):
        raise InputError(
            Fault(file, "the file has a DOCTYPE or entities, which ST-Bridge never needs. Export it again.")
        )
    # The declaration may name an encoding that the file does not have.
    body = re.sub(r"^\s*<\?xml[^>]*\?>", "", text)
    parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True)
    try:
        root = etree.fromstring(body.encode(), parser)
    except etree.XMLSyntaxError as error:
        raise InputError(
            Fault(file, f"the XML is damaged or cut off ({error.msg}). Export it again.", error.lineno)
        ) from None
    for element in root.iter():
        element.tag = etree.QName(element).localname
        attributes = {etree.QName(name).localname.lower().replace("_", ""): value for name, value in element.items()}
        element.attrib.clear()
        element.attrib.update(attributes)
    if root.tag.upper() != "ST_BRIDGE":
        raise InputError(Fault(file, "this XML file is not ST-Bridge. Export the model as .stb.", value=root.tag))
    return root


def text_of(elements: list[Element], *names: str) -> str:
    """The first value of these attributes that is neither empty nor zero."""
    values = (element.get(name.lower().replace("_", ""), "").strip() for element in elements for name in names)
    return next((value for value in values if value and not re.fullmatch(r"(?i)(fc)?0*\.?0*", value)), "")


def number_of(elements: list[Element], *names: str) -> float:
    """0 where there is none."""
    try:
        value = float(text_of(elements, *names) or 0)
    except ValueError:
        return 0.0
    return value if math.isfinite(value) else 0.0


def nodes_of(root: Element) -> dict[str, Floats]:
    """A node without readable coordinates is left out, so that its members are skipped by name."""
    nodes = {}
    for node in root.iter("StbNode"):
        with contextlib.suppress(ValueError):
            point = np.array([float(node.get(axis, "")) for axis in "xyz"])
            if np.isfinite(point).all():
                nodes[node.get("id")] = point
    return nodes


def node_ids(member: Element) -> list[str]:
    ends = [member.get(f"idnode{end}") for end in ("bottom", "top", "start", "end")]
    listed = [node.get("id") for node in member.iter("StbNodeid", "StbNodeId")]
    return [name for name in ends if name] or (member.findtext("StbNodeIdOrder") or "").split() or listed
