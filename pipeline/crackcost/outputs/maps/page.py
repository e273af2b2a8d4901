"""map.html: one file that holds its data, style and script, and asks for nothing of its own accord."""

from typing import Any

import pandas as pd

from crackcost.case.tables import ERAS, USES
from crackcost.models.arrays import Floats
from crackcost.outputs import stock_words
from crackcost.outputs.figures import costliest, stock_figures
from crackcost.outputs.left_out import LeftOut, named_left_out
from crackcost.outputs.maps.json_values import capacity_pct, json_text, values
from crackcost.outputs.maps.layers import COAST_UP_TO_PX_PER_KM, Layers
from crackcost.outputs.maps.symbols import NO_DATA, RATING_COLOURS, SCALES, SEA, legend, sizes
from crackcost.outputs.notices import bearing_on_figures, notices_of
from crackcost.outputs.screening import is_screening
from crackcost.outputs.stock import has_one_outcome, is_long_shot, is_placed, shaded_by, worst_first
from crackcost.outputs.templating import standalone_page
from crackcost.outputs.wording import Wording, intensity_classes
from crackcost.results import Results

_CASES_OFFERED = 20
_SCRIPTS = ("map/canvas.js", "map/backdrop.js", "map/tiles.js", "map/panel.js")
_TILE_SITE = "https://cyberjapandata.gsi.go.jp"
_SHARES = ("damage", "moderate", "heavy", "replace")
_WORDS = (
    *("building", "case", "rating", "visible_damage", "capacity", "use", "year", "floor_area", "intensity"),
    *("screening", "screening_share", "retrofitted", "inspected", "no_coordinates", "lower_bound", "lower_bounds"),
    *("stock_sum", "stock_structure", "stock_nonstructural", "stock_parts", "stock_if_standing", "unknown"),
    *("chance_of_damage", "chance_of_moderate", "chance_of_heavy", "chance_of_replacement", "mean_capacity"),
    *("map_shown", "map_heavy", "map_here", "map_list", "map_not_in_case", "map_no_range", "map_long_shot"),
    *("map_moderate", "map_median_rating", "from_to", "from_upwards", "map_open_building"),
)


def map_page(
    results: Results, stock: pd.DataFrame, leading: list[str], cautions: list[str], say: Wording, in_app: bool = False
) -> bytes:
    """`in_app`, it has no heading of its own, and a building's details lead to its page."""
    run, left_out = results.run, LeftOut.of(results.run)
    buildings, cases = stock.drop_duplicates("building"), list(stock["case"].unique())
    unplaced = buildings[~is_placed(buildings)]
    data = _data(stock, buildings, cases, say) | {"ranges": _total_ranges(results, stock, cases, say)}
    data |= {"layers": _layers(Layers(results, buildings[is_placed(buildings)], say), cases, buildings)}
    has_chances, shown = shaded_by(stock) != "rating", costliest(stock)
    notes = [say("map_chances_note")] if has_chances else []
    notes.append(say("map_sizes", say.about(stock["budget_cost"].max())))
    notes += [say("map_shaking_note")] if data["layers"]["shaking"] else []
    notes += [say("map_coast_note")] if data["layers"]["sea"] else []
    if of_all := stock_words.mostly_replacement(shown, say) + stock_words.paid_between(shown, say):
        notes.append(say("map_of_all", say("sentence_gap").join(of_all)))
    if len(cases) > _CASES_OFFERED:
        notes.append(say("map_more_cases", _CASES_OFFERED, f"{len(cases):,}"))
    if bearing_on_figures(notices_of(results)):
        notes.append(say("map_notices"))
    context = {
        "say": say,
        "subject": run["study"],
        "subtitle": f"crackcost {run['crackcost_version']} · {run['created'][:10]}",
        "flags": left_out.flags(say),
        "cautions": cautions + ([say("screening_many")] if is_screening(stock).any() else []),
        "leading_cautions": leading,
        "notes": notes,
        "absent": named_left_out(results, say)
        + ([(say("map_unplaced", f"{len(unplaced):,}"), list(unplaced["building"]))] if len(unplaced) else []),
        "cases": ([("", say("need_costliest"))] if len(cases) > 1 else []) + list(enumerate(cases[:_CASES_OFFERED])),
        "is_framed": in_app,
        "tile_site": _TILE_SITE,
        "filters": _filters(buildings, say),
        "scales": _scales(has_chances, say),
        # Without "<" no name can end the element that holds the data.
        "data": json_text(data).replace("<", "\\u003c"),
    }
    return standalone_page("map/map.html", _SCRIPTS, context)


