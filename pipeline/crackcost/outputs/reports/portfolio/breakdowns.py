"""The need by rating, by use and by era. The three tables add up to the same totals."""

from collections.abc import Mapping

import pandas as pd

from crackcost.case.tables import ERAS, USES
from crackcost.models.jbdpa import RATINGS
from crackcost.outputs.reports import common
from crackcost.outputs.reports.figures import DataTable, styled
from crackcost.outputs.screening import is_screening, share_text
from crackcost.outputs.wording import Wording


def breakdowns(
    table: pd.DataFrame, states: pd.DataFrame, flags: list[str], say: Wording
) -> list[tuple[str, DataTable]]:
    """`table` has a row per building, and `states` one for each scenario behind it.

    A building counts under every rating that its scenarios reach, by their share. The middle scenario alone would lose
    the few severe ones, which hold much of the cost.
    """
    weight, of_building = 1 / states["scenarios"], table.set_index("building")
    parts = pd.DataFrame(
        {
            "rating": states["rating"],
            "use": states["building"].map(of_building["use"]),
            "era": states["building"].map(of_building["era"]),
            "buildings": weight,
            "floor_area_m2": weight * states["floor_area_m2"].fillna(0),
            "total_cost": weight * states["total_cost"],
            "screening_cost": weight * states["total_cost"] * is_screening(states),
        }
    )
    labels = {
        "rating": {rating: say.term(rating) for rating in RATINGS},
        "use": {use: say.kind("use", use) for use in (*USES, "")},
        "era": {era: say.kind("era", era) for era in (*ERAS, "")},
    }
    return [
        (say(f"by_{key}"), _breakdown(parts, key, names, table, flags, say))
        for key, names in labels.items()
        if (parts[key] != "").any()
    ]


def _breakdown(
    parts: pd.DataFrame, key: str, labels: Mapping[str, str], table: pd.DataFrame, flags: list[str], say: Wording
) -> DataTable:
    sums = parts.groupby(key)[["buildings", "floor_area_m2", "total_cost", "screening_cost"]].sum()
    sums = sums.loc[sorted(sums.index, key=list(labels).index)]
    is_fractional = key == "rating" and (table["scenarios"] > 1).any()
    total = table["total_cost"].sum()
    columns = [[*sums.index.map(labels), say("total")]]
    for name, whole, decimals in (
        ("buildings", len(table), int(is_fractional)),
        ("floor_area_m2", table["floor_area_m2"].sum(), 0),
        ("total_cost", total, say.decimals),
    ):
        figures = [*common.rounded_to_add_up(sums[name], whole, decimals), whole]
        columns.append([say.number(figure, decimals) for figure in figures])
    costs = [*sums["total_cost"], total]
    columns.append([share_text(cost, total, say) for cost in costs])
    heads = [(say(key), "text")]
    heads += styled("number", say("buildings"), say("floor_area"), say.in_currency("amount"), say("share"))
    if is_screening(table).any():
        screening = [*sums["screening_cost"], sums["screening_cost"].sum()]
        columns.append([share_text(part, cost, say) for part, cost in zip(screening, costs, strict=True)])
        heads.append((say("screening_part"), "number"))
    return DataTable(heads, list(zip(*columns, strict=True)), [len(sums)], " ・ ".join(flags))
