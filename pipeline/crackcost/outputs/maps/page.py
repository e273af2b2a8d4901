"""map.html: one file that holds its data, style and script, and asks for nothing."""

import base64
import hashlib
from typing import Any

import pandas as pd

from crackcost.budget import costliest, last_states
from crackcost.case.tables import ERAS, USES
from crackcost.outputs.font import subset_woff
from crackcost.outputs.left_out import LeftOut, named_left_out
from crackcost.outputs.maps.json_values import capacity_pct, json_text, values
from crackcost.outputs.maps.symbols import SYMBOLS
from crackcost.outputs.ranges import case_ranges, common_share, state_ranges, total_range
from crackcost.outputs.screening import is_screening
from crackcost.outputs.stock import is_placed, worst_first
from crackcost.outputs.templating import templates
from crackcost.outputs.wording import Wording, intensity_classes
from crackcost.resources import TEMPLATES
from crackcost.results import Results

_CASES_OFFERED = 20
_SCRIPTS = ("map/canvas.js", "map/panel.js")
_WORDS = (
    *("building", "case", "rating", "verdict", "capacity", "use", "year", "floor_area", "intensity"),
    *("heavy_share", "replaced", "screening", "screening_share", "retrofitted", "inspected", "no_coordinates"),
    *("lower_bound", "lower_bounds", "total_with_tax", "map_mean", "map_shown", "map_heavy", "map_here", "map_list"),
    *(
        "map_not_in_case",
        "from_to",
        "from_upwards",
        "range_rough",
        "range_samples",
        "range_scenarios",
        "visible_damage",
    ),
)


def map_page(results: Results, stock: pd.DataFrame, cautions: list[str], say: Wording) -> bytes:
    run, left_out = results.run, LeftOut.of(results.run)
    buildings, cases = stock.drop_duplicates("building"), list(stock["case"].unique())
    unplaced = buildings[~is_placed(buildings)]
    script = "".join((TEMPLATES / name).read_text(encoding="utf-8") for name in _SCRIPTS)
    states = state_ranges(results, last_states(results))
    stock = stock.merge(case_ranges(states)[["low", "high", "basis"]].reset_index(), on=["building", "case"])
    data = _data(stock, buildings, cases, say) | _total_ranges(results, stock, states, cases, say)
    context = {
        "say": say,
        "subject": run["study"],
        "subtitle": f"crackcost {run['crackcost_version']} · {run['created'][:10]}",
        "flags": left_out.flags(say),
        "cautions": cautions + [say("screening_many")] * bool(is_screening(stock).any()),
        "notes": [say("map_group_note")] * bool((stock["scenarios"] > 1).any())
        + [say("map_more_cases", _CASES_OFFERED, f"{len(cases):,}")] * (len(cases) > _CASES_OFFERED)
        + [say("map_notices")] * bool(len(results.notices)),
        "absent": named_left_out(results, say)
        + [(say("map_unplaced", f"{len(unplaced):,}"), list(unplaced["building"]))] * bool(len(unplaced)),
        "cases": [("", say("need_costliest"))] * (len(cases) > 1) + list(enumerate(cases[:_CASES_OFFERED])),
        "filters": _filters(buildings, say),
        "ratings": [(rating, say.term(rating), symbol.colour) for rating, symbol in SYMBOLS.items()],
        # Without "<" no name can end the element that holds the data.
        "data": json_text(data).replace("<", "\\u003c"),
        "script": script,
        "script_hash": base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    }
    page = templates().get_template("map/map.html")
    # A machine without a Japanese font would show boxes, so the page carries the characters that it uses.
    font = base64.b64encode(subset_woff(page.render(context, font=""))).decode()
    return page.render(context, font=font).encode(errors="replace")


def _total_ranges(
    results: Results, stock: pd.DataFrame, states: pd.DataFrame, cases: list[str], say: Wording
) -> dict[str, Any]:
    """The report's own range for each choice of case. Once buildings are filtered out, the page gives a rough one."""
    chosen = {"": states.merge(costliest(stock)[["building", "case"]])}
    chosen |= {str(at): states[states["case"] == case] for at, case in enumerate(cases[:_CASES_OFFERED])}
    return {
        "ranges": {choice: total_range(results, rows).lines(say) for choice, rows in chosen.items()},
        "common_share": common_share(results),
    }


def _filters(buildings: pd.DataFrame, say: Wording) -> list[tuple[str, str, list[tuple[str, str]]]]:
    """Each with its name, its label, and the choices that some building has."""
    kinds = {"use": (*USES, ""), "era": (*ERAS, ""), "inventory": ("generated", "given")}
    return [
        (name, say(name), [(word, say.kind(name, word)) for word in words if (buildings[name] == word).any()])
        for name, words in kinds.items()
    ]


def _data(stock: pd.DataFrame, buildings: pd.DataFrame, cases: list[str], say: Wording) -> dict[str, Any]:
    """Tables as columns, which keeps the file small. States come worst first, as the list shows them."""
    states = stock.assign(is_costliest=stock.index.isin(costliest(stock).index))
    states = worst_first(states[states["is_costliest"] | states["case"].isin(cases[:_CASES_OFFERED])])
    terms = [*SYMBOLS, *(f"verdict_{verdict}" for verdict in states["verdict"].unique())]
    terms += [f"visible_{grade}" for grade in SYMBOLS]
    return {
        "currency": say.term(say.currency),
        "decimals": say.decimals,
        "myriads": say.myriads,
        "symbols": {rating: symbol._asdict() for rating, symbol in SYMBOLS.items()},
        "words": {key: say.pattern(key) for key in _WORDS}
        | {term: say.term(term) for term in terms}
        | {f"use_{use}": say.kind("use", use) for use in buildings["use"].unique()},
        "cases": cases,
        "buildings": {
            "id": list(buildings["building"]),
            **{name: list(buildings[name]) for name in ("name", "use", "era", "inventory")},
            **{name: values(buildings[name], 0) for name in ("year", "floor_area_m2", "retrofitted", "inspected")},
            **{name: values(buildings[name].where(is_placed(buildings)), 6) for name in ("latitude", "longitude")},
        },
        "states": {
            "building": pd.Index(buildings["building"]).get_indexer(states["building"]).tolist(),
            "case": pd.Index(cases).get_indexer(states["case"]).tolist(),
            **{name: list(states[name]) for name in ("rating", "visible_damage", "verdict", "basis")},
            **{name: values(states[name], 0) for name in ("is_costliest", "lower_bound", "scenarios")},
            # Means are not rounded, so that their sum is the report's to the yen.
            "total_cost": values(states["total_cost"]),
            **{name: values(states[name], say.decimals) for name in ("low", "high")},
            **{name: values(states[name], 4) for name in ("heavy_share", "replace_share")},
            "residual_capacity_pct": capacity_pct(states["residual_capacity_pct"]),
            "intensity": values(intensity_classes(states["intensity"]).map(say.term)),
            "pgv_cms": values(states["pgv_cms"], 0),
        },
    }