def _layers(layers: Layers, cases: list[str], buildings: pd.DataFrame) -> dict[str, Any]:
    def flat(rings: list[Floats]) -> list[list[float]]:
        return [ring.round(5).ravel().tolist() for ring in rings]

    of_case = {str(at): layers.group_of([case]) for at, case in enumerate(cases[:_CASES_OFFERED])}
    of_case[""] = layers.group_of(cases)
    groups = [group for group in dict.fromkeys(of_case.values()) if group is not None]
    return {
        "origin": buildings[is_placed(buildings)][["longitude", "latitude"]].iloc[0].tolist(),
        "of_case": {choice: groups.index(group) for choice, group in of_case.items() if group is not None},
        "shaking": [
            {
                "areas": [(label, colour, flat(rings)) for label, colour, rings in layers.areas(group)],
                "stations": layers.stations(group),
            }
            for group in groups
        ],
        "boundaries": flat(layers.boundaries()),
        "boundary_names": layers.boundary_names(),
        "sea": flat(layers.sea()),
        "sea_colour": SEA,
        "ground_colour": NO_DATA,
        "coast_up_to_px_per_km": COAST_UP_TO_PX_PER_KM,
        "tiles": f"{_TILE_SITE}/xyz/pale",
    }


def _total_ranges(results: Results, stock: pd.DataFrame, cases: list[str], say: Wording) -> dict[str, list[str]]:
    """The report's own range for each choice of case."""
    chosen = {str(at): stock[stock["case"] == case] for at, case in enumerate(cases[:_CASES_OFFERED])}
    if len(cases) > 1:
        chosen[""] = costliest(stock)
    sums = {choice: stock_figures(results, rows) for choice, rows in chosen.items()}
    return {
        choice: each.budget_range.lines(say) + stock_words.above_range(each.budget_cost, each.budget_range, say)
        for choice, each in sums.items()
    }


def _scales(has_chances: bool, say: Wording) -> list[tuple[str, str, list[tuple[str, tuple[str, str]]]]]:
    """What the marks can be coloured by: each with its column, its title, and its symbols' names and legend."""
    titles = (
        {"chance_class": "chance_of_moderate", "rating": "map_median_rating"} if has_chances else {"rating": "rating"}
    )
    return [
        (scale, say(title), list(zip(SCALES[scale], legend(scale, say), strict=True)))
        for scale, title in titles.items()
    ]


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
    ranges = [f"range_{basis}" for basis in states["budget_basis"].unique()]
    terms = [*RATING_COLOURS, *(f"verdict_{verdict}" for verdict in states["verdict"].unique())]
    terms += [f"visible_{grade}" for grade in RATING_COLOURS]
    return {
        "currency": say.term(say.currency),
        "decimals": say.decimals,
        "myriads": say.myriads,
        "scales": SCALES,
        "words": {key: say.pattern(key) for key in (*_WORDS, *ranges)}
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
            **{name: list(states[name]) for name in ("rating", "chance_class", "visible_damage", "verdict")},
            **{name: values(states[name], 0) for name in ("is_costliest", "lower_bound")},
            "size": list(sizes(states["budget_cost"])),
            "is_uncertain": values(~has_one_outcome(states), 0),
            "is_long_shot": values(is_long_shot(states), 0),
            # Finer than the currency, so that their sums are the report's.
            **{name: values(states[name], say.decimals + 2) for name in ("total_cost", "nonstructural_cost")},
            "if_standing": values(states["repair_cost_if_standing_mean"], say.decimals),
            **{end: values(states[f"budget_{end}"], say.decimals) for end in ("low", "high")},
            "basis": list(states["budget_basis"]),
            **{f"{name}_share": values(states[f"{name}_share"], 4) for name in _SHARES},
            "residual_capacity_pct": capacity_pct(states["residual_capacity_pct"]),
            "intensity": values(intensity_classes(states["intensity"]).map(say.term)),
            "pgv_cms": values(states["pgv_cms"], 0),
        },
    }
