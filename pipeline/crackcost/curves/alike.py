"""The standard buildings whose curves stand for a ledger row: the nearest in size, Is and soil, on each side of it."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from functools import lru_cache
from itertools import product

from crackcost.archetypes import Brief
from crackcost.case.sites import Kind
from crackcost.resources import config


def standard_kinds(kind: Kind) -> list[tuple[Kind, float]]:
    """Each with its share. The shares add up to 1, and change smoothly with the row."""
    nodes = config("curves")["alike"]
    year, is_index, retrofitted = _what_matters(kind.era, kind.storeys, kind.year, kind.is_index, kind.retrofitted)
    choices = product(
        _between(kind.floor_m2, nodes["assessed_floor_m2" if is_index else "floor_m2"]),
        _between(is_index, nodes["retrofitted_is_index" if retrofitted else "is_index"]) if is_index else [(None, 1.0)],
        _between(kind.vs30_ms, nodes["vs30_ms"]),
    )
    return [
        (
            kind._replace(year=year, retrofitted=retrofitted, floor_m2=size[0], is_index=index[0], vs30_ms=soil[0]),
            size[1] * index[1] * soil[1],
        )
        for size, index, soil in choices
    ]


def _between(value: float, nodes: Sequence[float]) -> list[tuple[float, float]]:
    """The nodes on each side, with the weights of a straight line in the logarithm."""
    at = bisect_right(nodes, value)
    if at in (0, len(nodes)) or nodes[at - 1] == value:
        return [(nodes[max(at - 1, 0)], 1.0)]
    upper_share = math.log(value / nodes[at - 1]) / math.log(nodes[at] / nodes[at - 1])
    return [(nodes[at - 1], 1 - upper_share), (nodes[at], upper_share)]


@lru_cache(65536)
def _what_matters(
    era: int, storeys: int, year: float | None, is_index: float | None, retrofitted: bool
) -> tuple[float | None, float | None, bool]:
    """Within an era, the year sets only the concrete. An Is from before a retrofit counts for nothing."""

    def brief(built: float | None) -> Brief:
        return Brief(storeys, 1, 0, era, built or math.nan, is_index=is_index or math.nan, retrofitted=retrofitted)

    own, last_years = brief(year), config("archetypes")["law"]["last_years"]
    years = [last_years[0], *config("archetypes")["concrete"]["last_years"]] if era == 0 else [None]
    alike_year = next((each for each in years if brief(each).fc_mpa == own.fc_mpa), year)
    return alike_year, None if math.isnan(own.target_is) else own.target_is, own.is_strengthened
