"""What a member's entry says of its size or bars that the members table cannot hold."""

import re
from functools import lru_cache
from typing import NamedTuple

from crackcost.inputs.imports.stbridge.document import Element, text_of


class Note(NamedTuple):
    """Its text follows "3 columns". A doubt may change the cost much, and so goes into the report too."""

    text: str
    is_doubt: bool = False


# Each pattern is looked for in "tag name=value", over the attributes that are neither empty nor zero.
_PATTERNS = {
    r" condition\w+=PIN": Note("have a pinned end, but count as fixed at both", True),
    r"XReinforced (n|count)main": Note("have diagonal (X) bars, which are left out", True),
    r"Column\w+Complex": Note("are given bar by bar, and take default bars", True),
    r"BeamAdditional isstructural=(TRUE|1)": Note("have structural additional bars, which are left out", True),
    r"StbGirder rotate=": Note("are turned about their axis, but count as upright", True),
    r"Column\w+ n(start|end)[xy]=": Note("count bars by corner (N_start, N_end); only N_X and N_Y are read", True),
    r"Additional isstructural=(FALSE)": Note("have additional bars that are not structural, which are left out"),
    r" thickness(add|ex)": Note("have added concrete (fukashi), which is left out"),
    r" (n|count)axial=|ComplexAxial": Note("have core bars, which are left out"),
    r" (n|count)web=|ComplexWeb": Note("have web bars, which are left out"),
    r"Wall\w*Open\w* (n|count)=": Note("have bars around their openings, which are left out"),
    r"Edge pos=HORIZONTAL": Note("have horizontal edge bars, which are left out"),
    r"(NotSame|Not_Same)\w* pos=TOP": Note("have other bars at the head, and those of the foot are taken"),
    r" strength(reinforcement)?(2ndmain|sub)=": Note("give a second bar grade, and the main one is taken"),
    r" (center)?interval(reinforcement)?=": Note("give the distance between bar layers, which is not read"),
    r" kind(reinforcement)?corner=(?!NONE)": Note("have bars gathered at the corners, which count as evenly spread"),
    r"SimpleMain n(left|right)=": Note("have bars gathered at the sides, which count as evenly spread"),
    r"ComplexMainLine depth=": Note("place each layer of bars, which is not read"),
    r" (start|end)?(horizontal|vertical)offset=": Note("have a section shifted off their line, which is not read"),
    r"Wall_RC_Taper": Note("taper, and have the thickness at their foot"),
    r"StbColumnViaNode": Note("have via-nodes, and count as straight"),
    r"Stb(Girder|Wall) offset=-?[1-9]\d*(\.\d*)?$": Note("are shifted sideways, which their place in plan omits"),
}


def unread(element: Element) -> list[Note]:
    """Of a member or a section."""
    found = set(_found(element))
    notes = [note for note in _PATTERNS.values() if note in found]
    if text_of([element], "section_io_start") and element.get("sectioniostart") == element.get("sectionioend"):
        notes.append(Note("have the same end of their section at both ends, but take the mean of its two"))
    return notes


def _found(element: Element) -> list[Note]:
    lines = [part.tag for part in element.iter()]
    lines += [
        f"{part.tag} {name}={value.upper()}"
        for part in element.iter()
        for name, value in part.items()
        if value.strip("0.-") and not name.startswith(("id", "guid"))
    ]
    return [note for line in lines for note in _notes(line)]


@lru_cache(maxsize=4096)
def _notes(line: str) -> list[Note]:
    return [note for pattern, note in _PATTERNS.items() if re.search(pattern, line)]
